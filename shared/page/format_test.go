package page

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestLanguageTag(t *testing.T) {
	for language, want := range map[string]string{"ar": "ar", "pt_BR": "pt-BR", "english": "en", "Lao": "lo", "unknown": "", "": "", `a"`: ""} {
		assert.Equal(t, want, languageTag(language))
	}
}

func TestInitials(t *testing.T) {
	for name, want := range map[string]string{
		"support": "S", "The Launch Team": "TT", "e\u0301quipe (Paris) nord": "E\u0301N", "営業部": "営", "فريق دعم": "ف\u200cد", "🎤 42": "", "": "",
	} {
		assert.Equal(t, want, initials(name))
	}
}

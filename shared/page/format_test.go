package page

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/shared/internal/content"
)

func TestFileSize(t *testing.T) {
	for bytes, want := range map[int64]string{0: "0 B", 999: "999 B", 1000: "1.0 KB", 9_960: "10 KB", 999_999: "1.0 MB", math.MaxInt64: "9.2 EB"} {
		assert.Equal(t, want, fileSize(bytes))
	}
}

func TestClock(t *testing.T) {
	for millis, want := range map[content.Millis]string{-5: "0:00", 65_900: "1:05", 7_265_000: "2:01:05", 1e300: "1000:00:00"} {
		assert.Equal(t, want, offsetOf(millis).Clock())
	}
}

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

func TestParseOffset(t *testing.T) {
	for text, want := range map[string]offset{
		"20": 20_000, "20.5": 20_500, "20s": 20_000, "1m20s": 80_000, "1:20": 80_000, "1:00:01": 3_601_000,
		"": 0, "-5": 0, "-5s": 0, "NaN": 0, "Inf": 0, "1e3": 0, "soon": 0, "5,6": 0, "99999999999999999999": offsetOf(math.MaxInt64),
	} {
		assert.Equal(t, want, parseOffset(text), text)
	}
}

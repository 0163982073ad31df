package preview

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestExcerpt(t *testing.T) {
	for text, want := range map[string]string{" a\n\nb ": "a b", "ééééé": "ééééé", "éééééé": "ééééé…", "four five": "four…"} {
		assert.Equal(t, want, excerpt(text, 5))
	}
}

func TestFileSize(t *testing.T) {
	for bytes, want := range map[int64]string{0: "0 B", 999: "999 B", 1000: "1.0 KB", 9_960: "10 KB", 999_999: "1.0 MB", math.MaxInt64: "9.2 EB"} {
		assert.Equal(t, want, FileSize(bytes))
	}
}

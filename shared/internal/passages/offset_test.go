package passages

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/shared/internal/content"
)

func TestClock(t *testing.T) {
	for millis, want := range map[content.Millis]string{-5: "0:00", 65_900: "1:05", 7_265_000: "2:01:05", 1e300: "1000:00:00"} {
		assert.Equal(t, want, OffsetOf(millis).Clock())
	}
}

func TestParseOffset(t *testing.T) {
	for text, want := range map[string]Offset{
		"0": 0, "20": 20_000, "20.5": 20_500, "20s": 20_000, "1m20s": 80_000, "1:20": 80_000, "1:00:01": 3_601_000,
		"99999999999999999999": OffsetOf(math.MaxInt64),
	} {
		offset, ok := ParseOffset(text)
		assert.True(t, ok, text)
		assert.Equal(t, want, offset, text)
	}
	for _, text := range []string{"", "-5", "-5s", "NaN", "Inf", "1e3", "soon", "5,6"} {
		offset, ok := ParseOffset(text)
		assert.False(t, ok, text)
		assert.Zero(t, offset, text)
	}
}

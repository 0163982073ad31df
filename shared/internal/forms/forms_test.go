package forms

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/shared/sharing"
)

func TestAURLStandsForTheDecodedPathAfterItsPrefix(t *testing.T) {
	place := Reader{Prefixes: []string{"https://s3.example.com/", "https://s3.example.com/bucket/", "https://CDN.example.com/my%20media/"}}.objectAt
	for address, want := range map[string]sharing.ObjectKey{
		"https://s3.example.com/bucket/a/b.mp3?X-Amz-Signature=x#t=1": "a/b.mp3",
		"https://s3.example.com/bucket-private/a":                     "bucket-private/a",
		"HTTPS://cdn.EXAMPLE.com:443/my media/caf%C3%A9+%2525%2Fb":    "café+%25/b",
		" https://cdn.example.com/my%20media/a ":                      "a",

		"https://cdn.example.com/my%20media/":              "",
		"https://cdn.example.com/my%20media-private/a":     "",
		"https://cdn.example.com/MY%20MEDIA/a":             "",
		"http://cdn.example.com/my%20media/a":              "",
		"https://cdn.example.com:8443/my%20media/a":        "",
		"https://s3.example.com.other.example/a":           "",
		"https://s3.example.com@other.example/a":           "",
		"https://user@s3.example.com/a":                    "",
		"https://other.example/?https://s3.example.com/a":  "",
		"https://cdn.example.com/my%20media/../secret":     "",
		"https://cdn.example.com/my%20media/%2e%2e%2Fup":   "",
		"https://cdn.example.com/my%20media/a%0Ab":         "",
		"https://cdn.example.com/my%20media/%FF":           "",
		"https://cdn.example.com/my%20media/a-stray-%-off": "",
		"/bucket/a": "",
	} {
		assert.Equal(t, want, place(address), address)
	}
	assert.Empty(t, Reader{}.objectAt("https://s3.example.com/a"))
}

func TestAWaveformComesBackAsItWasSent(t *testing.T) {
	assert.Equal(t, []float64{0, 0.2, 1}, levelsOf("07Z"))
	assert.Equal(t, digits, WaveformDigits(levelsOf(digits)))
	assert.Equal(t, "00iz", WaveformDigits([]float64{-1, 0, 40, 80}))
	assert.False(t, isWaveform("0 z"))
}

package forms

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/shared/internal/content"
)

func TestAURLStandsForTheDecodedPathAfterItsPrefix(t *testing.T) {
	place := Reader{Prefixes: []string{"https://s3.example.com/", "https://s3.example.com/bucket/", "https://CDN.example.com/my%20media/"}}.objectAt
	for address, want := range map[string]content.ObjectKey{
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

func TestARawPlusIsASpaceOnlyWhereS3ReadsItSo(t *testing.T) {
	for want, hosts := range map[content.ObjectKey][]string{
		"a b+c": {
			"s3.amazonaws.com", "media.s3.eu-west-1.amazonaws.com", "media.s3-us-west-2.amazonaws.com", "Media.S3.AmazonAWS.com:443",
			"media.s3.amazonaws.com.", "media.s3-accelerate.dualstack.amazonaws.com", "d111.cloudfront.net",
			"s3-website-files.s3.amazonaws.com", "my.s3-website.s3.eu-west-1.amazonaws.com",
		},
		"a+b+c": {
			"cdn.example.com", "notamazonaws.com", "mycloudfront.net", "s3.amazonaws.com.example.com", "d111.cloudfront.network",
			"media.s3-website-us-east-1.amazonaws.com", "media.s3-website.eu-west-2.amazonaws.com", "my.s3.s3-website.eu-west-2.amazonaws.com",
		},
	} {
		for _, host := range hosts {
			address := "https://" + host + "/a+b%2Bc?x=1+2"
			assert.Equal(t, want, Reader{Prefixes: []string{"https://" + host + "/"}}.objectAt(address), host)
			assert.Equal(t, want, Reader{AnyURL: true}.objectAt(address), host)
		}
	}
}

func TestAPrefixAndAKeyAreDecodedAlikeAndOnce(t *testing.T) {
	const cdn = "https://d111.cloudfront.net/"
	place := Reader{Prefixes: []string{cdn + "my+media/", cdn + "c%2B%2B/"}}.objectAt
	for path, want := range map[string]content.ObjectKey{
		"my+media/a+b":         "a b",
		"my%20media/a%2bb":     "a+b",
		"my media/é+%2B%252B":  "é +%2B",
		"my+media/100%25+sure": "100% sure",
		"c%2B%2B/a":            "a",
		"my%2Bmedia/a":         "",
		"c++/a":                "",
	} {
		assert.Equal(t, want, place(cdn+path), path)
	}
}

func TestAWaveformComesBackAsItWasSent(t *testing.T) {
	assert.Equal(t, []float64{0, 0.2, 1}, levelsOf("07Z"))
	assert.Equal(t, digits, WaveformDigits(levelsOf(digits)))
	assert.Equal(t, "00iz", WaveformDigits([]float64{-1, 0, 40, 80}))
	assert.False(t, isWaveform("0 z"))
}

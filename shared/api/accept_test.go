package api

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/settings"
)

const unsupported shape = ""

var shapesByAccept = map[string]shape{
	"":                                  v2,
	"*/*":                               v2,
	"application/json, text/plain, */*": v2,
	"application/json;version=2":        v2,
	"application/json;version=3":        v3,
	"application/json;version=6":        v6,

	"application/json; version=3":                              v3,
	"application/json ;\tversion = 3 ":                         v3,
	`application/json;version="3"`:                             v3,
	"application/json;version='3'":                             v3,
	"Application/JSON;Version=3":                               v3,
	"application/json;charset=utf-8;version=3;":                v3,
	"text/html, application/json;version=3, */*;q=0.1":         v3,
	"application/json,application/json;version=3":              v3,
	"application/json;version=3;q=soon":                        v3,
	"application/json;version=4, application/json;version=3":   v3,
	"application/json;version=3, application/json;version=6":   v3,
	"a/b;version=3;q=0.5, application/json;version=6;q=0.9":    v6,
	"application/json;version=3;q=0":                           v2,
	"application/json;subversion=3":                            v2,
	`application/json;note="a;version=3"`:                      v2,
	`application/json;note="a\",b;version=3";version=6`:        v6,
	"application/signed-exchange;v=b3;q=0.7,text/html,*/*;q=1": v2,

	"application/json;version=1":  unsupported,
	"application/json;version=4":  unsupported,
	"application/json;version=33": unsupported,
	"application/json;version=v3": unsupported,
	"application/json;version=":   unsupported,
}

func TestAcceptedShape(t *testing.T) {
	for header, want := range shapesByAccept {
		got, err := acceptedShape(header)
		assert.Equal(t, want, got, header)
		assert.Equal(t, want == unsupported, err != nil, header)
	}
}

func FuzzAccept(f *testing.F) {
	for header := range shapesByAccept {
		f.Add(header)
	}
	f.Add(`text/plain;q=NaN;x="\`)
	f.Fuzz(func(t *testing.T, header string) {
		got, err := acceptedShape(header)
		if err != nil {
			assert.Equal(t, base.CodeUnsupportedVersion, base.ErrorOf(err).Code)
		} else {
			assert.Contains(t, []shape{v2, v3, v6}, got)
		}
		lower := strings.ToLower(header)
		if !strings.Contains(lower, "version") {
			assert.Equal(t, v2, got, "with no version named")
		}
		if !strings.Contains(lower, "text/plain") {
			assert.Equal(t, settings.JSON, acceptedURLFormat(header, settings.JSON), "with no text asked for")
		}
		if !strings.Contains(lower, "application/json") {
			assert.Equal(t, settings.Text, acceptedURLFormat(header, settings.Text), "with no JSON asked for")
		}

		after, _ := acceptedShape("image/png;q=0.3, " + header)
		assert.Equal(t, got, after, "after an entry that names no version")
		after, _ = acceptedShape("application/json;version=6," + header)
		assert.Equal(t, v6, after, "after a first choice")
	})
}

func TestPrefersMarkdown(t *testing.T) {
	for header, want := range map[string]bool{
		"text/markdown": true, "Text/Markdown; charset=utf-8": true, "text/markdown, text/html, */*": true, "*/*, text/markdown": true,
		"text/html;q=0.9, text/markdown": true, "text/markdown;q=0.5, text/plain": true, "text/markdown;q=0.5, text/*;q=0.4, */*": true,
		"": false, "*/*": false, "text/*": false, "text/html, text/markdown": false, "text/markdown;q=0.9, text/html": false,
		"text/markdown;q=0": false, "text/markdown;q=0.5, */*": false, "text/html,application/xhtml+xml,*/*;q=0.8": false,
	} {
		assert.Equal(t, want, prefersMarkdown(header), header)
	}
}

func TestPrefersMinimal(t *testing.T) {
	for header, want := range map[string]bool{
		"return=minimal": true, `RETURN = "Minimal"`: true, "respond-async, wait=5, return=minimal; note=1": true,
		"": false, "return": false, "return=representation, return=minimal": false, `note="a, return=minimal"`: false, "wait=5; return=minimal": false,
	} {
		assert.Equal(t, want, prefersMinimal(header), header)
	}
}

package page

import (
	"net/url"
	"regexp"
	"strings"
	"sync"
	"unicode"

	"mvdan.cc/xurls/v2"
)

// webAddresses is compiled on first use, so that a page with no URL does not pay for it.
var webAddresses = sync.OnceValue(func() *regexp.Regexp {
	matcher, _ := xurls.StrictMatchingScheme(`https?://`) // fails only for a bad pattern
	return matcher
})

// run is some text, and the web address that follows it, if any.
type run struct{ Text, URL string }

// autolink cuts a text at its web addresses, and keeps every character.
func autolink(text string) (runs []run) {
	done := 0
	// The matcher is slow, so it is shown only the words that may hold an address.
	for from := 0; ; {
		scheme := strings.Index(text[from:], "://")
		if scheme < 0 {
			return append(runs, run{Text: text[done:]})
		}
		start, end := from+max(0, scheme-len("https")), len(text)
		if length := strings.IndexFunc(text[from+scheme:], endsAddress); length >= 0 {
			end = from + scheme + length
		}
		for _, match := range webAddresses().FindAllStringIndex(text[start:end], -1) {
			if address := text[start+match[0] : start+match[1]]; webHost(address) != "" {
				runs, done = append(runs, run{text[done : start+match[0]], address}), start+match[1]
			}
		}
		from = end
	}
}

// endsAddress reports whether a character ends a URL, although the matcher might include it: spaces, curly quotes,
// Chinese and Japanese punctuation, and invisible marks other than the non-joiner that Persian words use.
func endsAddress(r rune) bool {
	return unicode.IsSpace(r) || r > unicode.MaxASCII && r != '\u200c' &&
		(strings.ContainsRune("。、，！？；：（）「」", r) || unicode.In(r, unicode.Pi, unicode.Pf, unicode.Cf))
}

// webHost returns "" for anything but an http or https address.
func webHost(address string) string {
	// Browsers take a stray percent sign, which Go does not.
	parsed, err := url.Parse(strings.ReplaceAll(strings.TrimSpace(address), "%", "%25"))
	if err != nil || parsed.Scheme != "https" && parsed.Scheme != "http" {
		return ""
	}
	return parsed.Host
}

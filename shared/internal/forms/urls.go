package forms

import (
	"net/url"
	"strings"
	"unicode/utf8"

	"sharelinks/shared/sharing"
)

// objectAt gives the object that a URL stands for, or "".
func (r Reader) objectAt(address string) sharing.ObjectKey {
	if r.AnyURL {
		_, path := split(address)
		return validKey(strings.TrimPrefix(path, "/"))
	}
	return validKey(r.afterPrefix(address))
}

// afterPrefix gives the decoded path after the longest prefix that the URL is under, or "".
func (r Reader) afterPrefix(address string) (key string) {
	origin, path := split(address)
	longest := 0
	for _, prefix := range r.Prefixes {
		prefixOrigin, prefixPath := split(prefix)
		if rest, under := strings.CutPrefix(path, prefixPath); under && origin == prefixOrigin && len(prefixPath) > longest {
			key, longest = rest, len(prefixPath)
		}
	}
	return key
}

// split gives a URL's origin in its normal form, and its decoded path.
func split(address string) (origin, path string) {
	parsed, err := url.Parse(strings.TrimSpace(address))
	if err != nil || parsed.Host == "" || parsed.User != nil {
		return "", ""
	}
	usualPort := map[string]string{"http": ":80", "https": ":443"}[parsed.Scheme]
	return parsed.Scheme + "://" + strings.TrimSuffix(strings.ToLower(parsed.Host), usualPort), parsed.Path
}

func validKey(key string) sharing.ObjectKey {
	probe := sharing.AudioModel{ID: unnamedRecording, Key: sharing.ObjectKey(key)}
	if !utf8.ValidString(key) || probe.Check() != nil {
		return ""
	}
	return probe.Key
}

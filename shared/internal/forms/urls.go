package forms

import (
	"net/url"
	"strings"
	"unicode/utf8"

	"sharelinks/shared/sharing"
)

// Under returns a Reader's Place for the URLs under any of the prefixes, each of which ends in a slash.
// Where several match, the longest counts.
func Under(prefixes []string) func(string) sharing.ObjectKey {
	return func(address string) sharing.ObjectKey {
		origin, path := split(address)
		key, longest := "", 0
		for _, prefix := range prefixes {
			prefixOrigin, prefixPath := split(prefix)
			if rest, under := strings.CutPrefix(path, prefixPath); under && origin == prefixOrigin && len(prefixPath) > longest {
				key, longest = rest, len(prefixPath)
			}
		}
		return validKey(key)
	}
}

// Anywhere is a Place for a program that does not know the service's prefixes.
func Anywhere(address string) sharing.ObjectKey {
	_, path := split(address)
	return validKey(strings.TrimPrefix(path, "/"))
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

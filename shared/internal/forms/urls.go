package forms

import (
	"cmp"
	"net/url"
	"strings"
	"unicode/utf8"

	"sharelinks/shared/internal/content"
)

// objectAt gives the object that a URL stands for, or "".
func (r Reader) objectAt(address string) content.ObjectKey {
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
	path = parsed.Path
	if readsPlusAsSpace(parsed.Hostname()) {
		// EscapedPath alone forgets which plus was escaped if the path also has a raw space.
		path, _ = url.QueryUnescape(cmp.Or(parsed.RawPath, parsed.EscapedPath())) // Parse has checked the escapes
	}
	usualPort := map[string]string{"http": ":80", "https": ":443"}[parsed.Scheme]
	return parsed.Scheme + "://" + strings.TrimSuffix(strings.ToLower(parsed.Host), usualPort), path
}

// readsPlusAsSpace holds for S3 and for CloudFront in front of it, but not for S3's website endpoints.
func readsPlusAsSpace(host string) bool {
	host = "." + strings.TrimSuffix(strings.ToLower(host), ".")
	endpoint := host[max(0, strings.LastIndex(host, ".s3")):] // the last, since a bucket's name comes first and can hold anything
	return strings.HasSuffix(host, ".cloudfront.net") ||
		strings.HasSuffix(host, ".amazonaws.com") && !strings.HasPrefix(endpoint, ".s3-website")
}

func validKey(key string) content.ObjectKey {
	probe := content.AudioModel{ID: unnamedRecording, Key: content.ObjectKey(key)}
	if !utf8.ValidString(key) || probe.Check() != nil {
		return ""
	}
	return probe.Key
}

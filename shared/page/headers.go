package page

import (
	"crypto/sha256"
	"encoding/base64"
	"net/url"
	"slices"
	"strings"

	"sharelinks/shared/settings"
)

const (
	nothingAllowed = "default-src 'none'; base-uri 'none'"
	closedToFrames = nothingAllowed + "; frame-ancestors 'none'"
)

// closedPolicy is a Content-Security-Policy that allows nothing but the framing of an embed. A document's policy
// adds what it uses.
func closedPolicy(s settings.Settings, embed bool) string {
	switch {
	case !embed:
		return closedToFrames
	case len(s.EmbedOrigins) == 0, slices.Contains(s.EmbedOrigins, "*"): // "*" would shut out desktop apps and local files
		return nothingAllowed
	}
	return nothingAllowed + "; frame-ancestors " + strings.Join(s.EmbedOrigins, " ")
}

// headers keep a page's address, which is a secret, from other sites and from search engines.
func headers(mediaType, policy string) map[string]string {
	return map[string]string{
		"Content-Type":            mediaType + "; charset=utf-8",
		"Content-Security-Policy": policy,
		"Referrer-Policy":         "no-referrer",
		"X-Robots-Tag":            "noindex, nofollow",
		"Vary":                    "Accept, Accept-Encoding",
	}
}

func (d document) policy(s settings.Settings, f frame) string {
	styleHash := d.styleHash
	if f.Branding != "" {
		styleHash = hashSource(d.css + string(f.Branding))
	}
	// Links lead to the service's own origin even when the page was reached by another name, and in a sandbox
	// 'self' may match nothing.
	service := "'self' " + f.origin
	media, images := service+" "+bucketSources(s.AWS), "data:" // the tab's icon
	if f.hasPictures {
		images += " " + media
	}
	return strings.Join([]string{
		closedPolicy(s, f.Embed),
		"style-src " + styleHash,
		"script-src " + d.scriptHash,
		"img-src " + images,
		"connect-src " + service,
		"form-action " + service,
		"media-src " + media,
	}, "; ")
}

func originOf(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return ""
	}
	return parsed.Scheme + "://" + parsed.Host
}

func hashSource(inline string) string {
	sum := sha256.Sum256([]byte(inline))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

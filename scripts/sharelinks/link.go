package main

import (
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"sharelinks/shared/sharing"
)

// idAmidPunctuation allows for what a chat or a sentence leaves around a pasted link.
var idAmidPunctuation = regexp.MustCompile(`^[^\w-]*([\w-]{10,128})[^\w-]*$`)

// shareIDIn takes an id, or the address of a share's page, JSON or media. In any other address, such as
// one from before an import, the id is the last segment. The address itself is never called.
func shareIDIn(link, basePath string) (sharing.ShareID, error) {
	path, _, _ := strings.Cut(strings.ReplaceAll(link, "#", "?"), "?")
	path = "/" + strings.TrimRight(strings.TrimSpace(path), "/")
	segment := path[strings.LastIndex(path, "/")+1:]
	for _, prefix := range []string{"/" + basePath + "/", "/s/"} {
		if _, rest, found := strings.Cut(path, prefix); found {
			segment, _, _ = strings.Cut(rest, "/")
			break
		}
	}
	if decoded, err := url.PathUnescape(segment); err == nil {
		segment = decoded
	}
	if match := idAmidPunctuation.FindStringSubmatch(segment); match != nil {
		return sharing.ShareID(match[1]), nil
	}
	return "", fmt.Errorf("%q is neither a share's id nor its address", link)
}

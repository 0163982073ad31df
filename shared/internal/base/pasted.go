package base

import (
	"net/url"
	"strings"
)

// ShareIDIn takes an id, or the address of a share's page, JSON or media, with whatever punctuation a chat or a
// sentence left around it. In any other address, such as one from before an import, the id is the last segment.
func ShareIDIn(link, basePath string) (ShareID, bool) {
	path, _, _ := strings.Cut(strings.ReplaceAll(link, "#", "?"), "?")
	path = "/" + strings.TrimRight(strings.TrimSpace(path), "/")
	ours := false
	for _, prefix := range []string{"/" + basePath + "/", "/s/"} {
		if _, rest, found := strings.Cut(path, prefix); found {
			segment, _, _ := strings.Cut(rest, "/")
			if id := BeforePunctuation(idAmid(segment)); ValidShareID(id) {
				return id, true
			}
			ours = true
		}
	}
	id := idAmid(path[strings.LastIndex(path, "/")+1:])
	return id, !ours && ValidShareID(id)
}

func idAmid(segment string) ShareID {
	if decoded, err := url.PathUnescape(segment); err == nil {
		segment = decoded
	}
	return ShareID(strings.TrimFunc(segment, inNoShareID))
}

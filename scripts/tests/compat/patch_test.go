//go:build compat

package compat

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// No release can store a restricted link with nobody on it, so one might take the empty list for no restriction.
func TestALinkWhoseLastPersonWasRemovedIsClosedUnderARelease(t *testing.T) {
	releasesWithout(t, "patchAccess", func(t *testing.T, released tree, _ bool) {
		w := newWriter(t, today)
		w.put("memo", `"text":"`+memoText+`"`)
		id := w.share("link", "memo", `"share_type":"link",`+only("user", "guest"))
		w.guestGets("", "link")
		w.must("sharer", "PATCH "+base+"/"+id+"/access", `{"remove":[{"type":"user","ids":["nobody","guest"]}]}`)
		w.must(host, "POST /directory/memberships", `{"changes":[{"user_id":"reader","type":"channel","id":"team","member":true}]}`)

		for _, tr := range []tree{today, released} {
			w = w.switchTo(tr)
			for _, user := range []string{anonymous, "guest", "reader"} {
				for _, request := range []string{"GET " + base + "/" + id, "POST " + base + "/" + id + "/open"} {
					status, reply := w.send(user, request, "")
					require.Equal(t, http.StatusForbidden, status, "%s as %q, under %s", request, user, tr.dir)
					assert.Equal(t, "SHARE_LINK_ACCESS_DENIED", w.field("code", reply))
				}
				_, page := w.send(user, "GET /s/"+id, "")
				assert.NotContains(t, page, "ships on Friday", "%q, under %s", user, tr.dir)
			}
			assert.NotContains(t, w.must("reader", "GET "+base+"/shared-links/memo", ""), id)
			for _, owner := range []string{"author", "sharer"} {
				assert.Contains(t, w.must(owner, "GET "+base+"/"+id, ""), "ships on Friday")
			}
		}
	})
}

package scenario

import (
	"crypto/rand"
	"fmt"
	"net/http"
)

// offboards acts on a made-up user, so that nobody's real links are revoked. Only on AWS are instances
// frozen between requests, which must not stretch their leases.
func (r *run) offboards() {
	user, link, messageID := "smoke-"+rand.Text(), "smoke-"+rand.Text(), r.messageID+"-offboarded"
	asHost := func(method, url, body string, args ...any) {
		r.Expect(http.StatusNoContent, Request{Method: method, URL: url, Token: r.HostToken, Body: fmt.Appendf(nil, body, args...)})
	}
	r.store(messageID, Message{})
	asHost(http.MethodPost, "/directory/shares",
		`{"shares": [{"_id": %q, "shared_message_id": %q, "share_type": "link", "access_type": "public", "created_by": %q}]}`, link, messageID, user)
	r.Expect(http.StatusOK, get("/{base}/"+link, ""))
	asHost(http.MethodPut, "/directory/users/"+user, `{"status": %q}`, "suspended")
	r.refused(http.StatusForbidden, "SHARE_LINK_SUSPENDED", get("/{base}/"+link, ""))

	asHost(http.MethodPut, "/{base}/revoke-access", `{"created_by": %q}`, user)
	r.refused(http.StatusForbidden, "SHARED_MESSAGE_ACCESS_REVOKED", get("/{base}/"+link, ""))
}

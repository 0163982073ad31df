package scenario

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"net/url"
	"time"
)

// exports has DynamoDB scan two items, of which it asks only for policies, so that nobody's content or password is
// sent. A cursor can hold a link's id, so it is never reported.
func (r *run) exports() {
	var first, second struct {
		Next string `json:"next_cursor"`
	}
	const page = "/directory/export?kind=policies&limit=1"
	r.Expect(http.StatusOK, get(page, r.HostToken).into(&first))
	r.Require(first.Next != "", "the first page has no cursor, though the table holds more")
	r.Expect(http.StatusOK, get(page+"&cursor="+url.QueryEscape(first.Next), r.HostToken).into(&second))
	r.Require(second.Next != first.Next, "the first page's cursor gave the first page again")
}

// syncs is safe on a live stack, since the route touches only the rows that it is sent.
func (r *run) syncs() {
	id, asOf := r.messageID+"-synced", time.Now().UTC().Format(time.RFC3339)
	r.stored = append(r.stored, id)
	const batch = `{"as_of": %q, "add": true, "messages": [{"message_id": %q, "creator_id": %q, "status": %q}]}`
	r.Settle("/directory/sync", fmt.Sprintf(batch, asOf, id, r.UserID, "active"), "created")
	r.Settle("/directory/sync", fmt.Sprintf(batch, asOf, id, r.UserID, "deleted"), "removed")
}

func (r *run) merges() {
	link, messageID, now := "smoke-"+rand.Text(), r.messageID+"-merged", time.Now().UTC().Format(time.RFC3339)
	r.store(messageID, Message{})
	share := fmt.Sprintf(`"_id": %q, "shared_message_id": %q, "share_type": "link", "access_type": "public",
		"created_by": %q, "author_id": %[3]q, "created_at": %q`, link, messageID, r.UserID, now)
	r.Settle("/directory/merge", fmt.Sprintf(`{"shares": [{%s}]}`, share), "created")
	r.Expect(http.StatusOK, get("/{base}/"+link, ""))
	r.Settle("/directory/merge", fmt.Sprintf(`{"shares": [{%s, "revoked_at": %q}]}`, share, now), "revoked")
	r.refused(http.StatusForbidden, "SHARED_MESSAGE_ACCESS_REVOKED", get("/{base}/"+link, ""))
}

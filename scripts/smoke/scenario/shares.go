package scenario

import (
	"bytes"
	"net/http"
	"slices"
	"strings"
)

const text = "A smoke test of sharelinks"

func (r *run) refusesStrangers() {
	r.refused(http.StatusUnauthorized, "UNAUTHORIZED", get("/{base}", ""))
	r.refused(http.StatusUnauthorized, "UNAUTHORIZED", get(MessagePath(r.messageID), ""))
}

func (r *run) publicLink() Terms {
	return Terms{MessageID: r.messageID, Type: "link", Access: "public"}
}

func (r *run) links() {
	r.store(r.messageID, Message{
		Text:        text,
		Audio:       []Media{{ID: "audio", Key: r.objectKey}},
		Attachments: []Media{{ID: "file", Key: r.objectKey, Type: "file", Filename: filename}},
	})
	r.link = r.Create(r.publicLink())
	r.Require(len(r.link.Message.Audio) == 1 && len(r.link.Message.Attachments) == 1, "the new link lacks its message's media")
}

func (r *run) reads() {
	var plain, third Share
	reply := r.Expect(http.StatusOK, get("/{base}/"+r.link.ID, "").into(&plain))
	r.Require(plain.Message.Text == text, "the link's text is %q", plain.Message.Text)
	r.Require(reply.Header.Get("Cache-Control") == "no-store", "the reply may be cached, and would outlive a revocation")
	r.Expect(http.StatusOK, get("/{base}/"+r.link.ID, "").with("Accept", "application/json;version=3").into(&third))
	r.Require(third.HasChannelAccess != nil, "the Accept header did not select version 3")
	for _, prefix := range []string{"/v3", "/v6", "/simplified"} {
		reply := r.Expect(http.StatusOK, get(prefix+"/{base}/"+r.link.ID, ""))
		r.Require(bytes.Contains(reply.Body, []byte(text)), "%s does not show the message", prefix)
	}
}

func (r *run) holdsLink(shares []Share) bool {
	return slices.ContainsFunc(shares, func(share Share) bool { return share.ID == r.link.ID })
}

// listsByMessage uses a path that the audio route matches too.
func (r *run) listsByMessage() {
	var listing Listing
	r.Expect(http.StatusOK, get("/{base}/shared-links/"+r.messageID, r.UserToken).into(&listing))
	r.Require(r.holdsLink(listing.Results), "the message's list lacks the link")

	var summaries []struct {
		Shares []Share `json:"sharelinks"`
	}
	r.Expect(http.StatusOK, Request{
		Method: http.MethodPost, URL: "/{base}/by-message-ids", Token: r.UserToken,
		Body: map[string][]string{"message_ids": {r.messageID}}, Into: &summaries,
	})
	r.Require(len(summaries) == 1 && r.holdsLink(summaries[0].Shares), "by-message-ids lacks the link")
}

func (r *run) listsOwn() {
	r.await("the link's arrival in the index", func() bool {
		var listing Listing
		r.Expect(http.StatusOK, get("/{base}", r.UserToken).into(&listing))
		return r.holdsLink(listing.Results)
	})
}

// decodesPaths names one message in a path and then in a body.
func (r *run) decodesPaths() {
	terms := r.publicLink()
	terms.MessageID += " é|"
	r.store(terms.MessageID, Message{})
	r.Create(terms)
}

func (r *run) revoke(field, id string) {
	r.Expect(http.StatusNoContent, Request{
		Method: http.MethodPut, URL: "/{base}/revoke-access", Token: r.UserToken, Body: map[string]string{field: id},
	})
}

// narrow leaves a link to the user alone.
func (r *run) narrow(id string) {
	r.Expect(http.StatusOK, Request{
		Method: http.MethodPut, URL: "/{base}/" + id + "/access", Token: r.UserToken,
		Body: Terms{Access: "specified", Audience: []Audience{{"user", []string{r.UserID}}}},
	})
}

func (r *run) narrowsAndRevokes() {
	id := r.Create(r.publicLink()).ID
	r.Expect(http.StatusOK, get("/{base}/"+id, ""))
	r.narrow(id)
	r.refused(http.StatusForbidden, "SHARE_LINK_ACCESS_DENIED", get("/{base}/"+id, ""))
	r.Expect(http.StatusOK, get("/{base}/"+id, r.UserToken))
	r.revoke("share_link_id", id)
	r.refused(http.StatusForbidden, "SHARED_MESSAGE_ACCESS_REVOKED", get("/{base}/"+id, r.UserToken))
}

func (r *run) createsMinimally() {
	var made struct{ Link string }
	create := Request{Method: http.MethodPost, URL: "/{base}", Token: r.UserToken, Body: r.publicLink(), Into: &made}
	reply := r.Expect(http.StatusCreated, create.with("Prefer", "return=minimal"))
	r.Require(!bytes.Contains(reply.Body, []byte(text)), "the reply has the message")
	r.Require(reply.Header.Get("Preference-Applied") == "return=minimal", "Preference-Applied is %q", reply.Header.Get("Preference-Applied"))
	r.Require(strings.Contains(made.Link, "/s/"), "the reply's link is %q", made.Link)
}

func (r *run) patches() {
	id := r.Create(r.publicLink()).ID
	patch := func(body map[string]any) (link Terms) {
		r.Expect(http.StatusOK, Request{Method: http.MethodPatch, URL: "/{base}/" + id + "/access", Token: r.UserToken, Body: body, Into: &link})
		return link
	}
	guest := []Audience{{"user", []string{"smoke-guest"}}}
	patch(map[string]any{"access_type": "specified", "add": guest})
	r.refused(http.StatusForbidden, "SHARE_LINK_ACCESS_DENIED", get("/{base}/"+id, ""))
	link := patch(map[string]any{"max_views": 5})
	r.Require(link.MaxViews == 5 && len(link.Audience) == 1, "a patch of max_views left %+v", link)
	link = patch(map[string]any{"remove": guest})
	r.Require(link.MaxViews == 5 && link.Access == "specified" && len(link.Audience) == 0, "removing the last person left %+v", link)
}

// revokesAll watches a forward's carrier, which only the relay touches after a revoke-all.
func (r *run) revokesAll() {
	carrierID := r.messageID + "-carrier"
	r.store(carrierID, Message{})
	forward := r.Create(Terms{MessageID: r.messageID, Type: "forward", Access: "forward", CarrierID: carrierID})
	carrierUpdatedAt := func() string {
		var carrier Message
		r.Expect(http.StatusOK, get(MessagePath(carrierID), r.HostToken).into(&carrier))
		return carrier.UpdatedAt
	}
	before := carrierUpdatedAt()
	r.revoke("shared_message_id", r.messageID)
	r.refused(http.StatusForbidden, "SHARED_MESSAGE_ACCESS_REVOKED", get("/{base}/"+r.link.ID, ""))
	r.refused(http.StatusForbidden, "FORWARDED_MESSAGE_ACCESS_REVOKED", get("/{base}/"+forward.ID, r.UserToken))
	r.await("the relay's touch of the carrier", func() bool { return carrierUpdatedAt() != before })
}

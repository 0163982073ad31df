//go:build template

package rehearsal

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"strings"

	"sharelinks/scripts/smoke/scenario"
)

// Each of these needs a grant that everyday requests leave unused.

// checkManyPlaces opens a link whose audience is too many channels to look up one by one.
func checkManyPlaces(sharer, member *scenario.Session) {
	channels := make([]string, 101)
	for i := range channels {
		channels[i] = fmt.Sprint("channel-", i)
	}
	sharer.PutMessage("wide", scenario.Message{
		Author: sharer.UserID, Channels: []string{"channel-100"},
		Audio:       []scenario.Media{{ID: "audio", Key: "any/key"}},
		Attachments: []scenario.Media{{ID: "file", Key: "any/key", Type: "file"}},
	})
	sharer.Expect(http.StatusNoContent, scenario.Request{
		Method: http.MethodPost, URL: "/directory/memberships", Token: sharer.HostToken,
		Body: fmt.Appendf(nil, `{"changes": [{"user_id": %q, "type": "channel", "id": "channel-100", "member": true}]}`, member.UserID),
	})
	id := sharer.Create(scenario.Terms{
		MessageID: "wide", Type: "link", Access: "specified", Audience: []scenario.Audience{{Type: "channel", IDs: channels}},
	}).ID
	for route, status := range map[string]int{
		"GET /{base}/{id}":                            http.StatusOK,
		"GET /{base}/{id}/audio":                      http.StatusFound,
		"GET /{base}/{id}/attachments/signedurl/file": http.StatusOK,
		"POST /{base}/{id}/open":                      http.StatusOK,
		"GET /s/{id}":                                 http.StatusOK,
		"POST /s/{id}":                                http.StatusSeeOther,
	} {
		method, path, _ := strings.Cut(strings.Replace(route, "{id}", id, 1), " ")
		member.Expect(status, scenario.Request{Method: method, URL: path, Token: member.UserToken})
	}
	var pass struct{ Ticket string }
	member.Expect(http.StatusOK, scenario.Request{Method: http.MethodPost, URL: "/{base}/" + id + "/open", Token: member.UserToken, Into: &pass})
	member.Expect(http.StatusNoContent, scenario.Request{
		Method: http.MethodPost, URL: "/{base}/" + id + "/progress?ticket=" + pass.Ticket, Body: map[string]int{"heard_ms": 1},
	})
}

// listManyShares lists a message with more shares than a list reads, so that an index counts the rest.
func listManyShares(s *scenario.Session) {
	const count = 35
	s.PutMessage("popular", scenario.Message{Author: s.UserID})
	for range count {
		s.Create(scenario.Terms{MessageID: "popular", Type: "link", Access: "public"})
	}
	var listing scenario.Listing
	s.Expect(http.StatusOK, scenario.Request{Method: http.MethodGet, URL: "/{base}/shared-links/popular", Token: s.UserToken, Into: &listing})
	s.Require(listing.Total == count, "the list counts %d of %d shares", listing.Total, count)
}

// replaceAndEraseALongMessage stores content in items of its own, and so has some to delete.
func replaceAndEraseALongMessage(s *scenario.Session) {
	for range 2 {
		var incompressible strings.Builder
		for range 1000 {
			incompressible.WriteString(rand.Text())
		}
		s.PutMessage("long", scenario.Message{Author: s.UserID, Text: incompressible.String()})
	}
	s.Expect(http.StatusNoContent, scenario.Request{Method: http.MethodDelete, URL: scenario.MessagePath("long"), Token: s.HostToken})
}

// guessWrongly has a wrong password recorded, by the API and by the page.
func guessWrongly(s *scenario.Session) {
	s.PutMessage("locked", scenario.Message{Author: s.UserID})
	id := s.Create(scenario.Terms{MessageID: "locked", Type: "link", Access: "public", Password: "the right one"}).ID
	s.Expect(http.StatusForbidden, scenario.Request{
		Method: http.MethodPost, URL: "/{base}/" + id + "/open", Body: map[string]string{"password": "a wrong one"},
	})
	s.Expect(http.StatusForbidden, scenario.PasswordForm(id, "a wrong one"))
}

// viewFirstByForm has the page's form publish a share's first view.
func viewFirstByForm(s *scenario.Session) {
	s.PutMessage("unseen", scenario.Message{Author: s.UserID})
	s.Expect(http.StatusSeeOther, scenario.PasswordForm(s.Create(scenario.Terms{MessageID: "unseen", Type: "link", Access: "public"}).ID, ""))
}

// importAShare brings the first share of a message, which marks the message as shared.
func importAShare(s *scenario.Session) {
	s.PutMessage("moved", scenario.Message{Author: s.UserID})
	s.Expect(http.StatusNoContent, scenario.Request{
		Method: http.MethodPost, URL: "/directory/shares", Token: s.HostToken,
		Body: fmt.Appendf(nil, `{"shares": [{"_id": "from-another-system", "shared_message_id": "moved",
			"share_type": "link", "access_type": "public", "created_by": %q}]}`, s.UserID),
	})
	s.Expect(http.StatusOK, scenario.Request{Method: http.MethodGet, URL: "/{base}/from-another-system"})
}

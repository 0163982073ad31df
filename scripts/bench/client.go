package main

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/go-json-experiment/json"

	"sharelinks/scripts/internal/gunzip"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

const (
	base      = "/" + settings.DefaultBasePath
	mcpPath   = "/mcp"
	anonymous = ""
)

// The bodies that the benchmark sends.
type (
	message struct {
		Author   sharing.UserID      `json:"creator_id"`
		Channels []sharing.ChannelID `json:"channel_ids"`
		sharing.Content
	}
	share struct {
		ID        sharing.ShareID    `json:"_id,omitzero"`
		CreatedBy sharing.UserID     `json:"created_by,omitzero"`
		Message   sharing.MessageID  `json:"shared_message_id,omitzero"`
		Carrier   sharing.MessageID  `json:"message_id,omitzero"`
		Type      sharing.ShareType  `json:"share_type,omitzero"`
		Access    sharing.AccessType `json:"access_type"`
		Audience  sharing.Audience   `json:"specified_access,omitzero"`
	}
	shareBatch struct {
		Shares []share `json:"shares"`
	}
	messageIDs struct {
		IDs []sharing.MessageID `json:"message_ids"`
	}
)

func publicLink(id sharing.MessageID) share {
	return share{Message: id, Type: sharing.Link, Access: sharing.Public}
}

func channelLink(id sharing.MessageID) share {
	audience := sharing.Audience{{Type: sharing.Channels, IDs: []sharing.AudienceID{channel}}}
	return share{Message: id, Type: sharing.Link, Access: sharing.Specified, Audience: audience}
}

func forward(id, carrier sharing.MessageID) share {
	return share{Message: id, Carrier: carrier, Type: sharing.Forward, Access: sharing.ByCarrier}
}

func newShareID() sharing.ShareID { return sharing.ShareID(rand.Text()) }

func sharePath(id sharing.ShareID) string     { return base + "/" + string(id) }
func messagePath(id sharing.MessageID) string { return "/directory/messages/" + string(id) }

// client calls a gateway. It keeps its first failure in err, and sends nothing after that.
type client struct {
	handler http.Handler
	tokens  tokens
	sent    int
	err     error
	// waits lets it send the examples that wait out a lease.
	waits bool
}

// statusError is a reply with another status than was wanted.
type statusError struct {
	request string
	status  int
	body    []byte
}

func (e statusError) Error() string {
	return fmt.Sprintf("%s answered %d %.300s", e.request, e.status, e.body)
}

// send returns the reply's body. A nil body is none.
func (c *client) send(token, method, path string, body any, want int) []byte {
	var content []byte
	if c.err == nil && body != nil {
		content, c.err = json.Marshal(body)
	}
	return c.exchange(token, method, path, content, func(status int) bool { return status == want })
}

func (c *client) exchange(token, method, path string, content []byte, wanted func(status int) bool) []byte {
	return c.do(newRequest(token, method, path, content), wanted)
}

func (c *client) do(request *http.Request, wanted func(status int) bool) []byte {
	if c.err != nil {
		return nil
	}
	reply, method, path := httptest.NewRecorder(), request.Method, request.URL.RequestURI()
	c.handler.ServeHTTP(reply, request)
	if c.sent++; !wanted(reply.Code) {
		c.err = statusError{method + " " + path, reply.Code, reply.Body.Bytes()}
	}
	if reply.Header().Get("Content-Encoding") != "gzip" || method == http.MethodHead {
		return reply.Body.Bytes()
	}
	body, err := gunzip.Bytes(reply.Body.Bytes())
	c.err = cmp.Or(c.err, err)
	return body
}

func (c *client) get(token, path string, want int) { c.send(token, http.MethodGet, path, nil, want) }

func (c *client) decode(reply []byte, into any) {
	if c.err == nil {
		c.err = json.Unmarshal(reply, into)
	}
}

func (c *client) putMessage(id sharing.MessageID, by sharing.UserID) {
	message := voiceMessage()
	message.Author = by
	c.send(c.tokens[host], http.MethodPut, messagePath(id), message, http.StatusOK)
}

func (c *client) joinChannel() { c.join(sharing.Place{Type: sharing.ChannelPlace, ID: channel}) }

func (c *client) join(place sharing.Place) {
	change := sharing.MembershipChange{User: teammate, Place: place, Member: new(true)}
	c.send(c.tokens[host], http.MethodPost, "/directory/memberships", sharing.MembershipBatch{Changes: []sharing.MembershipChange{change}}, http.StatusNoContent)
}

func (c *client) create(terms share) sharing.ShareID { return c.createAs(c.tokens[author], terms) }

func (c *client) createAs(token string, terms share) sharing.ShareID {
	var made share
	c.decode(c.send(token, http.MethodPost, base, terms, http.StatusCreated), &made)
	return made.ID
}

func (c *client) revoke(request sharing.RevokeRequest) {
	c.send(c.tokens[author], http.MethodPut, base+"/revoke-access", request, http.StatusNoContent)
}

// newRequest has the headers that a browser sends, so that an event is of a likely size.
func newRequest(token, method, path string, body []byte) *http.Request {
	request := httptest.NewRequest(method, "https://share.example.com"+path, bytes.NewReader(body))
	request.Header = http.Header{
		"Accept":          {"*/*"},
		"Accept-Encoding": {"gzip, deflate, br, zstd"},
		"Accept-Language": {"en-GB,en;q=0.9"},
		"Origin":          {"https://app.example.com"},
		"Referer":         {"https://app.example.com/"},
		"Sec-Fetch-Dest":  {"empty"},
		"Sec-Fetch-Mode":  {"cors"},
		"Sec-Fetch-Site":  {"same-site"},
		"User-Agent":      {"Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0"},
	}
	if path == mcpPath { // an agent is no browser, and that Origin would be refused
		request.Header = http.Header{
			"Accept":               {"application/json, text/event-stream"},
			"Accept-Encoding":      {"gzip, deflate"},
			"Content-Type":         {"application/json"},
			"Mcp-Protocol-Version": {"2025-11-25"},
		}
	}
	if token != anonymous {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	return request
}

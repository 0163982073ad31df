package scenario

import (
	"net/http"
	"net/url"
)

// These shapes are a client's own, not the service's types, so that a renamed field is noticed.

// Message is a message as the host pushes it.
type Message struct {
	Author      string   `json:"creator_id"`
	Text        string   `json:"text,omitempty"`
	Channels    []string `json:"channel_ids,omitempty"`
	Audio       []Media  `json:"audio_models,omitempty"`
	Attachments []Media  `json:"attachments,omitempty"`
	UpdatedAt   string   `json:"last_updated_at,omitempty"`
}

// Media is an audio model or an attachment.
type Media struct {
	ID       string `json:"_id"`
	Key      string `json:"s3_key,omitempty"`
	Type     string `json:"type,omitempty"`
	Filename string `json:"filename,omitempty"`
	URL      string `json:"url,omitempty"`
	Link     string `json:"link,omitempty"`
}

// Terms is the body of a create or an update.
type Terms struct {
	MessageID string     `json:"shared_message_id,omitempty"`
	Type      string     `json:"share_type,omitempty"`
	CarrierID string     `json:"message_id,omitempty"`
	Access    string     `json:"access_type"`
	Audience  []Audience `json:"specified_access,omitempty"`
	Password  string     `json:"password,omitempty"`
	MaxViews  int        `json:"max_views,omitempty"`
}

// Audience is one entry of a restricted link's audience.
type Audience struct {
	Type string   `json:"type"`
	IDs  []string `json:"ids"`
}

// Share is a share with its message.
type Share struct {
	ID               string  `json:"_id"`
	Message          Message `json:"shared_message"`
	HasChannelAccess *bool   `json:"has_channel_access"`
}

// Listing is a page of shares.
type Listing struct {
	Total   int     `json:"total_results"`
	Results []Share `json:"results"`
}

// MessagePath returns a message's place in the directory.
func MessagePath(id string) string { return "/directory/messages/" + url.PathEscape(id) }

// PutMessage stores a message as the host.
func (s *Session) PutMessage(id string, message Message) {
	s.Expect(http.StatusOK, Request{Method: http.MethodPut, URL: MessagePath(id), Token: s.HostToken, Body: message})
}

// Create makes a share as the user.
func (s *Session) Create(terms Terms) (share Share) {
	s.Expect(http.StatusCreated, Request{Method: http.MethodPost, URL: "/{base}", Token: s.UserToken, Body: terms, Into: &share})
	return share
}

// Settle posts a batch of one row as the host, which must have the outcome.
func (s *Session) Settle(url, batch, outcome string) {
	var reply struct {
		Results []struct{ Outcome, Message string }
	}
	s.Expect(http.StatusOK, Request{Method: http.MethodPost, URL: url, Token: s.HostToken, Body: []byte(batch), Into: &reply})
	s.Require(len(reply.Results) == 1 && reply.Results[0].Outcome == outcome, "POST %s: got %+v, not one row %s", url, reply.Results, outcome)
}

// refused makes a call that the service itself, not the gateway, must refuse.
func (s *Session) refused(status int, code string, request Request) {
	var refusal struct{ Code string }
	request.Into = &refusal
	s.Expect(status, request)
	s.Require(refusal.Code == code, "%s %s: got the code %q, not %s", request.Method, request.URL, refusal.Code, code)
}

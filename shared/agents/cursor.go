package agents

import (
	"encoding/base64"
	"strings"

	"github.com/go-json-experiment/json"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// beforeTicket is what keeps a ticket out of a reply's compression.
const beforeTicket = ".ticket="

// cursor is where the next part of a message starts. A changed one can only move about in what its sender may read.
type cursor struct {
	Offset   int    `json:"o"` // in bytes
	Version  string `json:"v"`
	From     string `json:"f,omitzero"`
	To       string `json:"t,omitzero"`
	Language string `json:"l,omitzero"`

	ticket model.Ticket // for a locked link, so that only the first part needs the password
}

func (c cursor) encode() (string, error) {
	encoded, err := json.Marshal(c)
	return strings.TrimSuffix(base64.RawURLEncoding.EncodeToString(encoded)+beforeTicket+string(c.ticket), beforeTicket), err
}

func parseCursor(text string) (c cursor, err error) {
	place, ticket, _ := strings.Cut(strings.TrimSpace(text), beforeTicket)
	decoded, err := base64.RawURLEncoding.DecodeString(place)
	if err != nil || json.Unmarshal(decoded, &c) != nil || c.Version == "" {
		return cursor{}, base.ErrBadCursor
	}
	c.ticket = model.Ticket(ticket)
	return c, nil
}

package agents

import (
	"cmp"
	"encoding/base64"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// beforeTicket is what keeps a ticket out of a reply's compression.
const beforeTicket = ".ticket="

// cursor is where the next part of a message starts. A changed one can only move about in what its sender may read.
type cursor struct {
	selection
	Offset  int    `json:"o"` // in bytes
	Version string `json:"v"`

	ticket model.Ticket // for a locked link, so that only the first part needs the password
}

// selection is what the first call asked for.
type selection struct {
	Share    string `json:"s"` // a digest of its id
	From     string `json:"f,omitzero"`
	To       string `json:"t,omitzero"`
	Language string `json:"l,omitzero"`
}

// cursorFor returns the start, or where the arguments' cursor points.
func cursorFor(id base.ShareID, in readArguments) (cursor, error) {
	asked := selection{shortDigest(string(id)), textOf(in.From), textOf(in.To), in.Language}
	at, err := cursor{selection: asked}, error(nil)
	if in.Cursor != "" {
		at, err = parseCursor(in.Cursor)
	}
	switch {
	case err != nil:
		return cursor{}, err
	case len(at.From)+len(at.To)+len(at.Language) > maxSelectionBytes:
		return cursor{}, base.Invalid("from, to and lang", "must be at most %d bytes together", maxSelectionBytes)
	case at.selection != selection{asked.Share, cmp.Or(asked.From, at.From), cmp.Or(asked.To, at.To), cmp.Or(asked.Language, at.Language)}:
		return cursor{}, base.Invalid("cursor", "is for another link, from, to or lang; leave it out to start anew")
	}
	return at, nil
}

func textOf(value jsontext.Value) string {
	if text, err := jsontext.AppendUnquote(nil, value); err == nil || value.Kind() == 'n' {
		return string(text)
	}
	return string(value)
}

func shortDigest(parts ...string) string { return base.Digest(parts...)[:8] }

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

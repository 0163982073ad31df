package model

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"time"

	"sharelinks/shared/internal/base"
)

// Ticket stands for one caller on one share. It is signed with a key that is kept on the share, so
// there is no secret to manage. It proves only who asked: every check runs again at each use.
type Ticket string

// Purpose is what a visitor has come for, and the most that a ticket is good for.
type Purpose byte

// The purposes. They are written in tickets, so their values must never change.
const (
	ToRead   Purpose = 'r' // any read, media included, and reporting
	ToReport Purpose = 'p' // the progress route only
	ToPlay   Purpose = 'm' // the media routes only
	ToUnlock Purpose = 'u' // getting a ticket, which no ticket is good for
)

// TicketLifetime is how long a ticket works.
const TicketLifetime = 12 * time.Hour

const (
	ticketKeyBytes    = 32
	ticketHeaderBytes = 1 + 8 // purpose, expiry
)

// TicketClaims is what a ticket says.
type TicketClaims struct {
	Purpose Purpose
	Expires base.Time
	// Holder is a user's id. For an anonymous visitor it is empty, or a ViewKey's pseudonym.
	Holder string
}

// User is empty for an anonymous holder.
func (c TicketClaims) User() base.UserID {
	if !base.ValidID(c.Holder) {
		return ""
	}
	return base.UserID(c.Holder)
}

// ViewKey finds the view for which opening a share issued the ticket.
func (c TicketClaims) ViewKey() ViewKey { return ViewKey{c.Expires.Add(-TicketLifetime), c.Holder} }

// Sign makes a ticket that works on this share alone, until its lock changes.
func (c TicketClaims) Sign(share *Share) Ticket {
	payload := binary.BigEndian.AppendUint64([]byte{byte(c.Purpose)}, uint64(c.Expires)) //nolint:gosec // after 1970
	payload = append(payload, c.Holder...)
	return Ticket(base64.RawURLEncoding.EncodeToString(append(ticketSignature(share, payload), payload...)))
}

// VerifyTicket returns nil for a ticket that is absent, bad, lapsed or not good for this purpose.
func VerifyTicket(t Ticket, share *Share, purpose Purpose, now base.Time) *TicketClaims {
	signature, payload, ok := t.decode()
	if !ok || len(share.Lock.TicketKey) != ticketKeyBytes || !hmac.Equal(signature, ticketSignature(share, payload)) {
		return nil
	}
	claims := claimsIn(payload)
	if goodFor := purpose != ToUnlock && (claims.Purpose == purpose || claims.Purpose == ToRead); !goodFor || now >= claims.Expires {
		return nil
	}
	return &claims
}

// UnverifiedUser is whom a ticket claims to stand for. Use it only to choose what to read along with the share.
func UnverifiedUser(t Ticket) base.UserID {
	if _, payload, ok := t.decode(); ok {
		return claimsIn(payload).User()
	}
	return ""
}

func (t Ticket) decode() (signature, payload []byte, ok bool) {
	raw, err := base64.RawURLEncoding.Strict().DecodeString(string(t))
	if err != nil || len(raw) < sha256.Size+ticketHeaderBytes {
		return nil, nil, false
	}
	return raw[:sha256.Size], raw[sha256.Size:], true
}

func claimsIn(payload []byte) TicketClaims {
	expires := base.Time(binary.BigEndian.Uint64(payload[1:])) //nolint:gosec // trusted only if we signed it
	return TicketClaims{Purpose(payload[0]), expires, string(payload[ticketHeaderBytes:])}
}

func ticketSignature(share *Share, payload []byte) []byte {
	mac := hmac.New(sha256.New, share.Lock.TicketKey)
	mac.Write([]byte(share.ID + "/"))
	mac.Write(payload)
	return mac.Sum(nil)
}

// NewTicketKey returns a key that ends all of a share's tickets when it replaces the old one.
func NewTicketKey() []byte {
	key := make([]byte, ticketKeyBytes)
	_, _ = rand.Read(key) // it never fails
	return key
}

package sharing

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"time"
)

// Ticket stands for one caller on one share. It is signed with a key that is kept on the share, so
// there is no secret to manage. It proves only who asked: every check runs again at each use.
type Ticket string

// purpose is what a visitor has come for, and the most that a ticket is good for.
type purpose byte

const (
	reading   purpose = 'r' // any read, media included, and reporting
	reporting purpose = 'p' // the progress route only
	playing   purpose = 'm' // the media routes only
	unlocking purpose = 'u' // getting a ticket, which no ticket is good for
)

const (
	ticketLifetime    = 12 * time.Hour
	ticketKeyBytes    = 32
	ticketHeaderBytes = 1 + 8 // purpose, expiry
)

type ticketClaims struct {
	purpose purpose
	expires Time
	user    UserID // empty for an anonymous caller
	// holder is what the ticket says in the user's place, which may be a ViewKey's pseudonym.
	holder string
}

// viewKey is the view that a ticket from Open was issued for.
func (c ticketClaims) viewKey() ViewKey { return ViewKey{c.expires.Add(-ticketLifetime), c.holder} }

func newTicketKey() []byte {
	key := make([]byte, ticketKeyBytes)
	_, _ = rand.Read(key) // it never fails
	return key
}

func (c ticketClaims) sign(share *Share) Ticket {
	payload := binary.BigEndian.AppendUint64([]byte{byte(c.purpose)}, uint64(c.expires)) //nolint:gosec // after 1970
	payload = append(payload, c.holder...)
	return Ticket(base64.RawURLEncoding.EncodeToString(append(ticketSignature(share, payload), payload...)))
}

func (t Ticket) decode() (signature, payload []byte, ok bool) {
	raw, err := base64.RawURLEncoding.Strict().DecodeString(string(t))
	if err != nil || len(raw) < sha256.Size+ticketHeaderBytes {
		return nil, nil, false
	}
	return raw[:sha256.Size], raw[sha256.Size:], true
}

// claimedUser is unverified. It is good only for knowing what to read along with the share.
func (t Ticket) claimedUser() UserID {
	if _, payload, ok := t.decode(); ok {
		return userIn(string(payload[ticketHeaderBytes:]))
	}
	return ""
}

// userIn is empty for a pseudonym, which is no valid id.
func userIn(holder string) UserID {
	if !ValidID(holder) {
		return ""
	}
	return UserID(holder)
}

// verify returns nil for a ticket that is absent, bad, lapsed or not good for this use.
func (t Ticket) verify(share *Share, use purpose, now Time) *ticketClaims {
	signature, payload, ok := t.decode()
	if !ok || len(share.Lock.TicketKey) != ticketKeyBytes || !hmac.Equal(signature, ticketSignature(share, payload)) {
		return nil
	}
	holder := string(payload[ticketHeaderBytes:])
	claims := ticketClaims{
		purpose: purpose(payload[0]),
		expires: Time(binary.BigEndian.Uint64(payload[1:])), //nolint:gosec // we signed it
		user:    userIn(holder),
		holder:  holder,
	}
	if goodFor := use != unlocking && (claims.purpose == use || claims.purpose == reading); !goodFor || now >= claims.expires {
		return nil
	}
	return &claims
}

func ticketSignature(share *Share, payload []byte) []byte {
	mac := hmac.New(sha256.New, share.Lock.TicketKey)
	mac.Write([]byte(share.ID + "/"))
	mac.Write(payload)
	return mac.Sum(nil)
}

// mediaTicket is for players, which cannot send headers. A share that is open to everyone needs none.
func (in admission) mediaTicket(share *Share, now Time) Ticket {
	if share.Access == Public && !share.Lock.locked() {
		return ""
	}
	claims := ticketClaims{purpose: playing, expires: now.Add(ticketLifetime), holder: string(in.user)}
	if in.ticket != nil {
		claims.expires = min(claims.expires, in.ticket.expires)
	}
	return claims.sign(share)
}

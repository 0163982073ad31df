package access

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"time"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

const (
	// TicketLifetime is how long a ticket works.
	TicketLifetime = 12 * time.Hour
	// basisLifetime is how long a ticket can rest on the host's answer.
	basisLifetime = time.Hour
)

const (
	ticketHeaderBytes = 1 + 8 // purpose, expiry
	placeDigestBytes  = 8
)

// TicketClaims is what a ticket says.
type TicketClaims struct {
	Purpose model.Purpose
	// Expires also dates the ticket's view, so a Basis does not move it. End says when the ticket lapses.
	Expires base.Time
	// Holder is a user's id. For an anonymous visitor it is empty, or a ViewKey's pseudonym.
	Holder string
	// Basis is zero unless only the host's answer let the holder in.
	Basis TicketBasis
}

// TicketBasis is the host's word that a ticket's holder was in a place.
type TicketBasis struct {
	Place PlaceDigest
	// AskedAt is from just before the host was asked, so the answer knew of any earlier removal.
	AskedAt base.Time
}

// PlaceDigest tells one of a share's places from the others.
type PlaceDigest [placeDigestBytes]byte

// DigestOf is written in tickets, so it must never change.
func DigestOf(place model.Place) PlaceDigest {
	sum := sha256.Sum256([]byte(string(place.Type) + "/" + string(place.ID)))
	return PlaceDigest(sum[:placeDigestBytes])
}

// HasBasis reports whether the ticket rests on the host's answer.
func (c TicketClaims) HasBasis() bool { return c.Basis != TicketBasis{} }

// End is when the ticket lapses.
func (c TicketClaims) End() base.Time {
	if c.HasBasis() {
		return min(c.Expires, c.Basis.AskedAt.Add(basisLifetime))
	}
	return c.Expires
}

// User is empty for an anonymous holder.
func (c TicketClaims) User() base.UserID {
	if !base.ValidID(c.Holder) {
		return ""
	}
	return base.UserID(c.Holder)
}

// ViewKey finds the view for which opening a share issued the ticket.
func (c TicketClaims) ViewKey() model.ViewKey {
	return model.ViewKey{At: c.Expires.Add(-TicketLifetime), Holder: c.Holder}
}

// Sign makes a ticket that works on this share alone, until its lock changes.
func (c TicketClaims) Sign(share *model.Share) model.Ticket {
	payload := binary.BigEndian.AppendUint64([]byte{byte(c.Purpose)}, uint64(c.Expires)) //nolint:gosec // after 1970
	payload = append(payload, c.Holder...)
	return model.Ticket(base64.RawURLEncoding.EncodeToString(append(c.signature(share, payload), payload...)))
}

// VerifyTicket returns nil for a ticket that is absent, bad, lapsed or not good for this purpose.
func VerifyTicket(t model.Ticket, share *model.Share, purpose model.Purpose, now base.Time) *TicketClaims {
	signature, payload, ok := decodeTicket(t)
	if !ok || len(share.Lock.TicketKey) != model.TicketKeyBytes {
		return nil
	}
	claims := claimsIn(payload)
	if !hmac.Equal(signature, claims.signature(share, payload)) {
		if claims.Basis = basisIn(signature); !hmac.Equal(signature, claims.signature(share, payload)) {
			return nil
		}
	}
	if goodFor := purpose != model.ToUnlock && (claims.Purpose == purpose || claims.Purpose == model.ToRead); !goodFor || now >= claims.End() {
		return nil
	}
	return &claims
}

// UnverifiedUser is whom a ticket claims to stand for. Use it only to choose what to read along with the share,
// or to set a ticket aside.
func UnverifiedUser(t model.Ticket) base.UserID {
	if _, payload, ok := decodeTicket(t); ok {
		return claimsIn(payload).User()
	}
	return ""
}

func decodeTicket(t model.Ticket) (signature, payload []byte, ok bool) {
	raw, err := base64.RawURLEncoding.Strict().DecodeString(string(t))
	if err != nil || len(raw) < sha256.Size+ticketHeaderBytes {
		return nil, nil, false
	}
	return raw[:sha256.Size], raw[sha256.Size:], true
}

func claimsIn(payload []byte) TicketClaims {
	expires := base.Time(binary.BigEndian.Uint64(payload[1:])) //nolint:gosec // trusted only if we signed it
	return TicketClaims{Purpose: model.Purpose(payload[0]), Expires: expires, Holder: string(payload[ticketHeaderBytes:])}
}

func basisIn(signature []byte) TicketBasis {
	askedAt := base.Time(binary.BigEndian.Uint64(signature[placeDigestBytes:])) //nolint:gosec // trusted only if we signed it
	return TicketBasis{PlaceDigest(signature[:placeDigestBytes]), askedAt}
}

// signature is a MAC, or a basis and half of a MAC. So a basis makes no media URL longer, and a release that
// would not check it finds the signature bad.
func (c TicketClaims) signature(share *model.Share, payload []byte) []byte {
	separator, basis := "/", []byte(nil)
	if c.HasBasis() {
		separator, basis = "#", binary.BigEndian.AppendUint64(c.Basis.Place[:], uint64(c.Basis.AskedAt)) //nolint:gosec // after 1970
	}
	mac := hmac.New(sha256.New, share.Lock.TicketKey)
	mac.Write([]byte(string(share.ID) + separator))
	mac.Write(basis)
	mac.Write(payload)
	return mac.Sum(basis)[:sha256.Size]
}

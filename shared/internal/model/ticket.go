package model

import "crypto/rand"

// Ticket stands for one caller on one share. It is signed with a key that is kept on the share, so
// there is no secret to manage. It proves who asked, and at most one membership: every other check runs
// again at each use.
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

// TicketKeyBytes is the length of a key that signs tickets.
const TicketKeyBytes = 32

// NewTicketKey returns a key that ends all of a share's tickets when it replaces the old one.
func NewTicketKey() []byte {
	key := make([]byte, TicketKeyBytes)
	_, _ = rand.Read(key) // it never fails
	return key
}

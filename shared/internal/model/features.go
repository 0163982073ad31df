package model

import (
	"context"

	"sharelinks/shared/internal/base"
)

// StoreFeatures declares all that a store may offer beyond Store. Programs outside this module implement
// the interfaces of ports.go, so those cannot grow; a new feature is a field here, which is off when nil.
// store.Plug sets them beside Store, so wrapping that keeps them. Like the other ports that it sets, they go
// on using its table if Store is replaced, so a program with a store of its own must leave that plug out.
type StoreFeatures struct {
	Roster      EarlyRoster
	Cleaner     ContentCleaner
	Remote      Remote
	Memberships MembershipStore
	Transfer    TransferStore
}

// EarlyRoster saves a message's first share a round trip.
type EarlyRoster interface {
	// EnterInRoster does the first half of AddShare, so that it can run beside MarkShared. Given the context
	// that it returns, AddShare leaves that half out.
	EnterInRoster(ctx context.Context, share *Share) (context.Context, error)
}

// ContentCleaner is for a store that writes a long content before the message points at it.
type ContentCleaner interface {
	// DeleteErasedContent deletes whatever content an erased message still has. With none it writes nothing.
	DeleteErasedContent(ctx context.Context, id base.MessageID) error
}

// MembershipStore gives memberships with their versions and times.
type MembershipStore interface {
	// Memberships leaves out those that were never written.
	Memberships(ctx context.Context, keys []MembershipKey) (map[MembershipKey]*Membership, error)
	// SaveMembership replaces previous, which is nil for a new one, or returns ErrConflict.
	SaveMembership(ctx context.Context, previous *Membership, next Membership) error
}

// TransferStore serves the host's export, merge and sync. Each Save returns ErrConflict if the item is no longer previous.
type TransferStore interface {
	// Scan reads up to limit items of the whole table, in no useful order. A page that is not the last may be empty.
	Scan(ctx context.Context, after Position, limit int) (Page[ScannedItem], error)
	// ReservedFor names the share for which ReserveID took the id, or is empty.
	ReservedFor(ctx context.Context, id base.ShareID) (base.ShareID, error)
	// SaveMessageAs is SaveMessage for what was true at another time. The revision is raised if it is not above previous's.
	SaveMessageAs(ctx context.Context, previous *Message, next MessageRecord, write MessageWrite) error
	// EraseMessageBy is EraseMessage that notes the author, unless the message has one or none is given.
	EraseMessageBy(ctx context.Context, id base.MessageID, author base.UserID) error
	// SaveEpoch writes a message's epoch and its latest revoke-all, and leaves the relay nothing to do.
	SaveEpoch(ctx context.Context, previous, next *Message) error
	// SaveUser writes a user's status, its version and their revocations. Previous is nil for a new user.
	SaveUser(ctx context.Context, previous, next *User) error
	// SaveShare writes a share's access, lock, count, revocation and pending events.
	SaveShare(ctx context.Context, previous, next *Share) error
	// MergeView stores a view's record without counting it, or raises the time heard in the one that is stored.
	MergeView(ctx context.Context, id base.ShareID, view ViewRecord) (Outcome, error)
}

// Remote lets a function open its connections ahead of the first call.
type Remote interface {
	// URL is where the calls go, or "".
	URL() string
}

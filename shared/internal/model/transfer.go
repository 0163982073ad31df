package model

import (
	"context"

	"sharelinks/shared/internal/base"
)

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

// ScannedItem is what one item of the table holds, which may be nothing that is exported.
type ScannedItem struct {
	Position   Position
	Message    *Message
	Share      *Share
	User       *User
	Membership *Membership
	Groups     map[base.GroupID]*Group
	Policies   map[base.WorkspaceID]Policy
	// Views are records of the share ViewsOf.
	Views   []ViewRecord
	ViewsOf base.ShareID
}

// MessageWrite places one write of a message among the others.
type MessageWrite struct {
	Revision  int64     `json:"revision,omitzero"`
	WrittenAt base.Time `json:"written_at,omitzero"`
}

// Outcome is what an import, a merge or a sync made of one row.
type Outcome string

// The outcomes.
const (
	Created   Outcome = "created"
	Updated   Outcome = "updated"
	Removed   Outcome = "removed" // a membership was ended, or a message given a deleted status
	Revoked   Outcome = "revoked"
	Unchanged Outcome = "unchanged"
	// Skipped says that what is stored was left alone, although it may differ from the row.
	Skipped Outcome = "skipped"
	// Narrowed says that neither side was the later, and that what is now stored is stricter than the row.
	Narrowed Outcome = "narrowed"
	Rejected Outcome = "rejected"
)

// Result is a row's outcome, and any words that explain it.
type Result struct {
	Outcome Outcome `json:"outcome"`
	Message string  `json:"message,omitzero"`
}

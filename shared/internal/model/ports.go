package model

import (
	"context"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
)

// Store is the table. Reads are strongly consistent unless a method says that they come from an
// index. Every write is to one item, and is safe to repeat when its reply is lost.
type Store interface {
	// Read fetches the items in one round trip, leaving out those that do not exist.
	Read(ctx context.Context, keys Keys) (Records, error)
	// Content returns ErrConflict if the message was replaced after it was read. The result is shared:
	// callers must not change it.
	Content(ctx context.Context, message *Message) (*content.Content, error)
	// MemberOf says which of the places the user belongs to.
	MemberOf(ctx context.Context, user base.UserID, places []Place) (map[Place]bool, error)

	ShareStore
	ListStore
	DirectoryStore
	OutboxStore
}

// ShareStore makes, changes and ends shares.
type ShareStore interface {
	// MarkShared notes that a share is about to be made, and returns the message as it then is.
	MarkShared(ctx context.Context, id base.MessageID) (*Message, error)
	// AddShare enters the share in its message's roster and then writes it. ErrConflict: its id is taken.
	AddShare(ctx context.Context, share *Share) error
	// ReserveID keeps any share from being made under the id, on behalf of one that has another.
	// ErrConflict: the id is a share's, or is reserved for a different one.
	ReserveID(ctx context.Context, id, holder base.ShareID) error
	// SaveAccess writes the next revision of a share's access, lock and pending events. It keeps the
	// stored count of views left unless newViews. It returns the share as stored, or ErrConflict.
	SaveAccess(ctx context.Context, next *Share, newViews bool) (*Share, error)
	// KeepAccess moves only the revision, which fails any update that is still on its way. It returns the
	// share as stored, or ErrConflict.
	KeepAccess(ctx context.Context, share *Share) (*Share, error)
	// CountView is for a service with no ViewStore. ErrConflict: the share has changed or has no views left.
	CountView(ctx context.Context, share *Share, now base.Time) error
	// Revoke marks a share as revoked unless it is already, and returns it as stored.
	Revoke(ctx context.Context, id base.ShareID, event PendingEvent) (*Share, error)
	// EndEpoch revokes all of a message's shares, in the name of its RevokedAllBy. ErrConflict: the epoch
	// may have ended already.
	EndEpoch(ctx context.Context, message *Message, at base.Time) (*Message, error)
	// NoteRevokeAll moves RevokedAllAt and leaves the epoch. ErrConflict: the message was shared or revoked since.
	NoteRevokeAll(ctx context.Context, id base.MessageID, at base.Time) error

	WrongGuesses(ctx context.Context, id base.ShareID, from Address) (Guesses, error)
	// SaveWrongGuesses writes the next revision, or returns ErrConflict.
	SaveWrongGuesses(ctx context.Context, id base.ShareID, from Address, next Guesses, keepUntil base.Time) error
}

// ListStore finds shares.
type ListStore interface {
	// Roster lists every share that was or is being made of a message. The span may start after a
	// page's Next, a share's Position or a FirstPositionAt.
	Roster(ctx context.Context, id base.MessageID, span Span) (Page[RosterEntry], error)
	// IndexedShares gives an index's copies, which may be stale and hold only what listing depends on.
	IndexedShares(ctx context.Context, id base.MessageID, span Span) (Page[*Share], error)
	// CreatedBy lists a user's shares from an index.
	CreatedBy(ctx context.Context, user base.UserID, span Span) (Page[base.ShareID], error)
}

// DirectoryStore holds what the host platform pushes.
type DirectoryStore interface {
	// SaveMessage replaces previous, which is nil for a new message, or returns ErrConflict.
	SaveMessage(ctx context.Context, previous *Message, next MessageRecord) error
	// EraseMessage deletes a message's content for good, whether or not it was ever stored.
	EraseMessage(ctx context.Context, id base.MessageID) error
	// ChangeMembership ignores a change that is older than the stored one.
	ChangeMembership(ctx context.Context, change MembershipChange) error
	// SaveGroup writes the next revision, or returns ErrConflict.
	SaveGroup(ctx context.Context, id base.GroupID, next Group) error
}

// OutboxStore tracks the work that follows a write.
type OutboxStore interface {
	// OutboxShards says how many parts the outbox has.
	OutboxShards() int
	// Outbox lists from an index the items of one shard that are due by now, oldest first.
	Outbox(ctx context.Context, shard int, now base.Time, span Span) (Page[OutboxEntry], error)
	// ClearPending takes a share out of the outbox, unless it has changed since it was read.
	ClearPending(ctx context.Context, share *Share) error
	// Touch moves a message's last_updated_at forward, unless the same cause was the last to move it.
	Touch(ctx context.Context, id base.MessageID, cause EventID, now base.Time) error
	// NoteTouched sets Touched on a share that is still in the outbox.
	NoteTouched(ctx context.Context, id base.ShareID) error
	// SaveSweep writes the next revision of a message's revocations, sweep and due time, or returns
	// ErrConflict.
	SaveSweep(ctx context.Context, next *Message) error
}

// ControlStore writes what the host decides about users and workspaces. Store.Read reads it.
type ControlStore interface {
	// ChangeUser ignores a change that is older than the stored one.
	ChangeUser(ctx context.Context, id base.UserID, change UserChange) error
	// EndUserEpoch writes a user's next epoch, revocations and due time, or returns ErrConflict.
	EndUserEpoch(ctx context.Context, next *User) error
	// SaveUserSweep writes the next revision of a user's sweep and due time, or returns ErrConflict.
	SaveUserSweep(ctx context.Context, next *User) error
	// SavePolicies writes the next revision, or returns ErrConflict.
	SavePolicies(ctx context.Context, id PolicySetID, next PolicySet) error
	// NoteRevokeAllBy is NoteRevokeAll with a change of RevokedAllBy.
	NoteRevokeAllBy(ctx context.Context, id base.MessageID, at base.Time, actor base.UserID) error
}

// ViewStore counts views and keeps their records.
type ViewStore interface {
	// AddView counts a view and records it, or does neither. It writes to the share only for a limited
	// view or with the event of a first one. ErrConflict: read the share again.
	AddView(ctx context.Context, share *Share, view ViewRecord, first *PendingEvent) (CountedView, error)
	// LaterViews counts the views that the shares' own ViewCount leaves out.
	LaterViews(ctx context.Context, ids []base.ShareID) (map[base.ShareID]int64, error)
	// Views lists a share's records from a time on, newest first.
	Views(ctx context.Context, id base.ShareID, since base.Time, span Span) (Page[ViewRecord], error)
	// RaiseHeard ignores a figure that is not higher, and a view that has no record.
	RaiseHeard(ctx context.Context, id base.ShareID, view ViewKey, heardMS int64) error
}

// IdempotencyStore remembers what each user's keys were used for.
type IdempotencyStore interface {
	// IdempotencyRecord returns nil for a key that is unused or has lapsed.
	IdempotencyRecord(ctx context.Context, user base.UserID, key IdempotencyKey, now base.Time) (*IdempotencyRecord, error)
	// AddIdempotencyRecord returns ErrConflict if the key is in use.
	AddIdempotencyRecord(ctx context.Context, user base.UserID, key IdempotencyKey, record IdempotencyRecord, now base.Time) error
}

// MessageSource is the host, asked in the name of one user. Its refusals are the host's own.
type MessageSource interface {
	// Confirm succeeds if the user can read the message.
	Confirm(ctx context.Context, id base.MessageID) error
	// Fetch returns a message that the user can read, checked.
	Fetch(ctx context.Context, id base.MessageID) (MessageRecord, error)
}

// AnsweredError is a refusal from a MessageSource that still carries the host's answer: a message that
// is deleted, or one of which nothing can be shown.
type AnsweredError interface {
	error
	Answer() MessageRecord
}

// Media signs URLs for the media bucket.
type Media interface {
	SignDownload(ctx context.Context, download Download, now, until base.Time) (string, error)
	SignUpload(ctx context.Context, mimeType string, now, until base.Time) (Upload, error)
}

// Download is an object to sign a URL for.
type Download struct {
	Key      content.ObjectKey
	HeadOnly bool
	// Filename, when set, makes the browser save the object under that name.
	Filename string
	// MIMEType or, failing that, Extension says what the object is.
	MIMEType  string
	Extension string
}

// Upload is where the host can put a new object.
type Upload struct {
	Key content.ObjectKey `json:"s3_key"`
	URL string            `json:"url"`
}

// Publisher sends events to the host.
type Publisher interface {
	// Publish returns the ids of the events that were accepted, beside an error if any was not.
	Publish(ctx context.Context, events []Event) (map[EventID]bool, error)
}

package model

import (
	"cmp"

	"sharelinks/shared/internal/base"
)

// ViewID names a counted view.
type ViewID string

// ViewRecord is all that is kept of a counted view.
type ViewRecord struct {
	ID        ViewID      `json:"id"`
	At        base.Time   `json:"viewed_at"`
	Viewer    base.UserID `json:"viewer_id,omitzero"`
	HeardMS   int64       `json:"heard_ms"`
	KeepUntil base.Time   `json:"-"`
}

// ViewKey finds a view's record from what any release's ticket holds: a time and a holder.
type ViewKey struct {
	// At is the view's time, or just after it if the holder has another view in that millisecond.
	At base.Time
	// Holder is the viewer or, if they are anonymous, pseudonymMark and the view's id.
	Holder string
}

// pseudonymMark keeps a pseudonym from being taken for a user, whose id cannot hold a slash.
const pseudonymMark = "/"

// Key is the first key that the record may take.
func (v ViewRecord) Key() ViewKey {
	return ViewKey{v.At, cmp.Or(string(v.Viewer), pseudonymMark+string(v.ID))}
}

// Kept is false for a view that is only counted.
func (v ViewRecord) Kept() bool { return v.KeepUntil > v.At }

// Position is the key's place among a share's views. It names no user, since it goes into cursors.
func (k ViewKey) Position() Position { return PositionOf(k.At, base.Digest(k.Holder)) }

// CountedView is what counting a view leaves.
type CountedView struct {
	Key ViewKey
	// Share is as stored, and is set only for a first view.
	Share *Share
	// Setback says why the record has yet to be moved to an item of its own. It is listed all the same.
	Setback error
}

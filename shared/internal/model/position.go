package model

import (
	"fmt"
	"strconv"
	"strings"

	"sharelinks/shared/internal/base"
)

// Position is a place in an ordered list. Shares sort by time and then by id, so that those made in
// one millisecond keep their order from page to page.
type Position string

// Position returns the share's place among shares.
func (share *Share) Position() Position { return PositionOf(share.CreatedAt, string(share.ID)) }

// FirstPositionAt is before every other position of that time.
func FirstPositionAt(at base.Time) Position { return PositionOf(at, "") }

// PositionOf is the place of an item that was made at that time.
func PositionOf(at base.Time, id string) Position { return Position(fmt.Sprintf("%015d/%s", at, id)) }

// Split returns the time and the id that a share's position was made of.
func (p Position) Split() (base.Time, base.ShareID, bool) {
	digits, id, _ := strings.Cut(string(p), "/")
	at, err := strconv.ParseUint(digits, 10, 63)
	return base.Time(at), base.ShareID(id), err == nil && base.ValidShareID(base.ShareID(id))
}

// Span selects one page of an ordered list.
type Span struct {
	After       Position // empty for the first page
	OldestFirst bool
	Limit       int
}

// Page is one page of an ordered list. Next is empty on the last.
type Page[T any] struct {
	Items []T
	Next  Position
}

// RosterEntry says that a share was about to be made. It is written first, so the roster misses no
// share; an entry whose write went no further matches none.
type RosterEntry struct {
	ShareID   base.ShareID
	CreatedAt base.Time
	Epoch     Epoch
	// Sharer says whom to read along with a link. It is empty in entries that release ab567d8 wrote.
	Sharer base.UserID
}

// Period is an instant or a whole day. The zero value is unset.
type Period struct {
	Set         bool
	First, Last base.Time
}

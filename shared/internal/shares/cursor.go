package shares

import (
	"encoding/base64"
	"fmt"
	"strconv"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// Cursor is a place in a list. It holds a position and no user or share to list, so a changed or
// borrowed one can only move the caller about in the list that they may see.
type Cursor string

func cursorAt(position model.Position) Cursor {
	return Cursor(base64.RawURLEncoding.EncodeToString([]byte(position)))
}

func (c Cursor) position() (model.Position, error) {
	if c == "" {
		return "", nil
	}
	raw, err := base64.RawURLEncoding.DecodeString(string(c))
	at, id, ok := model.Position(raw).Split()
	if position := model.PositionOf(at, string(id)); err == nil && ok && position == model.Position(raw) {
		return position, nil
	}
	return "", base.ErrBadCursor
}

// bookmark is what a cursor holds in the list of a message's shares. Every page of that list gives the
// total, which is carried along because counting it takes as long as the list is.
type bookmark struct {
	after model.Position
	total int
}

func (b bookmark) cursor() Cursor { return cursorAt(model.Position(fmt.Sprint(b.total, "/", b.after))) }

func (c Cursor) bookmark() (bookmark, error) {
	if c == "" {
		return bookmark{}, nil
	}
	raw, _ := base64.RawURLEncoding.DecodeString(string(c)) // whatever is malformed gives another cursor
	digits, position, _ := strings.Cut(string(raw), "/")
	total, _ := strconv.ParseUint(digits, 10, 31)
	at, id, ok := model.Position(position).Split()
	if mark := (bookmark{model.PositionOf(at, string(id)), int(total)}); (ok || id == "") && mark.cursor() == c {
		return mark, nil
	}
	return bookmark{}, base.ErrBadCursor
}

// towards moves up to the millisecond of a share that was passed over. It stops short of the share
// itself, whose id the caller must not learn from a cursor.
func (b bookmark) towards(passed model.Position, oldestFirst bool) bookmark {
	at, _, _ := passed.Split()
	if oldestFirst {
		return bookmark{max(b.after, model.FirstPositionAt(at)), b.total}
	}
	return bookmark{min(b.after, model.FirstPositionAt(at+1)), b.total}
}

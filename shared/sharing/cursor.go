package sharing

import "encoding/base64"

// Cursor is a place in a list. It holds a position and no user or share to list, so a changed or
// borrowed one can only move the caller about in the list that they may see.
type Cursor string

func cursorAt(position Position) Cursor {
	return Cursor(base64.RawURLEncoding.EncodeToString([]byte(position)))
}

func (c Cursor) position() (Position, error) {
	if c == "" {
		return "", nil
	}
	raw, err := base64.RawURLEncoding.DecodeString(string(c))
	at, id, ok := Position(raw).Split()
	if position := positionOf(at, string(id)); err == nil && ok && position == Position(raw) {
		return position, nil
	}
	return "", Invalid("cursor", "must be the next_cursor of an earlier page, unchanged")
}

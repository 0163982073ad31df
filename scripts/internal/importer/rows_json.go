package importer

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// maxRowBytes is the most of one row that is held. Indentation and wrappers may shrink it to fit.
const maxRowBytes = 16 << 20

var byteOrderMark = []byte("\uFEFF")

// jsonReader cuts JSON Lines, one array, or indented objects in a row, into rows. A JSON parser would
// have to give up at a broken row. This finds the next: an object that starts a line, no further in
// than the row before it.
type jsonReader struct {
	text *bufio.Reader

	line, column int  // of the next byte
	lineHasText  bool // before the next byte
	rowColumn    int  // where the last object started
	seenObject   bool
	inArray      bool
	items        int
}

func (r *jsonReader) next() (row, error) {
	first, err := r.skipToRow()
	if errors.Is(err, io.EOF) && r.inArray {
		r.inArray = false
		return row{line: r.line, fault: errors.New("the array has no closing ]: the file may have been cut short")}, nil
	}
	if err != nil {
		return row{}, err
	}
	next := row{line: r.line}
	if r.inArray {
		r.items++
		next.item = r.items
	}
	if first == '{' {
		r.rowColumn, r.seenObject = r.column, true
		err = r.readObject(&next)
	} else {
		err = r.skipOtherText(&next)
	}
	if errors.Is(err, io.EOF) {
		if err = nil; r.inArray {
			next.fault, r.inArray = fmt.Errorf("%w; the rest of the array could not be read", next.fault), false
		}
	}
	return next, err
}

func (r *jsonReader) skipToRow() (byte, error) {
	for {
		if ahead, _ := r.text.Peek(len(byteOrderMark)); bytes.Equal(ahead, byteOrderMark) { // from files that were joined
			_, _ = r.text.Discard(len(ahead))
		}
		b, err := r.peek()
		switch {
		case err != nil:
			return 0, err
		case b == '[' && !r.inArray, b == ']' && r.inArray:
			r.inArray = !r.inArray
		case b != ',' && !isSpace(b):
			return b, nil
		}
		r.take(b)
	}
}

func (r *jsonReader) readObject(into *row) error {
	into.fault = errors.New("the row is not valid JSON: it has an unclosed quote or {")
	var nesting nesting
	var last byte
	spread := false // over many lines, perhaps with no indentation to tell its inner objects by
	for {
		b, err := r.peek()
		if err != nil || len(into.body) > 0 && r.startsRow(b) && (!spread || !strings.ContainsRune("[,:", rune(last))) {
			return err
		}
		r.take(b)
		spread = spread || b == '\n' && last == '{' && r.line == into.line+1
		if !isSpace(b) {
			last = b
		}
		if len(into.body) < maxRowBytes {
			into.body = append(into.body, b)
		}
		if nesting.step(b); nesting.depth == 0 {
			return r.closeObject(into)
		}
	}
}

// moreFields is what follows an object that a stray brace closed early.
var moreFields = regexp.MustCompile(`^(\s*,?\s*)(?:\}|"[^"\n]*"\s*:)`)

// closedEarly tells the rest of this row from a next row that has lost its {.
func (r *jsonReader) closedEarly(current *row) bool {
	ahead, _ := r.text.Peek(256)
	match := moreFields.FindSubmatch(ahead)
	if match == nil {
		return false
	}
	gap := match[1]
	lineBreak := bytes.LastIndexByte(gap, '\n')
	if lineBreak < 0 || r.line > current.line {
		return true
	}
	// A row that is whole on one line goes on below only after a comma that does not part an array's items.
	indent := len(gap) - lineBreak - 1
	return bytes.ContainsRune(gap, ',') && (!r.inArray || indent > r.rowColumn)
}

// closeObject does not let half a row pass for a whole one: the other half may hold its revocation.
func (r *jsonReader) closeObject(into *row) error {
	if r.closedEarly(into) {
		into.fault = errors.New("the row is not valid JSON: it has one } too many")
		_, err := r.skipBrokenText(r.startsRow)
		return err
	}
	if into.fault = nil; len(into.body) == maxRowBytes {
		into.fault = errTooLarge
	}
	return nil
}

// strayItem is a string or some bare words, up to the end of an array's item.
var strayItem = regexp.MustCompile(`^("(?:[^"\\\n]|\\.)*" *|[^"{}\[\],\n]+)[,\]\n]`)

// skipOtherText passes one stray item, such as null. Anything else may be the rest of a broken row,
// whose inner objects must not be taken for rows.
func (r *jsonReader) skipOtherText(into *row) error {
	into.fault = errors.New("the row is not a JSON object")
	ahead, _ := r.text.Peek(r.text.Size())
	if match := strayItem.FindSubmatch(ahead); match != nil && r.inArray {
		for _, b := range bytes.Clone(match[1]) {
			r.take(b)
		}
		return nil
	}
	lastLine, err := r.skipBrokenText(func(b byte) bool { return r.startsRow(b) || r.line > into.line && r.startsOtherText(b) })
	if lastLine > into.line {
		into.fault = fmt.Errorf("there is no row from here to line %d: a row is a JSON object", lastLine)
	}
	return err
}

func (r *jsonReader) skipBrokenText(endsAt func(byte) bool) (lastLine int, _ error) {
	for {
		b, err := r.peek()
		if err != nil || endsAt(b) {
			return lastLine, err
		}
		if !isSpace(b) {
			lastLine = r.line
		}
		r.take(b)
	}
}

func (r *jsonReader) startsRow(b byte) bool {
	return b == '{' && !r.lineHasText && (r.column <= r.rowColumn || !r.seenObject)
}

// startsOtherText finds a line that stands where a row would, and does not merely close the one above.
func (r *jsonReader) startsOtherText(b byte) bool {
	return !r.lineHasText && r.column <= r.rowColumn && !isSpace(b) && b != '}' && (b != ']' || r.inArray)
}

func (r *jsonReader) peek() (byte, error) {
	ahead, err := r.text.Peek(1)
	if err != nil {
		return 0, err
	}
	return ahead[0], nil
}

// take moves past the byte that was peeked at.
func (r *jsonReader) take(b byte) {
	_, _ = r.text.ReadByte()
	r.column, r.lineHasText = r.column+1, r.lineHasText || !isSpace(b)
	if b == '\n' {
		r.line, r.column, r.lineHasText = r.line+1, 0, false
	}
}

func isSpace(b byte) bool { return b == ' ' || b == '\t' || b == '\n' }

// nesting follows braces outside strings. They alone say where an object ends.
type nesting struct {
	depth             int
	inString, escaped bool
}

func (n *nesting) step(b byte) {
	switch escaped := n.escaped; {
	case b == '\n': // no string goes past its line
		n.inString, n.escaped = false, false
	case n.inString:
		n.inString, n.escaped = b != '"' || escaped, b == '\\' && !escaped
	case b == '"':
		n.inString = true
	case b == '{':
		n.depth++
	case b == '}':
		n.depth--
	}
}

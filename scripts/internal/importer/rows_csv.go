package importer

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
)

const (
	// maxTitleLines is how far down the header may be.
	maxTitleLines = 20
	// maxRecordLines is how far to look for the end of a quoted cell, before calling its quote a stray one.
	maxRecordLines = 50
)

var errNoHeader = errors.New("it is not JSON, and has no CSV header with the columns user_id, type, id and member")

// csvReader reads memberships as spreadsheets save them.
type csvReader struct {
	lines     *bufio.Scanner
	ahead     []string // lines that were read and not used
	line      int      // lines used
	separator rune
	header    *membershipHeader
}

func newCSVReader(text io.Reader) *csvReader {
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, maxRowBytes)
	// A line that a failed read has cut short could pass for a whole row.
	lines.Split(func(data []byte, atEnd bool) (int, []byte, error) {
		return bufio.ScanLines(data, atEnd && lines.Err() == nil)
	})
	return &csvReader{lines: lines}
}

func (r *csvReader) next() (row, error) {
	if r.header == nil {
		if err := r.findHeader(); err != nil {
			return row{}, err
		}
	}
	for r.lookAhead(1) {
		next := row{line: r.line + 1}
		cells, err := r.record()
		switch {
		case err != nil:
			next.fault = err
		case strings.Join(cells, "") == "", slices.Equal(cells, r.header.cells):
			continue
		default:
			next.body, next.fault = r.header.objectOf(cells)
			next.otherColumns = r.header.otherColumns(cells)
		}
		return next, nil
	}
	return row{}, cmp.Or(r.lines.Err(), io.EOF)
}

// findHeader passes any title above the header, and learns the separator from the header itself.
func (r *csvReader) findHeader() (err error) {
	for r.line < maxTitleLines && r.lookAhead(1) {
		line := r.use(1)
		for _, r.separator = range ",;\t|" {
			cells, _ := r.split(line) // a title need not be CSV
			if r.header, err = newMembershipHeader(cells); r.header != nil || err != nil {
				return err
			}
		}
	}
	return cmp.Or(r.lines.Err(), errNoHeader)
}

// record reads one line, or more if a quoted cell goes on. A stray quote spoils only its own line.
func (r *csvReader) record() ([]string, error) {
	for count := 1; count <= maxRecordLines && r.lookAhead(count); count++ {
		cells, err := r.split(strings.Join(r.ahead[:count], "\n"))
		if err == nil {
			r.use(count)
			return cells, nil
		}
		if !errors.Is(err, csv.ErrQuote) {
			break
		}
	}
	r.use(1)
	return nil, errors.New("the row has a stray or unclosed quote")
}

func (r *csvReader) split(record string) ([]string, error) {
	cells, err := r.parse(record, false)
	if errors.Is(err, csv.ErrBareQuote) { // people write ="007" and ObjectId("…") without quoting the cell
		if lazy, lazyErr := r.parse(record, true); lazyErr == nil && !slices.ContainsFunc(lazy, hasStrayQuote) {
			return lazy, nil
		}
	}
	return cells, err
}

func hasStrayQuote(cell string) bool {
	return strings.Contains(cell, `"`) && !textFormula.MatchString(cell) && !wrappedID.MatchString(cell)
}

func (r *csvReader) parse(record string, lazyQuotes bool) ([]string, error) {
	parser := csv.NewReader(strings.NewReader(record))
	parser.Comma, parser.TrimLeadingSpace, parser.LazyQuotes = r.separator, r.separator != '\t', lazyQuotes
	cells, err := parser.Read()
	if errors.Is(err, io.EOF) {
		return nil, nil
	}
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	return cells, err
}

func (r *csvReader) lookAhead(count int) bool {
	for len(r.ahead) < count && r.lines.Scan() {
		r.ahead = append(r.ahead, strings.TrimPrefix(r.lines.Text(), string(byteOrderMark)))
	}
	return len(r.ahead) >= count
}

func (r *csvReader) use(count int) (first string) {
	first, r.ahead, r.line = r.ahead[0], r.ahead[count:], r.line+count
	return first
}

package importer

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"iter"
	"regexp"

	"sharelinks/shared/lenient"
)

// row is one object of a JSON file, or one line of a CSV file written as such an object.
type row struct {
	line, item   int
	fileBytes    int64
	body         []byte
	otherColumns []byte // as one object
	fault        error  // why there is no body
}

var errTooLarge = errors.New("the row is over 4 MB, the most that the service takes")

// rowReader returns io.EOF after the last row. Any other error ends the reading too.
type rowReader interface{ next() (row, error) }

// jsonLine finds JSON below a first line of other text. A CSV cell would have its quotes doubled.
var jsonLine = regexp.MustCompile(`(?m)^[\s\[]*\{\s*"[^"\n]+"\s*:`)

// readRows tells the format from the text, since a file's name may say nothing.
func readRows(file io.Reader, mayBeCSV bool) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		counted := &countingReader{Reader: file}
		plain, err := decompressed(counted)
		if err != nil {
			yield(row{}, err)
			return
		}
		text := bufio.NewReader(&newlineReader{text: lenient.NewReader(plain)})
		var reader rowReader = &jsonReader{text: text, line: 1}
		start, err := text.Peek(text.Size()) // an error shows again when reading gets that far
		switch start = bytes.TrimSpace(start); {
		case len(start) == 0 && errors.Is(err, io.EOF):
			yield(row{}, errors.New("it is empty, as after an export that failed"))
			return
		case mayBeCSV && len(start) > 0 && start[0] != '{' && start[0] != '[' && !jsonLine.Match(start):
			reader = newCSVReader(text)
		}
		otherForm := formOf(start, reader)
		var copied copyDamage
		for {
			next, err := reader.next()
			if err == nil && otherForm != nil && !next.mayBeRow() {
				err = otherForm
			}
			otherForm, next.fault = nil, cmp.Or(copied.in(next), next.fault)
			next.fileBytes, counted.bytes = counted.bytes, 0
			if errors.Is(err, io.EOF) || !yield(next, err) || err != nil {
				return
			}
		}
	}
}

type countingReader struct {
	io.Reader
	bytes int64
}

func (c *countingReader) Read(buffer []byte) (int, error) {
	n, err := c.Reader.Read(buffer)
	c.bytes += int64(n)
	return n, err
}

// newlineReader ends every line with LF, whether it came with that, CRLF or CR.
type newlineReader struct {
	text    io.Reader
	afterCR bool
}

func (r *newlineReader) Read(buffer []byte) (int, error) {
	n, err := r.text.Read(buffer)
	kept := buffer[:0]
	for _, b := range buffer[:n] {
		if b == '\r' {
			kept = append(kept, '\n')
		} else if b != '\n' || !r.afterCR {
			kept = append(kept, b)
		}
		r.afterCR = b == '\r'
	}
	return len(kept), err
}

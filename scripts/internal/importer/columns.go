package importer

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/lenient"
	"sharelinks/shared/sharing"
)

// membershipHeader says which cell of a CSV row is which field.
type membershipHeader struct {
	cells   []string
	columns map[string]int
	ignored []int
}

// newMembershipHeader returns nil for cells that are no header.
func newMembershipHeader(cells []string) (*membershipHeader, error) {
	header := &membershipHeader{cells: cells, columns: map[string]int{}}
	var repeated string
	for i, cell := range cells {
		switch field := columnNamed(cell); {
		case field != "":
			if header.has(field) {
				repeated = field
			}
			header.columns[field] = i
		case cell != "":
			header.ignored = append(header.ignored, i)
		}
	}
	switch {
	case !header.has("user_id") || !header.has("type") || !header.has("id"):
		return nil, nil
	case repeated != "":
		return nil, fmt.Errorf("its header has two columns for %s", repeated)
	case !header.has("member") && len(header.ignored) > 0:
		// Another column may say who has left, so the rows cannot all be taken for members.
		return nil, errors.New("its header needs a column named member, with true or false in each row")
	}
	return header, nil
}

// columnNamed returns the field that a header's cell spells in any manner, or "".
func columnNamed(cell string) string {
	for field := range membershipShape.Fields {
		if cell != "_id" && bareName(cell) == bareName(field) { // _id is MongoDB's own, and no channel's
			return field
		}
	}
	return ""
}

func (h *membershipHeader) has(field string) bool {
	_, found := h.columns[field]
	return found
}

var zeroFraction = regexp.MustCompile(`[.,]00?$`) // three zeros might be thousands

// otherColumns are the cells of a row that will not be kept.
func (h *membershipHeader) otherColumns(cells []string) []byte {
	others := []byte("{")
	for i, column := range h.ignored {
		if i > 0 {
			others = append(others, ',')
		}
		others, _ = jsontext.AppendQuote(others, h.cells[column]) // what is not Unicode is replaced
		others, _ = jsontext.AppendQuote(append(others, ':'), cellAt(cells, column))
	}
	return append(others, '}')
}

func cellAt(cells []string, column int) string {
	if column >= len(cells) || cells[column] == `\N` { // which is how databases write null
		return ""
	}
	return cells[column]
}

func (h *membershipHeader) objectOf(cells []string) ([]byte, error) {
	if len(cells) > len(h.cells) && strings.Join(cells[len(h.cells):], "") != "" {
		return nil, fmt.Errorf("the row has %d cells, and the header %d", len(cells), len(h.cells))
	}
	for i, cell := range cells[:min(len(cells), len(h.cells))] {
		if cell != "" && h.cells[i] == "" && !h.has("member") { // it may say who has left
			return nil, fmt.Errorf("%q is in a column with no name, and there is no column named member", cell)
		}
	}
	values := map[string]string{"member": "true"}
	for _, field := range slices.Sorted(maps.Keys(h.columns)) {
		cell := cellAt(cells, h.columns[field])
		if !utf8.ValidString(cell) {
			return nil, fmt.Errorf("%s %q is not Unicode text: save the file as CSV UTF-8", field, cell)
		}
		if text := textFormula.FindStringSubmatch(cell); text != nil {
			cell = text[1]
		} else if cause := numberDamage(cell); cause != "" && lenient.IsID(membershipShape.Fields[field].Type) {
			return nil, fmt.Errorf("%s %q %s", field, cell, cause)
		}
		values[field] = cell
	}
	return membershipOf(values)
}

func membershipOf(values map[string]string) ([]byte, error) {
	member, understood := truthOf(values["member"])
	if !understood {
		return nil, fmt.Errorf("member must be true or false, not %q", values["member"])
	}
	change := sharing.MembershipChange{
		User: sharing.UserID(values["user_id"]), Place: sharing.Place{Type: sharing.PlaceType(values["type"]), ID: sharing.PlaceID(values["id"])}, Member: &member,
	}
	if text := values["version"]; text != "" {
		version, err := strconv.ParseInt(zeroFraction.ReplaceAllString(text, ""), 10, 64)
		if err != nil {
			return nil, fmt.Errorf("version must be a whole number with no separators, not %q", text)
		}
		change.Version = new(sharing.Version(version))
	}
	return json.Marshal(change)
}

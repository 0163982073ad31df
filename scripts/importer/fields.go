package importer

import (
	"fmt"
	"maps"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/lenient"
)

// fieldSpelt returns the known field that a name spells in any manner, or "".
func fieldSpelt(s lenient.Shape, name string) string {
	bare := bareName(name)
	for known, inner := range s.Fields {
		// _id is MongoDB's own, and no channel's. Other spellings of deleted_at matter only when they are set.
		if name != "_id" && known != "deleted_at" && !inner.Optional && bare == bareName(known) {
			return known
		}
	}
	return ""
}

// field is a value in a row, at a path with dots between its names.
type field struct {
	path  string
	value jsontext.Value
}

// visitUnknown visits the unknown fields at any depth, and refuses one that only respells a missing or null
// field. To drop revokedAt as the service would is to bring an ended link back to life.
func visitUnknown(s lenient.Shape, value jsontext.Value, prefix string, visit func(field)) error {
	for object := range entriesOf(value) {
		var fields map[string]jsontext.Value
		_ = json.Unmarshal(object, &fields) // a value of another type is left for the row's check to name
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			inner, isKnown := s.Fields[name]
			if !isKnown {
				if known := fieldSpelt(s, name); known != "" && (fields[known] == nil || fields[known].Kind() == 'n') {
					return fmt.Errorf("%q must be spelt %q", prefix+name, prefix+known)
				}
				visit(field{prefix + name, fields[name]})
			} else if inner.Fields != nil {
				if err := visitUnknown(inner, fields[name], prefix+name+".", visit); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

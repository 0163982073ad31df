package importer

import (
	"errors"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/lenient"
)

// plainJSON gives a row as the service takes it: compact, standard JSON without MongoDB's wrappers,
// whose ids are strings and whose flags are true or false.
func plainJSON(body []byte, shape lenient.Shape) ([]byte, error) {
	var standard jsontext.Value
	if err := lenient.Decode(body, &standard, lenient.DropUnknown); err != nil {
		// The decoder counts lines from the row's start, and calls the row a body.
		return nil, errors.New(strings.NewReplacer("body ", "the row ", " at line ", " at its line ").Replace(err.Error()))
	}
	// Like the service, take an escaped half of a character for U+FFFD.
	if err := standard.Format(jsontext.AllowInvalidUTF8(true)); err != nil {
		return nil, err
	}
	return shape.Plain(standard, retyped)
}

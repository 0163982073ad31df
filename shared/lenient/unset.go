package lenient

import (
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// IsUnset reports whether a flag or a time, such as deleted_at, says "no" or "never" in one of the ways that
// databases and their drivers write that. A value that it does not recognise counts as set.
func IsUnset(value jsontext.Value) bool {
	text := string(value)
	switch value.Kind() {
	case '"':
		if json.Unmarshal(value, &text) != nil {
			return false
		}
	case '[':
		return strings.TrimSpace(text[1:len(text)-1]) == ""
	case '{':
		return len(value) <= longestNull && holdsNothing(value)
	default:
	}
	switch text = strings.ToLower(strings.TrimSpace(text)); text {
	case "", "null", "none", "nan", "nat", `\n`, "false", "f", "no", "n", "0", "0.0", "\x00":
		return true
	}
	// The zero times of MySQL, of Go and .NET, and of Unix.
	return strings.HasPrefix(text, "0000-00-00") || strings.HasPrefix(text, "0001-01-01") || strings.HasPrefix(text, "1970-01-01")
}

// longestNull keeps a large object from being decoded for nothing.
const longestNull = 256

// holdsNothing recognises a null in a database driver's wrapper, such as {"seconds":0}, {"$date":null} or
// {"Time":"0001-01-01T00:00:00Z","Valid":false}.
func holdsNothing(object jsontext.Value) bool {
	var members map[string]jsontext.Value
	if json.Unmarshal(object, &members) != nil {
		return false
	}
	for _, value := range members {
		if !IsUnset(value) {
			return false
		}
	}
	return true
}

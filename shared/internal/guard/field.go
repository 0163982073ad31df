package guard

import (
	"iter"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/rawjson"
	"sharelinks/shared/lenient"
)

// field is a value in a row, at a path with dots between its names.
type field struct {
	path  string
	value jsontext.Value
}

func textField(path, text string) field {
	value, _ := jsontext.AppendQuote(nil, text) // what is not Unicode is replaced
	return field{path, value}
}

// opened parses a string that holds a JSON list or object, as a database's text column may. It returns any other value as it is.
func opened(value jsontext.Value) jsontext.Value {
	if value.Kind() == '"' {
		if inner := jsontext.Value(rawjson.Text(value)); isNested(inner) && inner.IsValid() {
			return inner
		}
	}
	return value
}

func isNested(value jsontext.Value) bool { return value.Kind() == '{' || value.Kind() == '[' }

// parts gives what is inside a list or an object, also one that is kept in a text column.
func (f field) parts() (inner iter.Seq[field], nested bool) {
	value := opened(f.value)
	return func(yield func(field) bool) {
		if plain := unboxed(value); plain.Kind() != '{' {
			for _, entry := range rawjson.Entries(plain) {
				if !yield(field{f.path, entry}) {
					return
				}
			}
			return
		}
		for name, member := range rawjson.Members(value) {
			if !yield(field{f.path + "." + name, member}) {
				return
			}
		}
	}, isNested(value)
}

var boxName = pattern(`(?i)^(value|bool|boolean|byte|int\d*|float64|string|time|data|n|s)$`)

// unboxed returns the value inside a database driver's wrapper: Go's {"Bool":false,"Valid":true}, Node's
// {"type":"Buffer","data":[0]}, DynamoDB's {"BOOL":false}, or MongoDB's. It returns any other value as it is.
func unboxed(box jsontext.Value) jsontext.Value {
	var boxed jsontext.Value
	null := false
	for name, value := range rawjson.Members(box) {
		switch {
		case boxed == nil && boxName(name):
			boxed = value
		case strings.EqualFold(name, "valid") && (value.Kind() == 't' || value.Kind() == 'f'):
			null = value.Kind() == 'f'
		case name != "type" || rawjson.Text(value) != "Buffer":
			return rawjson.Unwrapped(box)
		}
	}
	switch {
	case boxed != nil && !null:
		return boxed
	case boxed != nil && lenient.IsUnset(boxed):
		return jsontext.Value("null")
	}
	return box // "valid": false beside a real value may not be a wrapper at all
}

// sole takes a value out of its box, and out of a list of one, which is how MySQL's BIT arrives.
func sole(value jsontext.Value) jsontext.Value {
	value = unboxed(value)
	only := value
	for index, entry := range rawjson.Entries(value) {
		if only = entry; index > 0 {
			return value
		}
	}
	return only
}

// isBlank holds for a value that says neither yes nor no.
func isBlank(value jsontext.Value) bool {
	text := strings.TrimSpace(rawjson.Text(value))
	return text == "" || strings.EqualFold(text, "null")
}

// isOff is lenient.IsUnset plus "off", "never", and the words for false that spreadsheets write in other languages.
func isOff(value jsontext.Value) bool {
	switch strings.ToLower(strings.TrimSpace(rawjson.Text(value))) {
	case "off", "never", "falsch", "faux", "falso", "onwaar":
		return true
	}
	return lenient.IsUnset(value)
}

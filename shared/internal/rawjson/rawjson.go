// Package rawjson walks JSON without building a tree. It reads as far as it can, past repeated keys and
// broken characters, so that what a faulty body does say can still be found.
package rawjson

import (
	"bytes"
	"iter"

	"github.com/go-json-experiment/json/jsontext"
)

// NewDecoder returns a decoder that stops only at bad syntax. The values that it returns stay valid after later reads.
func NewDecoder(value jsontext.Value) *jsontext.Decoder {
	return jsontext.NewDecoder(bytes.NewBuffer(value), jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true))
}

// IsObject reports whether the value is one whole object.
func IsObject(value jsontext.Value) bool {
	return value.Kind() == '{' && value.IsValid(jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true))
}

// Members gives an object's members in order, and nothing for any other value.
func Members(object jsontext.Value) iter.Seq2[string, jsontext.Value] {
	return func(yield func(string, jsontext.Value) bool) {
		if object.Kind() != '{' || len(object) == len("{}") {
			return
		}
		decoder := NewDecoder(object)
		_, _ = decoder.ReadToken() // the brace
		for decoder.PeekKind() == '"' {
			name, _ := decoder.ReadValue() // the next read returns the same error
			if value, err := decoder.ReadValue(); err != nil || !yield(Text(name), value) {
				return
			}
		}
	}
}

// Member returns the first member of that name, or nil.
func Member(object jsontext.Value, name string) jsontext.Value {
	for found, value := range Members(object) {
		if found == name {
			return value
		}
	}
	return nil
}

// Entries gives a list's entries with their indexes, and any other value as itself with -1.
func Entries(value jsontext.Value) iter.Seq2[int, jsontext.Value] {
	return func(yield func(int, jsontext.Value) bool) {
		if value.Kind() != '[' {
			yield(-1, value)
			return
		}
		decoder := NewDecoder(value)
		_, _ = decoder.ReadToken() // the bracket
		for index := 0; decoder.PeekKind() != ']'; index++ {
			if entry, err := decoder.ReadValue(); err != nil || !yield(index, entry) {
				return
			}
		}
	}
}

// Text gives a string's text, and any other value's JSON.
func Text(value jsontext.Value) string {
	if value.Kind() != '"' {
		return string(value)
	}
	text, _ := jsontext.AppendUnquote(nil, value) // what is not Unicode is replaced
	return string(text)
}

// ID gives a string's text, or a whole number digit for digit. It gives false for any other value.
func ID(value jsontext.Value) (string, bool) {
	if kind := value.Kind(); kind == '"' || kind == '0' && !bytes.ContainsAny(value, ".eE") {
		return Text(value), true
	}
	return "", false
}

// IsNull holds for null, and for the nil of a member that is not there.
func IsNull(value jsontext.Value) bool { return value == nil || value.Kind() == 'n' }

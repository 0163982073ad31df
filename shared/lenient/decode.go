// Package lenient reads JSON as people send it. What has one clear meaning is accepted; what is
// ambiguous is refused with the field's name and what would be right.
package lenient

import (
	"bytes"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/rawjson"
)

// Unknown says what to do with a field that the target does not have.
type Unknown bool

// The choices.
const (
	RefuseUnknown Unknown = true
	DropUnknown   Unknown = false
)

const maxDepth = 32

// Decode reads a JSON object into a struct. An empty body is an empty object. Its errors are
// VALIDATION_FAILED.
func Decode(body []byte, into any, unknown Unknown) error {
	return decode(body, into, unknown, readValue)
}

// DecodeAdmitting is Decode that also calls admit with each object or string of a list as soon as it is read. It
// stops at the first *base.Error that admit returns.
func DecodeAdmitting(body []byte, into any, unknown Unknown, admit func(Entry) error) error {
	return decode(body, into, unknown, admitting(admit))
}

func decode(body []byte, into any, unknown Unknown, read func(*jsontext.Decoder, any) error) error {
	body, err := standardise(body)
	if err != nil || body == nil {
		return err
	}
	// JavaScript writes an emoji that was cut in half as a lone surrogate. A host's message is not refused for
	// that, since it may be the write that takes someone's access away.
	halfCharacters := jsontext.AllowInvalidUTF8(unknown == DropUnknown && utf8.Valid(body))
	err = json.Unmarshal(body, into, halfCharacters,
		json.RejectUnknownMembers(bool(unknown)), json.WithUnmarshalers(json.UnmarshalFromFunc(read)))
	return explain(err, body)
}

// standardise converts a body to UTF-8 without trailing commas, and checks its depth. It returns nil for an empty body.
func standardise(body []byte) ([]byte, error) {
	body, err := toUTF8(body)
	if err != nil {
		return nil, err
	}
	switch trimmed := bytes.TrimSpace(body); {
	case len(trimmed) == 0:
		return nil, nil
	case trimmed[0] != '{':
		return nil, base.Invalid("body", `must be a JSON object, such as {"name": "value"}`)
	}
	body, depth := rawjson.Tidy(body)
	if depth > maxDepth {
		return nil, base.Invalid("body", "must be nested at most %d levels deep", maxDepth)
	}
	return body, nil
}

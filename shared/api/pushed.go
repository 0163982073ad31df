package api

import (
	"strings"

	"sharelinks/shared/internal/forms"
	"sharelinks/shared/lenient"
	"sharelinks/shared/sharing"
)

// MessageReader reads a message as a push does. It calls nobody, so the importer's dry run gets the
// route's own answers.
type MessageReader struct {
	MediaURLPrefixes []string
	// AnyMediaURL takes every URL for an object's, for a program that does not know the prefixes.
	AnyMediaURL bool
}

// Read gives the message that a body would store under the id and the fields that it would ignore, or
// the route's refusal.
func (m MessageReader) Read(id sharing.MessageID, body []byte) (sharing.MessageRecord, []string, error) {
	head, _ := forms.HeadOf(body) // reading it finds the same fault, or an earlier one
	message, err := m.read(id, head, body, false)
	// What was accepted while only our own names were read stays accepted, however much the others hold.
	if err != nil && !head.Wrapped && sharing.ErrorOf(err).Code == sharing.CodePayloadTooLarge {
		if plain, plainErr := m.read(id, head, body, true); plainErr == nil {
			message, err = plain, nil
		}
	}
	if err != nil {
		return sharing.MessageRecord{}, nil, err
	}
	return message.MessageRecord, message.Ignored(body), nil
}

func (m MessageReader) read(id sharing.MessageID, head forms.Head, body []byte, ownNamesOnly bool) (forms.Message, error) {
	reader := forms.Reader{Prefixes: m.MediaURLPrefixes, AnyURL: m.AnyMediaURL, Admit: (&entryCheck{ofMessage: true}).admit, OwnNamesOnly: ownNamesOnly}
	message, err := reader.Read(id, head, body)
	if err != nil {
		return message, err
	}
	return message, checkServable(message.MessageRecord)
}

// DescribeMessage gives the id by which a body names its message, if any, and the fields that its form has.
func DescribeMessage(body []byte) (sharing.MessageID, lenient.Shape) {
	head, _ := forms.HeadOf(body) // Read reports what is wrong with it
	return first(head.IDs), head.Shape()
}

func (r *Request) messageReader() MessageReader {
	return MessageReader{MediaURLPrefixes: r.Settings.MediaURLPrefixes}
}

// pushReply is the message as stored, and what of the body was not.
type pushReply struct {
	sharing.MessageRecord
	Ignored []string `json:"ignored_fields,omitempty"`
}

// onlyIfHere holds for If-Match: *. Any other value is passed over, since no reply has an ETag.
func (r *Request) onlyIfHere() bool {
	value, _, _ := strings.Cut(r.Header("if-match"), ",")
	return strings.Trim(value, " \t\"") == "*"
}

package api

import (
	"cmp"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/forms"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/lenient"
)

// MessageReader parses and validates a message as a push does. It makes no calls, so the importer's dry run can
// use it to get the same result as the route.
type MessageReader struct {
	MediaURLPrefixes []string
	// AnyMediaURL treats every media URL as naming an object in the bucket. It is for a program that does not know the prefixes.
	AnyMediaURL bool
}

// Read gives the message that a body would store under the id and the fields that it would ignore, or
// the route's refusal.
func (m MessageReader) Read(id base.MessageID, body []byte) (model.MessageRecord, []string, error) {
	pushed, err := m.readPush(id, body)
	return pushed.MessageRecord, pushed.Ignored, err
}

func (m MessageReader) readPush(id base.MessageID, body []byte) (pushReply, error) {
	head := forms.HeadOf(body)
	message, err := m.read(id, head, body)
	// A body that release ab567d8 accepted must stay accepted. If the fields that it ignored make the message too
	// large, read the body again without them.
	if err != nil && !head.Wrapped && base.ErrorOf(err).Code == base.CodePayloadTooLarge {
		if plain, plainErr := m.readWhole(id, head, body, true); plainErr == nil {
			message, err = plain, nil
		}
	}
	if err != nil {
		return pushReply{}, err
	}
	return pushReply{message.MessageRecord, head.DeletionField, message.Ignored(body)}, nil
}

// read accepts a deletion even if the rest of its body is invalid, since a refusal would leave the message's links open.
func (m MessageReader) read(id base.MessageID, head forms.Head, body []byte) (forms.Message, error) {
	message, err := m.readWhole(id, head, body, false)
	if err != nil && head.Deleted() {
		return head.Deletion(id)
	}
	return message, err
}

func (m MessageReader) readWhole(id base.MessageID, head forms.Head, body []byte, ownNamesOnly bool) (forms.Message, error) {
	reader := forms.Reader{
		Prefixes: m.MediaURLPrefixes, AnyURL: m.AnyMediaURL, Admit: (&entryCheck{ofMessage: true}).admit, OwnNamesOnly: ownNamesOnly,
	}
	message, err := reader.Read(id, head, body)
	if err != nil {
		return message, err
	}
	return message, checkServable(message.MessageRecord)
}

// DescribeMessage gives the id by which a body names its message, if any, and the fields that its form has.
func DescribeMessage(body []byte) (base.MessageID, lenient.Shape) {
	head := forms.HeadOf(body)
	return first(head.IDs), head.Shape()
}

func (r *Request) messageReader() MessageReader {
	return MessageReader{MediaURLPrefixes: r.Settings.MediaURLPrefixes}
}

// pushReply is the message as stored, with the field that marked it as deleted and the fields that were ignored.
type pushReply struct {
	model.MessageRecord
	DeletionField string   `json:"deletion_field,omitempty"`
	Ignored       []string `json:"ignored_fields,omitempty"`
}

// pushedMessage takes a deletion even from a body that is over the route's limit.
func (r *Request) pushedMessage() (pushReply, error) {
	body, err := r.wholeBody()
	if err = cmp.Or(err, r.checkSize(body)); err != nil && !forms.HeadOf(body).Deleted() {
		return pushReply{}, err
	}
	return r.messageReader().readPush(r.messageID(), body)
}

// unknownAuthor is shown as the creator_id of a message that the host has only ever sent as a deletion, with no author.
const unknownAuthor = "(unknown)"

func asShown(message model.MessageRecord, err error) (model.MessageRecord, error) {
	message.Author = cmp.Or(message.Author, unknownAuthor)
	return message, err
}

// onlyIfStored holds for If-Match: *. Any other value is passed over, since no reply has an ETag.
func (r *Request) onlyIfStored() bool {
	value, _, _ := strings.Cut(r.Header("if-match"), ",")
	return strings.Trim(value, " \t\"") == "*"
}

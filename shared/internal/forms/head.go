package forms

import (
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/lenient"
	"sharelinks/shared/sharing"
)

// Head is what can be told of a body without reading its content.
type Head struct {
	// IDs are what it calls itself: its message_id, or else its _id and its id.
	IDs []sharing.MessageID
	// Named holds if it has any of those fields, even one that holds no id.
	Named     bool
	HasAuthor bool
	Deleted   bool
	// Wrapped says that the message is inside {"message": …}.
	Wrapped bool
}

type headFields struct {
	ID        lenient.Optional[jsontext.Value] `json:"message_id"`
	MongoID   lenient.Optional[jsontext.Value] `json:"_id"`
	OtherID   lenient.Optional[jsontext.Value] `json:"id"`
	Author    lenient.Optional[jsontext.Value] `json:"creator_id"`
	Status    lenient.Optional[sharing.Status] `json:"status"`
	DeletedAt lenient.Optional[jsontext.Value] `json:"deleted_at"`
}

// HeadOf fails only for a body that is no JSON object. It then gives what came before the fault.
func HeadOf(body []byte) (Head, error) {
	var outer struct {
		headFields
		Inner lenient.Optional[headFields] `json:"message"`
	}
	err := lenient.Decode(body, &outer, lenient.DropUnknown)
	// Beside a creator_id, "message" is one more field of a bare message.
	fields, head := outer.headFields, Head{Wrapped: !sent(outer.Author) && sent(outer.Inner)}
	if head.Wrapped {
		fields = outer.Inner.Value
	}
	head.HasAuthor = filled(fields.Author)
	// deleted_at is never read as a time: to refuse its form would leave the message's links open.
	head.Deleted = fields.Status.Value.IsDeleted() || !lenient.IsUnset(fields.DeletedAt.Value)
	names := []lenient.Optional[jsontext.Value]{fields.MongoID, fields.OtherID}
	if filled(fields.ID) {
		names = append(names[:0], fields.ID)
	}
	for _, name := range names {
		if id, ok := lenient.ReadID(name.Value); ok && id != "" {
			head.IDs = append(head.IDs, sharing.MessageID(id))
		}
		head.Named = head.Named || filled(name)
	}
	return head, err
}

func sent[T any](field lenient.Optional[T]) bool { return field.Path != "" }

func filled(field lenient.Optional[jsontext.Value]) bool {
	return sent(field) && string(field.Value) != `""`
}

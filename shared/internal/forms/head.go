package forms

import (
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/guard"
	"sharelinks/shared/internal/rawjson"
	"sharelinks/shared/lenient"
)

// Head is the identity of a message and what it says about access. It can be read even from a body that is otherwise invalid.
type Head struct {
	guard.Findings
	// IDs are the ids that the body gives: its message_id, or else its _id and its id.
	IDs []base.MessageID
	// Named reports whether any of those fields is filled, even with something that is not an id.
	Named     bool
	HasAuthor bool
	// Wrapped says that the message is inside {"message": …}.
	Wrapped bool

	body   jsontext.Value // as UTF-8, without trailing commas
	fields headFields
}

type headFields struct {
	id, mongoID, otherID, author, status, deletedAt, updatedAt, otherUpdate jsontext.Value
	// These may hold a deleted part.
	texts, recordings, attachments, audio jsontext.Value

	inner jsontext.Value
}

func headFieldsOf(object jsontext.Value) (f headFields) {
	places := map[string]*jsontext.Value{
		"message_id": &f.id, "_id": &f.mongoID, "id": &f.otherID, "creator_id": &f.author, "status": &f.status,
		"last_updated_at": &f.updatedAt, "updated_at": &f.otherUpdate, "deleted_at": &f.deletedAt, "message": &f.inner,
		"text_models": &f.texts, "audio_models": &f.recordings, "attachments": &f.attachments, "audio": &f.audio,
	}
	for name, value := range rawjson.Members(object) {
		if place := places[name]; place != nil && !rawjson.IsNull(value) {
			*place = rawjson.Unwrapped(value)
		}
	}
	return f
}

// HeadOf reads as much of a body as is JSON.
func HeadOf(body []byte) Head {
	standard := guard.Standard(body)
	fields := headFieldsOf(standard)
	// Beside a creator_id, "message" is one more field of a bare message.
	wrapped := fields.author == nil && fields.inner.Kind() == '{'
	if wrapped {
		fields = headFieldsOf(fields.inner)
	}
	head := Head{Findings: guard.OfMessage(standard, wrapped), HasAuthor: filled(fields.author), Wrapped: wrapped, body: standard, fields: fields}
	names := []jsontext.Value{fields.mongoID, fields.otherID}
	if filled(fields.id) {
		names = append(names[:0], fields.id)
	}
	for _, name := range names {
		if id, ok := lenient.ReadID(name); ok && id != "" {
			head.IDs = append(head.IDs, base.MessageID(id))
		}
		head.Named = head.Named || filled(name)
	}
	return head
}

// IsObject reports whether the body is one whole JSON object.
func (h Head) IsObject() bool { return rawjson.IsObject(h.body) }

func sent[T any](field lenient.Optional[T]) bool { return field.Path != "" }

func filled(value jsontext.Value) bool {
	return value != nil && string(value) != `""` && string(value) != "[]"
}

package forms

import (
	"fmt"

	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/guard"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/rawjson"
	"sharelinks/shared/lenient"
)

// Deleted reports whether any field marks the message as deleted.
func (h Head) Deleted() bool { return h.DeletionField != "" }

// deletedStatus returns the host's own status, such as account-deleted, if that means deleted and deleted_at is
// unset. Otherwise it returns model.Deleted.
func (h Head) deletedStatus() model.Status {
	status := model.Status(rawjson.Text(h.fields.status))
	if h.fields.status.Kind() == '"' && status.IsDeleted() && lenient.IsUnset(h.fields.deletedAt) {
		return status
	}
	return model.Deleted
}

// Deletion builds a minimal deleted message from a body that cannot be read whole, so that its links still close.
// It keeps the author, the version and the update time if they can be read.
func (h Head) Deletion(id base.MessageID) (Message, error) {
	record := model.MessageRecord{ID: id, Status: h.deletedStatus(), Version: h.Version}
	kept := lenient.Shape{Fields: map[string]lenient.Shape{}}
	if author, ok := lenient.ReadID(h.fields.author); ok && base.ValidID(author) {
		record.Author, kept.Fields["creator_id"] = base.UserID(author), lenient.Shape{}
	}
	for name, date := range map[string]jsontext.Value{"last_updated_at": h.fields.updatedAt, "updated_at": h.fields.otherUpdate} {
		if at, err := lenient.ParseTime(rawjson.Text(date)); err == nil {
			record.UpdatedAt, kept.Fields[name] = max(at, record.UpdatedAt), lenient.Shape{}
		}
	}
	if h.Wrapped {
		kept = lenient.Shape{Fields: map[string]lenient.Shape{"message": kept}}
	}
	err := record.Check()
	return Message{MessageRecord: record, head: h, shape: kept}, err
}

// deletedParts has the paths of the texts, recordings and attachments that are marked as deleted.
func (h Head) deletedParts() map[string]bool {
	paths := map[string]bool{}
	for name, parts := range map[string]jsontext.Value{
		"text_models": h.fields.texts, "audio_models": h.fields.recordings, "attachments": h.fields.attachments, "audio": h.fields.audio,
	} {
		kept := map[string][]string{"attachments": {"type", "status"}, "text_models": {"type"}}[name]
		if h.Wrapped {
			name = "message." + name
		}
		for index, part := range rawjson.Entries(parts) {
			switch {
			case !guard.IsDeleted(part, kept...):
			case index < 0:
				paths[name] = true
			default:
				paths[fmt.Sprintf("%s[%d]", name, index)] = true
			}
		}
	}
	return paths
}

// leaveOutDeleted reports whether a list entry is marked as deleted. If so it flags or empties the entry, and notes its path.
func (r *reading) leaveOutDeleted(entry lenient.Entry) bool {
	if len(r.marked) == 0 || !r.marked[entry.Path()] {
		return false
	}
	switch value := entry.Value.(type) {
	case *audioModel:
		value.deleted = true
	case *attachment:
		value.deleted = true
	case *content.TextModel:
		*value = content.TextModel{Type: value.Type}
	}
	r.DeletedParts = append(r.DeletedParts, entry.Path())
	return true
}

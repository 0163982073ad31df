package fetch

import (
	"errors"
	"slices"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/forms"
	"sharelinks/shared/internal/model"
)

// answered is a model.AnsweredError: a refusal that carries the host's message, so that the caller can still store
// a deletion or use a blank carrier.
type answered struct {
	error
	answer model.MessageRecord
}

func (a answered) Unwrap() error               { return a.error }
func (a answered) Answer() model.MessageRecord { return a.answer }

// messageIn parses the host's reply. An invalid message is reported as not shareable, since a retry would get the same one.
func (s Source) messageIn(id base.MessageID, head forms.Head, body []byte) (none model.MessageRecord, err error) {
	if !head.HasAuthor && !head.Deleted() {
		return none, base.NotShareable("it has no creator_id")
	}
	message, err := s.Read(id, head, body)
	if err == nil {
		err = message.NoRecordingErr
	}
	if err != nil {
		return none, notShareable(err)
	}
	ignored := message.Ignored(body)
	s.NoteIgnored(ignored)
	if emptied := head.Deleted() || len(message.DeletedParts) > 0; !emptied && len(ignored) > 0 && isBlank(message.Content) {
		cause := "it has no text, recording or attachment under a name that is read, and these fields were dropped: " + strings.Join(ignored, ", ")
		return none, answered{base.NotShareable(cause), message.MessageRecord}
	}
	return message.MessageRecord, nil
}

func notShareable(err error) error {
	if refusal, ok := errors.AsType[*base.Error](err); ok && !refusal.IsFault() {
		return base.NotShareable(strings.TrimSuffix(refusal.Message, "."))
	}
	return failed(err)
}

func isBlank(message content.Content) bool {
	written := func(text content.TextModel) bool {
		return strings.TrimSpace(text.Value) != "" || len(text.Timecodes) > 0
	}
	return strings.TrimSpace(message.Text) == "" && !slices.ContainsFunc(message.TextModels, written) &&
		len(message.AudioModels)+len(message.Attachments) == 0
}

// Package forms reads a message as hosts write it: under our own names or those of Carbon Voice's API,
// bare or inside {"message": …}. Pushes, the importer and fetches all come through here.
package forms

import (
	"cmp"
	"slices"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/lenient"
)

// Reader turns a JSON body into a validated Message.
type Reader struct {
	// Prefixes start the URLs that stand for objects in the media bucket. Each ends in a slash.
	Prefixes []string
	// AnyURL treats the URL of every recording and file as naming an object in the bucket, whatever its prefix.
	AnyURL bool
	// Admit sees each entry of a list, in our own form, as soon as it is read.
	Admit func(lenient.Entry) error
	// OwnNamesOnly ignores the fields that release ab567d8 ignored, except those that affect access.
	OwnNamesOnly bool
}

// Message is a checked message, and what became of the rest of its body.
type Message struct {
	model.MessageRecord
	// NoRecordingErr is set if the body had recordings and none names an object in the bucket. A fetch refuses
	// such a message. A push does so only if they were in audio_models.
	NoRecordingErr error
	// DeletedParts names the texts, recordings and attachments that were left out for being marked as deleted.
	DeletedParts []string

	head  Head
	shape lenient.Shape
	taken map[string]bool
	// leftOut has the paths of the recordings and files that were dropped, followed by those of dropped timecodes.
	leftOut []string
}

const maxIgnored = 50

// Ignored returns the paths of the first fields of the body that were not kept. Media come first, so that
// no number of other fields can hide them.
func (m Message) Ignored(body []byte) []string {
	first := slices.Concat(m.leftOut, m.DeletedParts)
	others := slices.DeleteFunc(m.shape.Dropped(body, m.taken, maxIgnored), func(path string) bool {
		return m.head.Read[path] || slices.Contains(first, path)
	})
	paths := slices.Concat(first, others)
	return paths[:min(len(paths), maxIgnored)]
}

// reading is the state of one call to Read.
type reading struct {
	Reader
	Message
	unnamed int             // recordings so far
	marked  map[string]bool // the paths of deleted parts
}

// Read gives the message that a body with that head would store under the id.
func (reader Reader) Read(id base.MessageID, head Head, body []byte) (Message, error) {
	r := &reading{Reader: reader, Message: Message{head: head, shape: head.Shape(), taken: map[string]bool{}}, marked: head.deletedParts()}
	if plain, err := r.shape.Plain(body, nil); err == nil { // decoding finds the same fault, or an earlier one
		body = plain
	}
	var form wrapped
	var into any = &form.Message
	if head.Wrapped {
		into = &form
	}
	if err := lenient.DecodeAdmitting(body, into, lenient.DropUnknown, r.admit); err != nil {
		return Message{}, err
	}
	if head.Fault != nil {
		return Message{}, head.Fault.Refusal()
	}
	m := &form.Message
	if r.marked[m.Audio.Path] {
		r.DeletedParts, m.Audio = append(r.DeletedParts, m.Audio.Path), lenient.Optional[recording]{}
	}
	r.MessageRecord = m.MessageRecord
	r.ID = id
	r.readAccess(m)
	r.readHeading(m, form.Creator)
	if err := r.readMedia(m); err != nil {
		return Message{}, err
	}
	r.readTexts(m)
	err := r.checkAndMend(m)
	return r.Message, err
}

// take returns the first value that is not empty, and notes that the fields up to it were read.
func take[T comparable](r *reading, fields ...lenient.Optional[T]) (value T) {
	for _, field := range fields {
		if found := read(r, field); found != value {
			return found
		}
	}
	return value
}

func read[T any](r *reading, field lenient.Optional[T]) (value T) {
	if r.OwnNamesOnly || !sent(field) {
		return value
	}
	r.taken[field.Path] = true
	return field.Value
}

// when returns the field if its value passes the test, and otherwise an unsent one.
func when[T any](field lenient.Optional[T], fits func(T) bool) lenient.Optional[T] {
	if !fits(field.Value) {
		return lenient.Optional[T]{}
	}
	return field
}

func takeID[ID ~string](r *reading, fields ...lenient.Optional[ID]) ID {
	for i, field := range fields {
		fields[i] = when(field, func(id ID) bool { return id == "" || base.ValidID(id) })
	}
	return take(r, fields...)
}

// own returns the field under our own name if it was sent, even empty. Otherwise it reads the alternative names.
func own[T any](ours *T, others func() T) T {
	if ours != nil {
		return *ours
	}
	return others()
}

func listOf[ID ~string](id ID) []ID {
	if id == "" {
		return nil
	}
	return []ID{id}
}

// readAccess reads the fields that affect access under all their names, even with OwnNamesOnly.
func (r *reading) readAccess(m *message) {
	allNames := &reading{Message: Message{taken: r.taken}}
	if r.head.Deleted() {
		r.Status = r.head.deletedStatus()
	}
	if r.Channels == nil {
		r.Channels = listOf(takeID(allNames, m.Conversation, m.Channel))
	}
	r.Workspaces, r.Version = append(r.Workspaces, r.head.Workspaces...), cmp.Or(r.Version, r.head.Version)
	r.ShareableBy = r.head.ShareableBy
	if r.UpdatedAt == 0 {
		r.UpdatedAt = take(allNames, m.OtherUpdate)
	}
}

func (r *reading) readHeading(m *message, beside lenient.Optional[creator]) {
	isItself := func(id base.MessageID) bool { return id == r.ID }
	read(r, when(m.MongoID, isItself))
	read(r, when(m.OtherID, isItself))
	r.ParentID = own(m.ParentID, func() base.MessageID {
		if thread := takeID(r, m.Thread); thread != r.ID && thread != m.OtherID.Value {
			return thread
		}
		return ""
	})
	if r.AuthorName = read(r, m.AuthorName); !sent(m.AuthorName) {
		r.AuthorName = take(r, read(r, beside).FullName, read(r, m.Creator).FullName)
	}
}

func (r *reading) readTexts(m *message) {
	r.Text = own(m.Text, func() string { return "" })
	if r.TextModels != nil {
		return
	}
	v6 := read(r, m.V6)
	recording, _ := r.MainAudio()
	language := take(r, v6.Language, m.Language)
	if m.Text == nil {
		transcript := content.TextModel{
			Type: content.TranscriptText, AudioID: recording.ID, Language: language,
			Value: take(r, v6.Transcript, m.Transcript, m.TranscriptTxt), Timecodes: read(r, v6.Timecodes),
		}
		if len(transcript.Timecodes) == 0 {
			transcript.Timecodes = read(r, m.Timecodes)
		}
		if transcript.Value != "" || len(transcript.Timecodes) > 0 {
			r.TextModels = append(r.TextModels, transcript)
		}
	}
	if summary := take(r, v6.Summary, m.Summary); summary != "" {
		r.TextModels = append(r.TextModels, content.TextModel{
			Type: content.SummaryText, Language: cmp.Or(language, recording.Language), Value: summary,
		})
	}
}

package forms

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/guard"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/lenient"
	"sharelinks/shared/settings"
)

// unnamedRecording is the id of a recording that has none of its own.
const unnamedRecording base.MediaID = "audio"

// UnplacedError is the cause of refusing a recording or a file that names no object in the media bucket.
type UnplacedError struct{ message string }

func (e *UnplacedError) Error() string { return e.message }

// refuseUnplaced names the field and not its URL, which may be signed.
func refuseUnplaced(field string) error {
	message := field + " names no object under " + settings.MediaURLPrefix + ", and there is no s3_key"
	switch {
	case strings.HasSuffix(field, "s3_key"):
		message = field + " is required: it names the object in the media bucket"
	case strings.HasSuffix(field, "streaming_url"):
		message = field + " is a playlist, and the recording needs a url of one object"
	}
	return &base.Error{Code: base.CodeValidationFailed, Message: message, Cause: &UnplacedError{message}}
}

// place returns the key of the first URL that names an object in the bucket. If none does, it returns the first URL's field path.
func (r *reading) place(urls ...text) (key content.ObjectKey, unplaced string) {
	for _, url := range urls {
		if url.Value == "" || r.OwnNamesOnly {
			read(r, url)
		} else if key = r.objectAt(url.Value); key != "" {
			read(r, url)
			return key, ""
		} else {
			unplaced = cmp.Or(unplaced, url.Path)
		}
	}
	return "", unplaced
}

// admit converts a list entry to our own form and validates it as soon as it is decoded, so that decoding stops at a bad one.
func (r *reading) admit(entry lenient.Entry) (err error) {
	if r.leaveOutDeleted(entry) {
		return r.Admit(lenient.Entry{Value: new(content.TextModel)}) // it still takes memory, so it counts towards the limit
	}
	switch value := entry.Value.(type) {
	case *audioModel:
		entry.Value, err = &value.AudioModel, r.readAudioModel(value, entry.Path())
	case *attachment:
		entry.Value, err = &value.Attachment, r.readAttachment(value, entry.Path())
	}
	if err != nil {
		return err
	}
	return r.Admit(entry)
}

// leaveOut handles an entry that names no object in the bucket. If the entry is dispensable or the message is
// deleted, it returns a placeholder key that passes validation, and the entry is dropped later. Otherwise it
// refuses the body. Refusing a deletion would leave its links open.
func (r *reading) leaveOut(entry *media, field string, dispensable bool) (content.ObjectKey, error) {
	if entry.unplaced = field; !dispensable && !r.head.Deleted() {
		return "", refuseUnplaced(field)
	}
	return "left-out", nil
}

func (r *reading) readAudioModel(a *audioModel, path string) (err error) {
	kept, unplaced := &a.AudioModel, ""
	kept.ID = own(a.ID, func() base.MediaID { return r.recordingID(a.OtherID) })
	kept.Key = own(a.Key, func() (key content.ObjectKey) {
		key, unplaced = r.place(a.URL, a.Presigned)
		return key
	})
	if kept.Key == "" {
		isPlaylist := unplaced != "" && a.IsStream() // dispensable, since it repeats another recording
		kept.Key, err = r.leaveOut(&a.media, cmp.Or(unplaced, path+".s3_key"), isPlaylist)
	}
	return err
}

// recordingID returns the recording's own id, or else generates one: audio, audio-2 and so on.
func (r *reading) recordingID(field lenient.Optional[base.MediaID]) base.MediaID {
	if id := takeID(r, field); id != "" {
		return id
	}
	if r.unnamed++; r.unnamed > 1 {
		return base.MediaID(fmt.Sprint(unnamedRecording, "-", r.unnamed))
	}
	return unnamedRecording
}

func (r *reading) readAttachment(a *attachment, path string) (err error) {
	kept, unplaced := &a.Attachment, ""
	kept.ID = own(a.ID, func() base.MediaID { return takeID(r, a.OtherID) })
	kept.Location = r.readLocation(a.Location)
	url := a.URL
	if a.Link != nil {
		url = text{Value: *a.Link, Path: path + ".link"}
	}
	if guard.IsWord(kept.Type, "") && r.afterPrefix(url.Value) != "" {
		kept.Type = content.FileAttachment
	}
	// Only a file's URL is the host's own. Any other kind may hold what a user typed.
	isFile, untyped := guard.IsWord(kept.Type, content.FileAttachment), guard.IsWord(kept.Type, "")
	kept.Link = own(a.Link, func() string {
		// A media URL may be signed and so outlast a revocation. A URL that may be a file's is kept only if its type is link.
		mayBeFile := isFile || a.Key != nil || untyped && kept.Status != "" || r.afterPrefix(a.URL.Value) != ""
		if mayBeFile && !guard.IsWord(kept.Type, content.LinkAttachment) {
			return ""
		}
		return take(r, a.URL)
	})
	kept.Key = own(a.Key, func() (key content.ObjectKey) {
		if isFile {
			key, unplaced = r.place(url, a.Presigned)
		}
		if key != "" {
			kept.Link = ""
		}
		return key
	})
	if model.Status(kept.Status).IsDeleted() && kept.Link != "" { // it stays listed, as a deleted file does
		kept.Type, kept.Link = cmp.Or(kept.Type, content.LinkAttachment), ""
	}
	uploaded := kept.Status == "" || guard.IsWord(kept.Status, content.Uploaded)
	if kept.ID != "" && kept.Key == "" && uploaded && (isFile || untyped && kept.Link == "") {
		kept.Key, err = r.leaveOut(&a.media, cmp.Or(unplaced, path+".s3_key"), false)
	}
	return err
}

func (r *reading) readLocation(field lenient.Optional[location]) *content.Location {
	north, east := field.Value.Latitude, field.Value.Longitude
	if r.OwnNamesOnly || !sent(north) || !sent(east) || math.Abs(north.Value) > 90 || math.Abs(east.Value) > 180 {
		return nil
	}
	read(r, field)
	return &content.Location{Latitude: read(r, north), Longitude: read(r, east)}
}

// keeps reports whether an entry stays in the message, and notes the path of one that names no object.
func (r *reading) keeps(entry media) bool {
	if entry.unplaced != "" {
		r.leftOut = append(r.leftOut, entry.unplaced)
	}
	return entry.unplaced == "" && !entry.deleted
}

func (r *reading) readMedia(m *message) error {
	r.Duration = own(m.Duration, func() content.Millis {
		return take(r, when(read(r, m.V6).Duration, isLength), when(read(r, m.Audio).Duration, isLength))
	})
	if m.AudioModels == nil {
		r.readRecording(m)
	}
	for _, audio := range m.AudioModels {
		if r.keeps(audio.media) {
			r.AudioModels = append(r.AudioModels, audio.AudioModel)
		}
	}
	if len(r.leftOut) > 0 && len(r.AudioModels) == 0 && !r.head.Deleted() {
		// Release ab567d8 refused audio_models with no keys but ignored the other forms, so those must still be accepted.
		if r.NoRecordingErr = refuseUnplaced(r.leftOut[0]); m.AudioModels != nil {
			return r.NoRecordingErr
		}
	}
	for _, file := range m.Attachments {
		if r.keeps(file.media) {
			r.Attachments = append(r.Attachments, file.Attachment)
		}
	}
	return nil
}

func isLength(length content.Millis) bool { return length >= 0 }

// readRecording reads the recording of the forms that have only one: v6, v5 and simplified.
func (r *reading) readRecording(m *message) {
	v6, firstUnplaced := read(r, m.V6), ""
	for _, form := range []recording{v6.recording, read(r, m.Audio), {addresses: addresses{URL: m.AudioURL}}} {
		key, unplaced := r.place(form.URL, form.Presigned)
		if key == "" {
			if unplaced == "" && form.Playlist.Value != "" {
				unplaced = form.Playlist.Path
			}
			firstUnplaced = cmp.Or(firstUnplaced, unplaced)
			continue
		}
		audio := content.AudioModel{
			ID: r.recordingID(form.ID), Key: key, Language: take(r, v6.Language, m.Language), Waveform: read(r, form.Levels),
		}
		if len(audio.Waveform) == 0 {
			audio.Waveform = levelsOf(take(r, when(form.Digits, isWaveform)))
		}
		if length := cmp.Or(take(r, when(form.Duration, isLength)), r.Duration); length > 0 {
			audio.Duration = &length
		}
		r.AudioModels = []content.AudioModel{audio}
		return
	}
	r.keeps(media{unplaced: firstUnplaced})
}

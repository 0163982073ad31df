package content

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"sharelinks/shared/internal/base"
)

// Millis is a length of time, or an offset into a recording, in milliseconds.
type Millis float64

// ObjectKey names an object in the media bucket. It never appears in a share.
type ObjectKey string

// Content is a message's body. Its JSON form is also how it is stored,
// so a field's name must never change.
type Content struct {
	Name        string             `json:"name,omitzero"`
	AuthorName  string             `json:"creator_name,omitzero"`
	Type        MessageType        `json:"type"`
	ParentID    base.MessageID     `json:"parent_message_id,omitzero"`
	Duration    Millis             `json:"duration_ms"`
	Workspaces  []base.WorkspaceID `json:"workspace_ids"`
	Text        string             `json:"text,omitzero"`
	TextModels  []TextModel        `json:"text_models"`
	AudioModels []AudioModel       `json:"audio_models"`
	Attachments []Attachment       `json:"attachments"`
}

// MessageType is the host's word for a kind of message.
type MessageType string

// TextType is the host's word for a kind of text, such as a transcript or a summary.
type TextType string

// The kinds of text that the service acts on. Others are only passed through.
const (
	TranscriptText TextType = "transcript"
	SummaryText    TextType = "summary"
)

// TextModel is a text that belongs to a message. The first is a transcript.
type TextModel struct {
	Type      TextType     `json:"type"`
	AudioID   base.MediaID `json:"audio_id,omitzero"`
	Language  string       `json:"language_id,omitzero"`
	Value     string       `json:"value"`
	Timecodes []Timecode   `json:"timecodes"`
}

// Timecode places some text in the audio.
type Timecode struct {
	Text  string `json:"t"`
	Start Millis `json:"s"`
	End   Millis `json:"e"`
}

// AudioModel is one recording of a message.
type AudioModel struct {
	ID        base.MediaID `json:"_id"`
	Key       ObjectKey    `json:"s3_key,omitzero"`
	Extension string       `json:"extension,omitzero"`
	Streaming *bool        `json:"streaming,omitzero"`
	Language  string       `json:"language,omitzero"`
	Duration  *Millis      `json:"duration_ms,omitzero"`
	Waveform  []float64    `json:"waveform_percentages,omitempty"`
	Original  *bool        `json:"is_original_audio,omitzero"`
}

// AttachmentType says whether an attachment is a file. Values other than these pass through.
type AttachmentType string

// UploadStatus says whether a file has arrived. Values other than Uploaded pass through.
type UploadStatus string

// The kinds of attachment, and the status in which a file can be downloaded.
const (
	FileAttachment AttachmentType = "file"
	LinkAttachment AttachmentType = "link"

	Uploaded UploadStatus = "Uploaded"
)

// Attachment is a file or a link that comes with a message.
type Attachment struct {
	ID        base.MediaID   `json:"_id"`
	Type      AttachmentType `json:"type"`
	Key       ObjectKey      `json:"s3_key,omitzero"`
	Link      string         `json:"link,omitzero"`
	CreatedBy base.UserID    `json:"creator_id,omitzero"`
	CreatedAt base.Time      `json:"created_at,omitzero"`
	Filename  string         `json:"filename,omitzero"`
	MIMEType  string         `json:"mime_type,omitzero"`
	Bytes     *int64         `json:"length_in_bytes,omitzero"`
	Status    UploadStatus   `json:"status,omitzero"`
	Location  *Location      `json:"location,omitzero"`
}

// Location is a point on the earth, in degrees.
type Location struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

// IsFile reports whether the attachment is served from the media bucket.
func (a Attachment) IsFile() bool {
	return a.Type == FileAttachment || a.Type != LinkAttachment && a.Key != ""
}

const (
	defaultMessageType MessageType = "channel"

	maxObjectKeyBytes = 1024
	// maxLabelBytes bounds what ends up in a signed URL and a download's headers.
	maxLabelBytes = 1024
)

// Check validates the content and puts it in its normal form.
func Check(c *Content) error {
	c.Type = cmp.Or(base.Folded(c.Type), defaultMessageType)
	c.normaliseTranscript()
	if c.Duration < 0 {
		return base.Invalid("duration_ms", "must not be negative")
	}
	return cmp.Or(
		base.CheckOptionalID("parent_message_id", c.ParentID),
		checkMedia("audio_models", c.AudioModels, func(a *AudioModel) (base.MediaID, error) { return a.ID, a.Check() }),
		checkMedia("attachments", c.Attachments, func(a *Attachment) (base.MediaID, error) { return a.ID, a.Check() }),
	)
}

func checkMedia[Item any](field string, items []Item, check func(*Item) (base.MediaID, error)) error {
	seen := map[base.MediaID]bool{}
	for i := range items {
		id, err := check(&items[i])
		if seen[id] {
			err = base.Invalid("_id", "repeats the id of an earlier entry")
		}
		if err != nil {
			return base.InEntry(field, i, err)
		}
		seen[id] = true
	}
	return nil
}

// Check validates the recording.
func (a *AudioModel) Check() error { return cmp.Or(base.CheckID("_id", a.ID), a.Key.check()) }

// Check validates the attachment and puts it in its normal form.
func (a *Attachment) Check() error {
	if err := base.CheckID("_id", a.ID); err != nil {
		return err
	}
	if a.Type = base.Folded(a.Type); a.Type == "" {
		a.Type = FileAttachment
		if a.Key == "" && a.Link != "" {
			a.Type = LinkAttachment
		}
	}
	if base.Folded(a.Status) == base.Folded(Uploaded) || a.Status == "" && a.IsFile() {
		a.Status = Uploaded
	}
	switch {
	case len(a.Filename) > maxLabelBytes:
		return base.Invalid("filename", "must be at most %d bytes", maxLabelBytes)
	case len(a.MIMEType) > maxLabelBytes:
		return base.Invalid("mime_type", "must be at most %d bytes", maxLabelBytes)
	case a.Bytes != nil && *a.Bytes < 0:
		return base.Invalid("length_in_bytes", "must not be negative")
	case a.Key != "" || a.IsFile() && a.Status == Uploaded:
		if err := a.Key.check(); err != nil {
			return err
		}
	}
	return base.CheckOptionalID("creator_id", a.CreatedBy)
}

func (k ObjectKey) check() error {
	// Browsers resolve dot segments away, so a URL for such a key would fetch another object.
	segments := strings.Split(string(k), "/")
	switch {
	case k == "":
		return base.Invalid("s3_key", "is required: it names the object in the media bucket")
	case len(k) > maxObjectKeyBytes, strings.ContainsFunc(string(k), unicode.IsControl),
		slices.Contains(segments, "."), slices.Contains(segments, ".."):
		return base.Invalid("s3_key", `must be at most %d bytes, with no control character and no "." or ".." segment`, maxObjectKeyBytes)
	}
	return nil
}

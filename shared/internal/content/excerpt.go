package content

import (
	"cmp"
	"strings"

	"sharelinks/shared/internal/base"
)

// excerptLength bounds each text of an excerpt, in characters.
const excerptLength = 200

// Excerpt is as much of a message as a chat bubble shows. It is stored as JSON, so a field's name must never change.
type Excerpt struct {
	Name        string       `json:"name,omitzero"`
	AuthorName  string       `json:"creator_name,omitzero"`
	Text        string       `json:"text,omitzero"`
	Duration    Millis       `json:"duration_ms,omitzero"`
	Attachments int          `json:"attachment_count,omitzero"`
	Audio       base.MediaID `json:"audio_id,omitzero"`
}

// ExcerptOf keeps no reference to the content, which may be megabytes long.
func ExcerptOf(c *Content) Excerpt {
	audio, _ := c.MainAudio()
	return Excerpt{
		Name: startOf(c.Name), AuthorName: startOf(c.AuthorName), Text: startOf(c.Text),
		Duration: cmp.Or(c.Duration, c.Length()), Attachments: len(c.Attachments), Audio: audio.ID,
	}
}

func startOf(text string) string {
	characters := 0
	for offset := range text {
		if characters++; characters > excerptLength {
			return strings.Clone(text[:offset])
		}
	}
	return text
}

package api

import (
	"cmp"
	"fmt"
	"slices"

	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

const (
	// maxMessageBytes leaves room for the share that goes with the message.
	maxMessageBytes = 6_000_000
	// v6Allowance is the part of that room which even the largest share leaves free. The v6 shape may use it, so
	// that the fields which it adds to attachments do not lower the largest size that is accepted.
	v6Allowance = 225_000
	// mediaURLBytes is the most that a share adds to a media URL: the service's address with its base
	// path, the longest share id, and the ticket of the user with the longest id.
	mediaURLBytes = 140 + 1 + 128 + len("?ticket=") + 226
)

// checkServable refuses a message whose reply could exceed Lambda's limit, for any share and in any shape.
func checkServable(message model.MessageRecord) error {
	size, err := largestReply(message)
	if err != nil || size <= maxMessageBytes {
		return err
	}
	return tooLarge(fmt.Sprintf("The message would take up to %d KB in a reply, and at most %d KB fit. The largest part is %s.",
		(size+999)/1000, maxMessageBytes/1000, largestPart(message)))
}

func largestReply(m model.MessageRecord) (int, error) {
	files := 0
	for _, attachment := range m.Attachments {
		if attachment.IsFile() {
			files++
		}
	}
	played := min(1, len(m.AudioModels))
	reading := &shares.Reading{Message: m}
	stored, storedErr := sizeInReply(m)
	v3, v3Err := sizeInReply(newShareV3(reading, Links{}).Message)
	v6, v6Err := sizeInReply(newShareV6(reading, Links{}).Message)
	simplified, simplifiedErr := sizeInReply(newSimplifiedMessage(m, Links{}))
	return max(stored, v3+(files+len(m.AudioModels))*mediaURLBytes, max(v6-v6Allowance, simplified)+(files+played)*mediaURLBytes),
		cmp.Or(storedErr, v3Err, v6Err, simplifiedErr)
}

func largestPart(m model.MessageRecord) string {
	type part struct {
		name  string
		bytes int
	}
	alone := func(name string, only content.Content) part {
		bytes, _ := largestReply(model.MessageRecord{Author: m.Author, Content: only}) // cannot fail, since the whole message was encoded before
		return part{name, bytes}
	}
	parts := []part{
		alone("its text, which counts twice: as text and in text_models",
			content.Content{Text: m.Text, TextModels: []content.TextModel{{Value: m.Transcript().Value}}}),
		alone("its text_models", content.Content{TextModels: m.TextModels}),
		alone("its audio_models, each with its URL", content.Content{AudioModels: m.AudioModels}),
		alone("its attachments, each with its URL", content.Content{Attachments: m.Attachments}),
		alone("its workspace_ids", content.Content{Workspaces: m.Workspaces}),
		alone("its name", content.Content{Name: m.Name}),
		alone("its creator_name", content.Content{AuthorName: m.AuthorName}),
		alone("its type", content.Content{Type: m.Type}),
	}
	return slices.MaxFunc(parts, func(a, b part) int { return a.bytes - b.bytes }).name
}

// Package preview gives a message's title, speaker and description, for its page, a chat app's card and an embed.
package preview

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"sharelinks/shared/internal/content"
)

// The size of a card's picture, in pixels.
const (
	CardWidth  = 1200
	CardHeight = 630
)

// In characters.
const nameLength, descriptionLength = 100, 200

// Title is the message's name, or else its kind.
func Title(message *content.Content) string {
	kind := "Message"
	if len(message.AudioModels) > 0 {
		kind = "Voice message"
	}
	return cmp.Or(strings.TrimSpace(message.Name), kind)
}

// ShortTitle is the start of the Title.
func ShortTitle(message *content.Content) string { return excerpt(Title(message), nameLength) }

// Speaker is the author's name, or "".
func Speaker(message *content.Content) string { return excerpt(Label(message.AuthorName), nameLength) }

// Description is the start of the first text that is not empty.
func Description(texts ...string) string { return excerpt(cmp.Or(texts...), descriptionLength) }

// Label removes bidirectional control characters, which could make an executable's file name look like an image's.
func Label(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Bidi_Control, r) {
			return -1
		}
		return r
	}, text))
}

// FileSize is rounded to two or three digits.
func FileSize(bytes int64) string {
	if bytes < 1000 {
		return fmt.Sprintf("%d B", bytes)
	}
	const prefixes = "KMGTPE"
	size, prefix := float64(bytes)/1000, 0
	for ; size >= 999.5; prefix++ {
		size /= 1000
	}
	if size < 9.95 {
		return fmt.Sprintf("%.1f %cB", size, prefixes[prefix])
	}
	return fmt.Sprintf("%.0f %cB", size, prefixes[prefix])
}

// excerpt is the start of a text, on one line and at most length characters before its ellipsis.
func excerpt(text string, length int) string {
	var kept []rune
	for word := range strings.FieldsSeq(text) {
		for _, r := range word + " " {
			if len(kept) >= length && r != ' ' {
				return strings.TrimSpace(string(kept)) + "…"
			}
			kept = append(kept, r)
		}
	}
	return strings.TrimSpace(string(kept))
}

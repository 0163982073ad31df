package spoken

import (
	"slices"
	"strings"

	"sharelinks/shared/internal/content"
)

const wordMark = string(content.WordMark)

// joined is the text that timecodes make when a transcript has no other.
func joined(words []content.Timecode) string {
	alone := content.Content{TextModels: []content.TextModel{{Timecodes: words}}}
	return alone.Transcript().Value
}

// splitsPieces holds for a text that has each timecode as a word, although some are marked as pieces.
func splitsPieces(text content.TextModel) bool {
	isMarked := func(word content.Timecode) bool { return bare(word.Text) != word.Text }
	return text.Value != "" && slices.ContainsFunc(text.Timecodes, isMarked) && text.Value != joined(text.Timecodes) &&
		strings.ReplaceAll(text.Value, wordMark, "") == joined(unmarked(text.Timecodes))
}

func unmarked(words []content.Timecode) []content.Timecode {
	words = slices.Clone(words)
	for i := range words {
		words[i].Text = bare(words[i].Text)
	}
	return words
}

func bare(word string) string { return strings.TrimLeft(word, " "+wordMark) }

package spoken

import (
	"slices"
	"strings"

	"sharelinks/shared/internal/content"
)

const wordMark = string(content.WordMark)

// joined returns the text that is built from the timecodes when a transcript has no value.
func joined(words []content.Timecode) string {
	alone := content.Content{TextModels: []content.TextModel{{Timecodes: words}}}
	return alone.Transcript().Value
}

// splitsPieces reports whether a transcript's value has spaces between timecodes that are marked as pieces of one word.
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

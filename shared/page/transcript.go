package page

import (
	"cmp"
	"strconv"
	"unicode/utf16"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/passages"
)

// passage is a paragraph of the transcript. Its words are not separate HTML elements, so the text stays whole for
// screen readers and for search, and a three-hour recording needs only a few hundred elements.
type passage struct {
	Text  string
	Start passages.Offset
	// Cues has four numbers for each timed word: its place and length in Text, in UTF-16 units as a
	// script counts them, and its delay after Start and duration, in milliseconds.
	Cues string
	// Query is the page's own, at Start.
	Query string
	// Linked marks the passage that the page's address leads to.
	Linked bool
}

// linkPassages lets a visitor with no JavaScript start at any passage, and see the one that they start at.
func linkPassages(transcript []passage, at address, start passages.Offset) {
	linked := -1
	for i := range transcript {
		at.start = transcript[i].Start
		if transcript[i].Query = cmp.Or(at.query(), "?t=0"); start > 0 && at.start <= start {
			linked = i
		}
	}
	if linked >= 0 {
		transcript[linked].Linked = true
	}
}

func untimed(text string) []passage {
	if text = passages.Tidy(text); text == "" {
		return nil
	}
	return []passage{{Text: text}}
}

func timed(transcript content.TextModel) []passage {
	if cut := passages.Of(transcript); cut != nil {
		return base.Map(cut, newPassage)
	}
	return untimed(transcript.Value)
}

func newPassage(p passages.Passage) passage {
	var numbers []byte
	read, place := 0, int64(0)
	for _, cue := range p.Cues {
		place += utf16Length(p.Text[read:cue.From])
		read = cue.From
		for _, number := range [...]int64{place, utf16Length(p.Text[cue.From:cue.To]), int64(cue.Start - p.Start()), int64(cue.End - cue.Start)} {
			numbers = strconv.AppendInt(append(numbers, ' '), number, 10)
		}
	}
	return passage{Text: p.Text, Start: p.Start(), Cues: string(numbers[1:])}
}

func utf16Length(text string) (length int64) {
	for _, r := range text {
		length += int64(utf16.RuneLen(r))
	}
	return length
}

// Package passages cuts a transcript into paragraphs with times, for the page and for Markdown.
package passages

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sharelinks/shared/internal/content"
)

// A passage of longPassage bytes ends at the next sentence or line, and one of longestPassage at the next word.
const (
	longPassage    = 280
	longestPassage = 900
)

const longPause Offset = 30_000

// Passage is a paragraph of a transcript, and the timed words in it. It has at least one.
type Passage struct {
	Text string
	Cues []Cue
}

// Start is when its first timed word is said.
func (p Passage) Start() Offset { return p.Cues[0].Start }

// Tidy normalises line ends as a browser does, so that places computed here match a script's.
func Tidy(text string) string {
	return strings.TrimSpace(strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"))
}

// Of keeps all of the text, whatever its timecodes cover. It returns nil if none of them is found in it.
func Of(transcript content.TextModel) []Passage {
	text := Tidy(transcript.Value)
	cues := align(text, transcript.Timecodes)
	if len(cues) == 0 {
		return nil
	}
	var passages []Passage
	from, first := 0, 0
	for i := 1; i < len(cues); i++ {
		gapFrom := cues[i-1].To
		gap := text[gapFrom:cues[i].From]
		if endsPassage(gap, gapFrom-from) {
			to := gapFrom + cutIn(gap)
			passages = append(passages, newPassage(text[:to], from, cues[first:i]))
			from, first = to, i
		}
	}
	return append(passages, newPassage(text, from, cues[first:]))
}

// newPassage takes the text from a byte on, and moves the cues to match.
func newPassage(text string, from int, cues []Cue) Passage {
	for i := range cues {
		cues[i].From -= from
		cues[i].To -= from
	}
	return Passage{strings.TrimRightFunc(text[from:], unicode.IsSpace), cues}
}

// Between keeps the words that are being said at some time from one offset until just before the other. It reports
// false if there are none.
func (p Passage) Between(from, to Offset) (Passage, bool) {
	first, last := -1, -1
	for i, cue := range p.Cues {
		if cue.Start < to && (cue.Start >= from || cue.End > from) {
			if last = i; first < 0 {
				first = i
			}
		}
	}
	if first < 0 {
		return Passage{}, false
	}
	return p.slice(first, last+1), true
}

// PausesBefore reports whether so long a silence parts it from the next passage that one time cannot stand for both.
func (p Passage) PausesBefore(next Passage) bool { return isPause(p.Cues[len(p.Cues)-1], next.Cues[0]) }

func isPause(before, after Cue) bool { return after.Start-before.End >= longPause }

// SplitAtPauses also ends a passage at each long silence.
func SplitAtPauses(passages []Passage) (split []Passage) {
	for _, p := range passages {
		first := 0
		for i := 1; i <= len(p.Cues); i++ {
			if i == len(p.Cues) || isPause(p.Cues[i-1], p.Cues[i]) {
				split, first = append(split, p.slice(first, i)), i
			}
		}
	}
	return split
}

// slice keeps the cues from first until end, and their text.
func (p Passage) slice(first, end int) Passage {
	cutBefore := func(i int) int {
		switch i {
		case 0:
			return 0
		case len(p.Cues):
			return len(p.Text)
		}
		gapFrom := p.Cues[i-1].To
		return gapFrom + cutIn(p.Text[gapFrom:p.Cues[i].From])
	}
	return newPassage(p.Text[:cutBefore(end)], cutBefore(first), slices.Clone(p.Cues[first:end]))
}

// endsPassage looks at what lies between two timed words, after a passage of the given length.
func endsPassage(gap string, length int) bool {
	switch {
	case length < longPassage:
		return strings.Contains(gap, "\n\n")
	case length < longestPassage:
		return endsSentence(gap)
	}
	return gap != "" || length >= 2*longestPassage
}

// endsSentence takes a dot with no space after it for part of a number or an address.
func endsSentence(gap string) bool {
	return strings.ContainsAny(gap, "\n。！？") || strings.Contains(gap, " ") && strings.ContainsAny(gap, ".!?…؟۔।")
}

// cutIn cuts after the last line end or space, so that an opening quote stays with its word.
func cutIn(gap string) int {
	if at := strings.LastIndexByte(gap, '\n'); at >= 0 {
		return at + 1
	}
	if at := strings.LastIndexFunc(gap, unicode.IsSpace); at >= 0 {
		_, size := utf8.DecodeRuneInString(gap[at:])
		return at + size
	}
	return len(gap)
}

package page

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"sharelinks/shared/internal/content"
)

// A passage of longPassage bytes ends at the next sentence or line, and one of longestPassage at the next word.
const (
	longPassage    = 280
	longestPassage = 900
)

// passage is a paragraph of the transcript. Its words are not separate HTML elements, so the text stays whole for
// screen readers and for search, and a three-hour recording needs only a few hundred elements.
type passage struct {
	Text  string
	Start offset
	// Cues has four numbers for each timed word: its place and length in Text, in UTF-16 units as a
	// script counts them, and its delay after Start and duration, in milliseconds.
	Cues string
	// Query is the page's own, at Start.
	Query string
	// Linked marks the passage that the page's address leads to.
	Linked bool
}

// linkPassages lets a visitor with no JavaScript start at any passage, and see the one that they start at.
func linkPassages(passages []passage, at address, start offset) {
	linked := -1
	for i := range passages {
		at.start = passages[i].Start
		if passages[i].Query = cmp.Or(at.query(), "?t=0"); start > 0 && at.start <= start {
			linked = i
		}
	}
	if linked >= 0 {
		passages[linked].Linked = true
	}
}

func untimed(text string) []passage {
	if text = tidy(text); text == "" {
		return nil
	}
	return []passage{{Text: text}}
}

// tidy normalises line ends as a browser does, so that offsets computed here match the script's.
func tidy(text string) string {
	return strings.TrimSpace(strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"))
}

// timed cuts a transcript into passages. All of its text is kept, whatever its timecodes cover.
func timed(transcript content.TextModel) []passage {
	text := tidy(transcript.Value)
	cues := align(text, transcript.Timecodes)
	if len(cues) == 0 {
		return untimed(text)
	}
	var passages []passage
	from, first := 0, 0
	for i := 1; i < len(cues); i++ {
		gapFrom := cues[i-1].to
		gap := text[gapFrom:cues[i].from]
		if endsPassage(gap, gapFrom-from) {
			to := gapFrom + cutIn(gap)
			passages = append(passages, newPassage(text[:to], from, cues[first:i]))
			from, first = to, i
		}
	}
	return append(passages, newPassage(text, from, cues[first:]))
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

func newPassage(text string, from int, cues []cue) passage {
	start := cues[0].start
	var numbers []byte
	read, place := from, int64(0)
	for _, cue := range cues {
		place += utf16Length(text[read:cue.from])
		read = cue.from
		for _, number := range [...]int64{place, utf16Length(text[cue.from:cue.to]), int64(cue.start - start), int64(cue.end - cue.start)} {
			numbers = strconv.AppendInt(append(numbers, ' '), number, 10)
		}
	}
	return passage{Text: strings.TrimRightFunc(text[from:], unicode.IsSpace), Start: start, Cues: string(numbers[1:])}
}

func utf16Length(text string) (length int64) {
	for _, r := range text {
		length += int64(utf16.RuneLen(r))
	}
	return length
}

package passages

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/lcs"
)

// Timecodes come from a recogniser, and the text may have been edited since. Either can have words
// that the other lacks, in another case and with other punctuation, so only letters are compared.

// Cue is a timecode that was found in a text, at bytes From to To.
type Cue struct {
	From, To   int
	Start, End Offset
}

// span is some bytes of a text.
type span struct{ from, to int }

// nearBytes is how far ahead a piece of a word is looked for.
const nearBytes = 48

// align finds the timecodes in the text, in order, and leaves out those that are not there.
func align(text string, timecodes []content.Timecode) []Cue {
	if len(timecodes) == 0 {
		return nil
	}
	spans := spellOut(text, timecodes)
	if spans == nil {
		spans = diffWords(text, timecodes)
		fillGaps(text, timecodes, spans)
	}
	cues := make([]Cue, 0, len(timecodes))
	for i, at := range spans {
		if timecode := timecodes[i]; at.to > 0 {
			cues = append(cues, Cue{at.from, at.to, OffsetOf(timecode.Start), OffsetOf(max(timecode.Start, timecode.End))})
		}
	}
	return cues
}

// spellOut is the fast path for a text that was not edited. It returns nil unless the text and the timecodes have
// the same letters.
func spellOut(text string, timecodes []content.Timecode) []span {
	spans, from := make([]span, len(timecodes)), 0
	for i, timecode := range timecodes {
		from = nextLetter(text, from)
		length, found := lettersAtStart(text[from:], timecode.Text)
		if !found {
			return nil
		}
		if length > 0 {
			spans[i], from = span{from, from + length}, from+length
		}
	}
	if nextLetter(text, from) < len(text) {
		return nil
	}
	return spans
}

// fillGaps searches the unmatched text for each timecode that has no span yet, and fills in spans. It compares
// letters, since a recogniser may break words where the text does not.
func fillGaps(text string, timecodes []content.Timecode, spans []span) {
	from, next := 0, 0 // next is the first timecode from here on that has a span
	for i := range timecodes {
		for next < len(spans) && (next < i || spans[next].to == 0) {
			next++
		}
		if next > i {
			gap := text
			if next < len(spans) {
				gap = text[:spans[next].from]
			}
			from = nextLetter(gap, from)
			spans[i] = findNear(gap, from, timecodes[i:next])
		}
		from = max(from, spans[i].to)
	}
}

// findNear looks for the first of the timecodes at from, and then where each of the next few words starts.
func findNear(text string, from int, timecodes []content.Timecode) span {
	for i, word := range wordsOf(text[from:min(len(text), from+nearBytes)]) {
		at := from + word.from
		if length, _ := lettersAtStart(text[at:], timecodes[0].Text); length > 0 {
			return span{at, at + length}
		}
		if i == 0 && len(timecodes) > 1 {
			if length, _ := lettersAtStart(text[at:], timecodes[1].Text); length > 0 {
				break // the first was said but not written, like "um"
			}
		}
	}
	return span{}
}

func nextLetter(text string, from int) int {
	return len(text) - len(strings.TrimLeftFunc(text[from:], notLetter))
}

// lettersAtStart returns how many bytes of the text spell the word.
func lettersAtStart(text, word string) (length int, found bool) {
	const longestGap = 16 // bytes between two letters
	for _, want := range word {
		if want = fold(want); want < 0 {
			continue
		}
		gap := strings.IndexFunc(text[length:min(len(text), length+longestGap)], isLetter)
		r, size := utf8.DecodeRuneInString(text[length+max(0, gap):])
		if fold(r) != want {
			return 0, false
		}
		length += gap + size
	}
	return length, true
}

// diffWords gives a span to each timecode of which most words are still in the text.
func diffWords(text string, timecodes []content.Timecode) []span {
	numbers := map[string]int{}
	number := func(word string) int {
		word = strings.Map(fold, word)
		if _, known := numbers[word]; !known {
			numbers[word] = len(numbers)
		}
		return numbers[word]
	}
	var said, saidIn, written []int
	votes := make([]int, len(timecodes)) // words that were found, less those that were not
	for i, timecode := range timecodes {
		for _, word := range wordsOf(timecode.Text) {
			said, saidIn = append(said, number(timecode.Text[word.from:word.to])), append(saidIn, i)
			votes[i]--
		}
	}
	words := wordsOf(text)
	for _, word := range words {
		written = append(written, number(text[word.from:word.to]))
	}

	spans := make([]span, len(timecodes))
	pairs := lcs.Of(said, written, len(numbers))
	for i, pair := range slices.Backward(pairs) {
		// If a sentence that was cut or added starts with the same words as the next one, match those words in the next one.
		if i+1 < len(pairs) {
			a, b := pairs[i+1].A-1, pairs[i+1].B-1
			if said[a] == written[b] && !endsSentence(text[words[b].to:words[b+1].from]) {
				pair = lcs.Pair{A: a, B: b}
				pairs[i] = pair
			}
		}
		timecode, word := saidIn[pair.A], words[pair.B]
		spans[timecode] = span{word.from, max(word.to, spans[timecode].to)}
		votes[timecode] += 2
	}
	for i := range spans {
		if votes[i] <= 0 {
			spans[i] = span{}
		}
	}
	return spans
}

// wordsOf finds the runs of letters. In scripts whose words recognisers do not split at spaces, each character counts as a word.
func wordsOf(text string) (words []span) {
	open := false
	for at, r := range text {
		alone := r > unicode.MaxLatin1 && unicode.In(r,
			unicode.Han, unicode.Hangul, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
		switch end := at + utf8.RuneLen(r); {
		case notLetter(r):
		case open && !alone:
			words[len(words)-1].to = end
		default:
			words = append(words, span{at, end})
		}
		open = isLetter(r) && !alone
	}
	return words
}

func isLetter(r rune) bool  { return unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r) }
func notLetter(r rune) bool { return !isLetter(r) }

// fold returns a letter or digit in lower case, and -1 for anything else.
func fold(r rune) rune {
	if isLetter(r) {
		return unicode.ToLower(r)
	}
	return -1
}

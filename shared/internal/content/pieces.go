package content

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Some recognisers time pieces of words, and mark the piece that starts each: " cater", "er".

// WordMark is what SentencePiece writes in place of that space.
const WordMark = '▁'

func isWordGap(r rune) bool { return r == WordMark || unicode.IsSpace(r) }

// arePieces tells such pieces from whole words, of which a few may have a stray space.
func arePieces(timecodes []Timecode) bool {
	const longestMeanWord = 12 // letters, which leaves room for Finnish and German
	var marked, unmarked, letters int
	var started, opensMarked, runsOn, signed bool
	for _, timecode := range timecodes {
		piece := strings.TrimLeftFunc(timecode.Text, isWordGap)
		signed = signed || strings.HasPrefix(timecode.Text, string(WordMark))
		if piece == "" {
			continue
		}
		hasMark := piece != timecode.Text
		runsOn, opensMarked, started = runsOn || started && !hasMark, opensMarked || !started && hasMark, true
		// Punctuation, and scripts without spaces, go unmarked either way.
		if first, _ := firstTwo(piece); !unicode.In(first, unicode.Letter, unicode.Number) || !spacedApart(first, first) {
			continue
		}
		if letters += utf8.RuneCountInString(piece); hasMark {
			marked++
		} else {
			unmarked++
		}
	}
	habitual := marked >= 4 || marked >= 2 && opensMarked
	return runsOn && (signed || marked > 0 && marked >= unmarked || habitual && letters <= longestMeanWord*marked)
}

// startsSentence holds for "How" after "there.", where a segment's first word has lost its mark. A dot
// inside a word is a piece of its own, or goes with one letter.
func startsSentence(previous string, first rune) bool {
	stem := strings.TrimRight(previous, ".!?")
	return unicode.IsUpper(first) && stem != previous && utf8.RuneCountInString(strings.TrimLeft(stem, ".")) > 1
}

package content

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Some speech recognisers give times for pieces of words, and put a space before the first piece of each
// word: " cater", "er".

// WordMark is what SentencePiece writes in place of that space.
const WordMark = '▁'

func isWordGap(r rune) bool { return r == WordMark || unicode.IsSpace(r) }

// arePieces reports whether the timecodes are pieces of words, rather than whole words of which a few have a stray space.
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
		// Punctuation and scripts without spaces never have a mark, so they are no evidence.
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

// startsSentence detects an unmarked piece that starts a sentence, such as "How" after "there.". It ignores a dot
// that stands alone or follows a single letter, which may be inside a word.
func startsSentence(previous string, first rune) bool {
	stem := strings.TrimRight(previous, ".!?")
	return unicode.IsUpper(first) && stem != previous && utf8.RuneCountInString(strings.TrimLeft(stem, ".")) > 1
}

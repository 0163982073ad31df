package content

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sharelinks/shared/internal/base"
)

// normaliseTranscript moves the transcript to the front of TextModels. If it or Text is empty, that is filled from the other.
func (c *Content) normaliseTranscript() {
	if c.Text == "" && len(c.TextModels) == 0 {
		return
	}
	var transcript TextModel
	if i := slices.IndexFunc(c.TextModels, IsTranscript); i >= 0 {
		if c.TextModels[i].isEmpty() {
			i = max(i, c.pickText(IsTranscript)) // prefer a later one that is not empty
		}
		transcript = c.TextModels[i]
		c.TextModels = slices.Delete(c.TextModels, i, i+1)
	}
	transcript.Type = cmp.Or(base.Folded(transcript.Type), TranscriptText)
	if transcript.Value == "" && !c.textRepeatsATranscript() { // such a text belongs to another recording
		transcript.Value = c.Text
	}
	if transcript.Value == "" {
		transcript.Value = joinWords(transcript.Timecodes)
	}
	c.Text = cmp.Or(c.Text, transcript.Value)
	c.TextModels = slices.Insert(c.TextModels, 0, transcript)
}

const (
	// doubleQuotes open in one language and close in another, so only counting them tells which.
	doubleQuotes = `"“”„«»`
	leadingMarks = "¿¡‘‚‹"
	// trailingMarks are those that neither end a clause nor close a bracket.
	trailingMarks = "…%‰’›"
)

// joinWords spaces a recogniser's words as their script does, and runs the pieces of a word together.
func joinWords(timecodes []Timecode) string {
	var text strings.Builder
	var last rune
	var previous string
	pieces, quoting, marked := arePieces(timecodes), false, false
	for _, timecode := range timecodes {
		word := strings.TrimFunc(timecode.Text, isWordGap)
		if marked = marked || strings.IndexFunc(timecode.Text, isWordGap) == 0; word == "" {
			continue
		}
		first, second := firstTwo(word)
		startsWord := marked || startsSentence(previous, first)
		if !pieces {
			hugsQuote := quoting &&
				(strings.ContainsRune(doubleQuotes, last) || strings.ContainsRune(doubleQuotes, first) && !unicode.IsLetter(second))
			startsWord = !hugsQuote && !leads(last) && !elided(previous)
		}
		if text.Len() > 0 && startsWord && !trails(word) && spacedApart(last, first) {
			text.WriteByte(' ')
		}
		text.WriteString(word)
		previous, marked = word, !strings.HasSuffix(timecode.Text, word)
		for _, r := range word {
			inches := (r == '"' || r == '”') && !quoting && unicode.IsDigit(last) && first != r
			last, quoting = r, quoting != (strings.ContainsRune(doubleQuotes, r) && !inches)
		}
	}
	return text.String()
}

func firstTwo(word string) (first, second rune) {
	first, size := utf8.DecodeRuneInString(word)
	second, _ = utf8.DecodeRuneInString(word[size:])
	return first, second
}

func plainWord(word string) string { return strings.ToLower(strings.ReplaceAll(word, "’", "'")) }

func leads(mark rune) bool {
	return unicode.Is(unicode.Ps, mark) || strings.ContainsRune(leadingMarks, mark)
}

var elidedStems = []string{"c", "d", "j", "l", "m", "n", "s", "t", "un", "all", "dall", "dell", "nell", "sull"}

// elided reports whether a word joins the next with no space, as l' does in French and Italian. English dogs' and goin' do not.
func elided(word string) bool {
	stem, cut := strings.CutSuffix(plainWord(word), "'")
	return cut && (slices.Contains(elidedStems, stem) || strings.HasSuffix(stem, "qu"))
}

// trails reports whether a word joins the previous one with no space: punctuation, or an English ending such as
// 's. Words such as .5 and .NET do not.
func trails(word string) bool {
	switch plainWord(word) {
	case "'s", "'t", "'m", "'d", "'re", "'ve", "'ll", "n't":
		return true
	}
	first, second := firstTwo(word)
	return (unicode.In(first, unicode.Terminal_Punctuation, unicode.Pe) || strings.ContainsRune(trailingMarks, first)) &&
		!unicode.In(second, unicode.Letter, unicode.Number)
}

// spacedApart says whether a space goes between words that end and start with these characters.
func spacedApart(last, first rune) bool {
	if unicode.Is(unicode.Hangul, last) || unicode.Is(unicode.Hangul, first) { // Korean has spaces, also beside Han
		return true
	}
	// Chinese and Japanese take no space even beside a foreign word. Thai and similar scripts take one only there.
	return !chineseOrJapanese(last) && !chineseOrJapanese(first) && (!unspaced(last) || !unspaced(first))
}

func chineseOrJapanese(r rune) bool {
	punctuationOrKana, fullWidth := r >= 0x3000 && r <= 0x30ff, r >= 0xff00 && r <= 0xff9f
	return punctuationOrKana || fullWidth || unicode.In(r, unicode.Han, unicode.Bopomofo)
}

func unspaced(r rune) bool {
	return unicode.In(r, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tibetan)
}

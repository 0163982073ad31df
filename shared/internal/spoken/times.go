package spoken

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"sharelinks/shared/internal/content"
)

// A time that was left out or null is stored as 0, and some recognisers write -1 for one.

const (
	// usualWord is the duration assumed for each untimed word that comes before the first timed one.
	usualWord content.Millis = 500
	// briefestLetter is the time for each letter below which times are taken to be in seconds. It is a tenth of
	// the fastest speech in milliseconds, and ten times the slowest in seconds.
	briefestLetter content.Millis = 3
)

func isUntimed(word content.Timecode) bool { return word.Start <= 0 && word.End <= 0 }
func isTimed(word content.Timecode) bool   { return !isUntimed(word) }
func isSpoken(word content.Timecode) bool  { return strings.TrimSpace(word.Text) != "" }

func lacksTimes(words []content.Timecode) bool {
	return !slices.ContainsFunc(words, isTimed) && slices.ContainsFunc(words, isSpoken)
}

// inSeconds reports whether the times seem to be in seconds: read as milliseconds, they are too short to say the
// words in, and all fall in the recording's first hundredth. The first test rules out a short remark in a long
// recording.
func inSeconds(words []content.Timecode, length content.Millis) bool {
	var latest, nextStart content.Millis
	measured, brief, advancing, fractional := 0, 0, false, false
	for _, word := range slices.Backward(words) {
		if !isSpoken(word) {
			continue
		}
		if taken := max(word.End, nextStart) - word.Start; taken > 0 && isTimed(word) {
			if measured++; taken < briefestLetter*content.Millis(utf8.RuneCountInString(word.Text)) {
				brief++
			}
		}
		latest = max(latest, word.Start, word.End)
		advancing = advancing || word.Start < nextStart
		fractional = fractional || word.Start != whole(word.Start) || word.End != whole(word.End)
		nextStart = word.Start
	}
	if brief == 0 || 2*brief < measured {
		return false
	}
	if length < content.ShortestRecording { // it is not known, or in seconds itself
		return advancing || fractional
	}
	return latest < length/100
}

func whole(time content.Millis) content.Millis { return content.Millis(math.Floor(float64(time))) }

// placed returns the words with their missing times estimated from their neighbours'.
func placed(words []content.Timecode) []content.Timecode {
	firstTimed := slices.IndexFunc(words, isTimed)
	if firstTimed < 0 {
		return words
	}
	words = slices.Clone(words)
	var before content.Timecode
	next := 0 // the first word that is still to be placed
	onlyStarts := words[firstTimed].End <= 0
	for i := range words {
		word, waiting := &words[i], content.Millis(i-next)
		switch {
		case isUntimed(*word):
			continue
		case lacksStart(*word, before):
			word.Start = word.End - whole(max(0, word.End-before.End)/(waiting+1))
		case word.End <= 0:
			word.End = word.Start
		}
		from := min(before.End, word.Start)
		switch {
		case next == 0 && onlyStarts: // the first word really starts at 0
		case next == 0: // a recording may open with a long silence
			from = word.Start - usualWord*waiting
		case before.End == before.Start: // leave time for the previous word, which has no duration
			from += whole((word.Start - from) / (waiting + 1))
		}
		spread(words[next:i], from, word.Start)
		before, next = *word, i+1
	}
	spread(words[next:], before.End, before.End)
	return words
}

// lacksStart tells a word with only an end from one that really starts at 0, as the first few may.
func lacksStart(word, before content.Timecode) bool {
	return word.Start <= 0 && before.End > 0 && (word.End > before.End || before.Start > 0 && word.End > before.Start)
}

// spread divides the time between from and to evenly among the words, in place.
func spread(words []content.Timecode, from, to content.Millis) {
	from = max(0, from)
	each := max(0, to-from) / content.Millis(max(1, len(words)))
	for i := range words {
		words[i].Start, words[i].End = from+whole(each*content.Millis(i)), from+whole(each*content.Millis(i+1))
	}
}

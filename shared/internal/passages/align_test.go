package passages

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// spokenWord is a word of a text, and the second at which it was said, or -1 if an editor put it there.
type spokenWord struct {
	text   string
	second int
}

// speech has sentences of ten words, drawn as unevenly as a language's are.
func speech(length int, vocabulary uint64) (words []spokenWord) {
	zipf := rand.NewZipf(rand.New(rand.NewPCG(1, 1)), 1.1, 2, vocabulary-1)
	for i := range length {
		words = append(words, spokenWord{fmt.Sprintf("w%d%s", zipf.Uint64(), map[int]string{9: "."}[i%10]), i})
	}
	return words
}

func textsOf(words []spokenWord) (texts []string) {
	for _, word := range words {
		texts = append(texts, word.text)
	}
	return texts
}

// edited keeps the words' text but forgets when they were said, as an edit may.
func edited(words []spokenWord) []spokenWord {
	words = slices.Clone(words)
	for i := range words {
		words[i].second = -1
	}
	return words
}

var edits = map[string]func([]spokenWord) []spokenWord{
	"none":                        slices.Clone[[]spokenWord],
	"a sentence moved to the end": func(w []spokenWord) []spokenWord { return slices.Concat(w[:50], w[60:], edited(w[50:60])) },
	"a sentence moved to the start": func(w []spokenWord) []spokenWord {
		return slices.Concat(edited(w[len(w)-60:len(w)-50]), w[:len(w)-60], w[len(w)-50:])
	},
	"a third cut":      func(w []spokenWord) []spokenWord { return slices.Concat(w[:len(w)/3], w[2*len(w)/3:]) },
	"a tenth moved":    func(w []spokenWord) []spokenWord { return slices.Concat(w[len(w)/10:], edited(w[:len(w)/10])) },
	"a tenth repeated": func(w []spokenWord) []spokenWord { return slices.Concat(edited(w[len(w)/2:len(w)/2+len(w)/10]), w) },
	"every seventh word corrected": func(w []spokenWord) []spokenWord {
		w = slices.Clone(w)
		for i := 0; i < len(w); i += 7 {
			w[i] = spokenWord{"corrected", -1}
		}
		return w
	},
}

func TestAnEditCostsOnlyTheEditedWords(t *testing.T) {
	for _, vocabulary := range []uint64{30, 5000} {
		said := speech(30_000, vocabulary)
		for name, edit := range edits {
			written := edit(said)
			transcript := transcriptOf(strings.Join(textsOf(written), " "), textsOf(said))
			seconds := map[int]int{}
			for _, cue := range align(transcript.Value, transcript.Timecodes) {
				seconds[cue.From] = int(cue.Start / 1000)
			}
			lost, at := 0, 0
			for _, word := range written {
				// Beside an edit, a word may get the time of a twin that stood next to it.
				if second, timed := seconds[at]; word.second >= 0 && (!timed || max(second-word.second, word.second-second) > 1) {
					lost++
				}
				at += len(word.text + " ")
			}
			assert.Zero(t, lost, "%s, in a text of %d different words", name, vocabulary)
		}
	}
}

func TestAMovedSentenceInATextThatRepeatsItself(t *testing.T) {
	const moved = "This one is like no other. "
	refrain := strings.Repeat("So far more of them are finishing setup today. ", 3000)
	cues := Of(transcriptOf(refrain+moved, strings.Fields(moved+refrain)))
	assert.Len(t, litWords(cues), len(strings.Fields(refrain)))
}

func BenchmarkAlign(b *testing.B) {
	for _, length := range []int{30_000, 120_000} {
		said := speech(length, 5000)
		reversed := slices.Clone(said)
		slices.Reverse(reversed)
		texts := map[string][]spokenWord{"another text": reversed}
		for name, edit := range edits {
			texts[name] = edit(said)
		}
		for name, written := range texts {
			transcript := transcriptOf(strings.Join(textsOf(written), " "), textsOf(said))
			b.Run(fmt.Sprintf("%s/%d", name, length), func(b *testing.B) {
				for b.Loop() {
					Of(transcript)
				}
			})
		}
	}
}

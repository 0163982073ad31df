package passages

import (
	"flag"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sharelinks/shared/internal/content"
)

// TestMain fixes the property's seed, which -rapid.seed can still change.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}

// transcriptOf says the nth word at n seconds.
func transcriptOf(text string, said []string) content.TextModel {
	transcript := content.TextModel{Value: text}
	for i, word := range said {
		transcript.Timecodes = append(transcript.Timecodes, content.Timecode{
			Text: word, Start: content.Millis(i * 1000), End: content.Millis(i*1000 + 900),
		})
	}
	return transcript
}

// litWords writes each timed word as "word@second".
func litWords(passages []Passage) (words []string) {
	for _, passage := range passages {
		for _, cue := range passage.Cues {
			words = append(words, passage.Text[cue.From:cue.To]+"@"+strconv.Itoa(int(cue.Start)/1000))
		}
	}
	return words
}

func TestTimecodesFindTheirWords(t *testing.T) {
	preamble := strings.Repeat("Written afterwards. ", 20)
	for name, c := range map[string]struct{ text, said, lit string }{
		"case and punctuation":          {`"Hello," she said. It's 3.5!`, "hello|she|said|its|35", "Hello@0 she@1 said@2 It's@3 3.5@4"},
		"two units a character":         {"😀 one 𝒳 two", "one|𝒳|two", "one@0 𝒳@1 two@2"},
		"a filler was cut":              {"the sum of um parts", "the|um|sum|of", "the@0 sum@2 of@3"},
		"a word was corrected":          {"we saw their boathouse by the sea", "we|saw|there|house|at|sea", "we@0 saw@1 sea@5"},
		"only the start":                {"one two three four", "one|two", "one@0 two@1"},
		"only the end":                  {preamble + "one two three four five", "one|two|three|four|five", "one@0 two@1 three@2 four@3 five@4"},
		"a stray word far on":           {"one two " + preamble + "stray", "one|stray|lost|two", "one@0 two@3"},
		"whole sentences":               {"One two. Three four.", " One two.| Three four.", "One two@0 Three four@1"},
		"no spaces":                     {"今日は、晴れです。", "今日|は|晴れ|です", "今日@0 は@1 晴れ@2 です@3"},
		"Windows line ends":             {"one\r\ntwo\rthree", "one|two|three", "one@0 two@1 three@2"},
		"a cut opening that recurs":     {"We begin now. Many thanks.", "many|thanks|we|begin|now|many|thanks", "We@2 begin@3 now@4 Many@5 thanks@6"},
		"a cut that starts alike":       {"Listen. The old dog ran.", "listen|the|old|cat|sat|the|old|dog|ran", "Listen@0 The@5 old@6 dog@7 ran@8"},
		"an addition that starts alike": {"Listen. The cat sat, so the dog ran.", "listen|the|dog|ran", "Listen@0 the@1 dog@2 ran@3"},
		"an edit within a sentence":     {"One 2 three. Four five.", "One two three.|Four five.", "One 2 three@0 Four five@1"},
		"an edit, and other breaks":     {"Well, it's finishing today", "um|well|its|fin|ishing|to|day", "Well@1 it's@2 fin@3 ishing@4 to@5 day@6"},
		"an edit without spaces":        {"今日は、とても晴れです。", "えっと|今日|は|晴れ|です", "今日@1 は@2 晴れ@3 です@4"},
		"a label, and pieces of words":  {"Host: Hello everyone, welcome", "hel|lo|every|one|wel|come", "Hel@0 lo@1 every@2 one@3 wel@4 come@5"},
		"a label, and morphemes":        {"사회: 안녕하세요 오늘은", "안녕|하세요|오늘|은", "안녕@0 하세요@1 오늘@2 은@3"},
		"another text":                  {"one two", "uno|dos||…", ""},
	} {
		t.Run(name, func(t *testing.T) {
			assert.Equal(t, c.lit, strings.Join(litWords(Of(transcriptOf(c.text, strings.Split(c.said, "|")))), " "))
		})
	}
}

func TestPassagesEndWhereAReaderWouldPause(t *testing.T) {
	long := strings.Repeat("word ", longPassage/5+1) + "costs 3.5 now."
	text := "Short. Still short.\n\n“Quoted” " + long + " ¿Next?"
	var texts []string
	for _, passage := range Of(transcriptOf(text, strings.Fields(strings.ReplaceAll(text, ".", " ")))) {
		texts = append(texts, passage.Text)
	}
	assert.Equal(t, []string{"Short. Still short.", "“Quoted” " + long, "¿Next?"}, texts)
}

func TestNoTimecodesCanLoseText(t *testing.T) {
	pieces := rapid.SampledFrom([]string{
		"a", "A", "the", "İ", "ẞ", "e\u0301", "😀", "𝒳", "語", "שלום", " ", " ", "\u00a0", "\n", "\n\n", "\r\n", ". ", "。", "“", "\x00", strings.Repeat("long", 80),
	})
	unspaced := func(text string) string { return strings.Join(strings.Fields(text), "") }
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOfN(pieces, 0, 80).Draw(t, "text"), "")
		said := rapid.SliceOfN(pieces, 0, 60).Draw(t, "said")
		passages := Of(transcriptOf(text, said))
		if passages == nil {
			return
		}

		var shown strings.Builder
		for _, passage := range passages {
			shown.WriteString(passage.Text)
		}
		require.Equal(t, unspaced(text), unspaced(shown.String()))
		for _, lit := range litWords(passages) {
			word, second, _ := strings.Cut(lit, "@")
			i, err := strconv.Atoi(second)
			require.NoError(t, err)
			require.Equal(t, strings.Map(fold, said[i]), strings.Map(fold, word))
		}
	})
}

func TestBetweenKeepsTheWordsThatAreSaidThen(t *testing.T) {
	passage := Of(transcriptOf("Host: zero, “one” two. Three!", []string{"zero", "one", "two", "three"}))[0]
	for _, c := range []struct {
		from, to Offset
		want     string
	}{{0, 9000, "Host: zero, “one” two. Three!"}, {1000, 3000, "“one” two."}, {1899, 2001, "“one” two."}, {1900, 9000, "two. Three!"}, {0, 1, "Host: zero,"}, {3900, 9000, ""}} {
		kept, found := passage.Between(c.from, c.to)
		assert.Equal(t, c.want, kept.Text)
		assert.Equal(t, c.want != "", found)
	}
	kept, _ := passage.Between(1000, 3000)
	assert.Equal(t, []string{"one@1", "two@2"}, litWords([]Passage{kept}))
}

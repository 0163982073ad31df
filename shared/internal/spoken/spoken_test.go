package spoken_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/spoken"
)

// timecodesOf reads "word@start:end|word@start:end". A word with no @ has no times.
func timecodesOf(t *testing.T, list string) (words []content.Timecode) {
	for entry := range strings.SplitSeq(list, "|") {
		text, times, timed := strings.Cut(entry, "@")
		word := content.Timecode{Text: text}
		if timed {
			_, err := fmt.Sscanf(times, "%f:%f", &word.Start, &word.End)
			require.NoError(t, err)
		}
		words = append(words, word)
	}
	return words
}

func listOf(words []content.Timecode) string {
	var entries []string
	for _, word := range words {
		entries = append(entries, fmt.Sprintf("%s@%.10g:%.10g", word.Text, word.Start, word.End))
	}
	return strings.Join(entries, "|")
}

// arrived mends content as it comes in, and checks that reading it back changes nothing more.
func arrived(t *testing.T, sent content.Content) (mended content.Content, dropped int) {
	message := model.MessageRecord{ID: "m", Author: "author", Content: sent}
	message.AudioModels = append(message.AudioModels, content.AudioModel{ID: "last", Key: "k"})
	require.NoError(t, message.Check())
	dropped = len(spoken.Mend(&message.Content))
	assert.Equal(t, &message.Content, spoken.Mended(message.Content))
	return message.Content, dropped
}

func timed(t *testing.T, list string) content.Content {
	return content.Content{TextModels: []content.TextModel{{Timecodes: timecodesOf(t, list)}}}
}

func TestAWordGetsTheTimesThatItLacksFromItsNeighbours(t *testing.T) {
	for sent, want := range map[string]string{
		"a@1000:1200|7|b@1800:2000":            "a@1000:1200|7@1200:1800|b@1800:2000",
		"a@1000:1200|7|8@-1:-1|b@1800:2000":    "a@1000:1200|7@1200:1500|8@1500:1800|b@1800:2000",
		"7|8|a@9000:9300":                      "7@8000:8500|8@8500:9000|a@9000:9300",
		"7|a@200:500":                          "7@0:200|a@200:500",
		"a@1000:1200|7|8":                      "a@1000:1200|7@1200:1200|8@1200:1200",
		"a@0:300|7|b@900:1200":                 "a@0:300|7@300:900|b@900:1200",
		"a@1000:1900|7|b@1800:2000":            "a@1000:1900|7@1800:1800|b@1800:2000",
		"a@1000:1200|7@0:1700|b@1800:2000":     "a@1000:1200|7@1200:1700|b@1800:2000",
		"a@1000:1200|7|8@0:1800":               "a@1000:1200|7@1200:1500|8@1500:1800",
		"a@1000:1200|7@1300:0|b@1800:2000":     "a@1000:1200|7@1300:1300|b@1800:2000",
		"only|starts@2000:0|7|here@3000:0":     "only@0:2000|starts@2000:2000|7@2500:3000|here@3000:3000",
		"only@0:400|ends@0:900":                "only@0:400|ends@400:900",
		"@0:0|a@0:300|b@0:300|c@300:450.5":     "@0:0|a@0:300|b@0:300|c@300:450.5",
		"out@5000:5400|of@0:300|order@400:800": "out@5000:5400|of@0:300|order@400:800",
	} {
		message, dropped := arrived(t, timed(t, sent))
		assert.Equal(t, want, listOf(message.Transcript().Timecodes), sent)
		assert.Zero(t, dropped, sent)
	}
}

func TestTimesThatCannotBeMillisecondsAreDroppedAndTheirWordsKept(t *testing.T) {
	for _, c := range []struct {
		sent    string
		length  content.Millis
		dropped int
	}{
		{"See@0.1:0.4|you@0.5:0.9", 1000, 1},
		{"See@0:1|you@1:2", 2000, 1},
		{"See@0:1|you@1:2", 0, 1},
		{"See@0.1:0.4|you@0.5:0.9", 0, 1},
		{"See@0.1:0.4|you@0.5:0.9", 1, 1},
		{"See you@0.2:0.9", 0, 1},
		{"See@5:5.4|you@3500:3500.3", 3_600_000, 1},
		{"See@3.5:0|you@3.9:0", 5000, 1},
		{"See|you@7.5:7.9", 9000, 1},
		{"See|you", 9000, 1},

		{"See@0:180|you@180:400", 3_600_000, 0},
		{"See you@40:400", 3_600_000, 0},
		{"See@80.5:260.25|you@300:420.75", 0, 0},
		{"See@1000:1001|you@1400:1401", 2000, 0},
		{"See@100:100|you@100:400", 3_600_000, 0},
	} {
		message := timed(t, c.sent)
		message.Duration = c.length
		message, dropped := arrived(t, message)
		assert.Equal(t, c.dropped, dropped, c)
		assert.Equal(t, c.dropped == 1, message.Transcript().Timecodes == nil, c)
		assert.Equal(t, "See you", message.Transcript().Value, c)
	}
}

func TestEachTranscriptIsHeldToItsOwnRecording(t *testing.T) {
	const marks = "See@1000:1001|you@1400:1401"
	short, long := content.Millis(2000), content.Millis(1_500_000)
	message, dropped := arrived(t, content.Content{
		AudioModels: []content.AudioModel{{ID: "short", Key: "k", Duration: &short}, {ID: "long", Key: "k", Duration: &long}},
		TextModels:  []content.TextModel{{AudioID: "short", Timecodes: timecodesOf(t, marks)}, {AudioID: "long", Timecodes: timecodesOf(t, marks)}},
	})
	assert.Equal(t, 1, dropped)
	assert.Equal(t, marks, listOf(message.TextModels[0].Timecodes))
	assert.Equal(t, content.TextModel{AudioID: "long", Value: "See you"}, message.TextModels[1])
}

func TestSubtitlesAreReadAsTimedText(t *testing.T) {
	const first, second = "00:01.000 --> 00:02.000\n", "00:03.000 --> 00:04.000\n"
	for name, c := range map[string]struct{ file, text, cues string }{
		"all that a header can have": {
			"\ufeffWEBVTT - A call\r\nKind: captions\r\n\r\nSTYLE\r\n::cue { color: red }\r\n\r\nREGION\r\nid:top\r\n\r\nNOTE a --> b\r\nprivate\r\n\r\n" +
				"opening words\r\n01:02.500 --> 1:00:03.250 align:start line:0%\r\nTwo\r\nlines.\r\n\r\nNOTE\r\nlast\r\n",
			"Two lines.", "Two lines.@62500:3603250",
		},
		"SRT": {
			"1\n00:00:00,000 --> 00:00:02,5 X1:4 X2:9\n{\\an8}<I>Room</I> <font color=\"red\">number</font>\n\n2\n00:00:03,000-->00:00:04,000\n42\n",
			"Room number 42", "Room number@0:2500|42@3000:4000",
		},
		"no blank lines": {"1\n" + first + "One\n2\n" + second + "two", "One two", "One@1000:2000|two@3000:4000"},
		"no header":      {first + "One\n\n" + second + "two", "One two", "One@1000:2000|two@3000:4000"},
		"tags and entities": {
			"WEBVTT\n\n" + first + "<v.loud Host><b>R&amp;D</b><00:01.500><c.x> &lt;i&gt;&nbsp;caf&#233;</c><br/>now</v>",
			"R&D <i> café now", "R&D <i> café now@1000:2000",
		},
		"what only looks like markup": {
			"WEBVTT\n\n" + first + "<inaudible> a <b and c> d --> e?x&copy=1 <3\nNOTE this",
			"<inaudible> a <b and c> d --> e?x&copy=1 <3 NOTE this", "<inaudible> a <b and c> d --> e?x&copy=1 <3 NOTE this@1000:2000",
		},
		"voices": {
			"WEBVTT\n\n" + first + "<v Host>Hi,\n\n" + second + "<v Host>all.</v><v The Guest>Hello.",
			"Host: Hi, all.\n\nThe Guest: Hello.", "Host: Hi,@1000:2000|all.\n\nThe Guest: Hello.@3000:4000",
		},
		"Japanese": {"WEBVTT\n\n" + first + "<ruby>明日<rt>あした</rt></ruby>の\n会議。\n\n" + second + "はい", "明日の会議。はい", "明日の会議。@1000:2000|はい@3000:4000"},
		"words out of place": {
			"WEBVTT\n\nBefore\n\n" + first + " \none\n\nmore\n\n00:03.000 --> 00:04.000 beside it\n\n" + second,
			"Before one more beside it", "Before@500:1000|one more@1000:2000|beside it@3000:4000",
		},
		"silence": {"WEBVTT\n\n", "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			message, _ := arrived(t, content.Content{Text: c.file, TextModels: []content.TextModel{{Value: c.file}}})
			assert.Equal(t, c.text, message.Text)
			assert.Equal(t, c.text, message.TextModels[0].Value)
			assert.Equal(t, c.cues, listOf(message.TextModels[0].Timecodes))
		})
	}
}

func TestTextThatIsNoSubtitlesStays(t *testing.T) {
	for _, text := range []string{
		"draft --> review --> done", "WEBVTT", "WEBVTT is the format: start --> end", "1\n10:00 --> 11:00\nLunch", "-->",
		"00:01.000 --> 00:02.000 is how a cue starts", "00:01.000 --> 00:02.000", "Write this:\n\n1\n00:00:01,000 --> 00:00:02,000\nHello",
	} {
		message, _ := arrived(t, content.Content{Text: text})
		assert.Equal(t, content.TextModel{Type: content.TranscriptText, Value: text}, message.Transcript())
	}
}

func TestWordTimesOutrankCuesAndOnlyTranscriptsAreRead(t *testing.T) {
	const file, words = "WEBVTT\n\n00:01.000 --> 00:02.000\nSee you", "See@1000:1400|you@1400:2000"
	summary := content.TextModel{Type: content.SummaryText, Value: file}
	message, _ := arrived(t, content.Content{
		Text: strings.Join(strings.Fields(file), " "), TextModels: []content.TextModel{{Value: file, Timecodes: timecodesOf(t, words)}, summary},
	})
	assert.Equal(t, "See you", message.Text)
	assert.Equal(t, words, listOf(message.Transcript().Timecodes))
	assert.Equal(t, summary, message.TextModels[1])
}

func TestOnlyATextThatWasJoinedHereIsJoinedAgain(t *testing.T) {
	const text, pieces = "Our plumb er came", " Our@0:200| plumb@200:500|er@500:600| came@600:900"
	stored := content.Content{Text: text, TextModels: []content.TextModel{{Value: text, Timecodes: timecodesOf(t, pieces)}}}
	read := spoken.Mended(stored)
	assert.Equal(t, "Our plumber came", read.Text)
	assert.Equal(t, "Our plumber came", read.Transcript().Value)
	assert.Equal(t, text, stored.TextModels[0].Value, "readers share what is stored")

	sent, _ := arrived(t, stored)
	assert.Equal(t, text, sent.Transcript().Value)
}

func TestOnlyDecibelsAreRescaled(t *testing.T) {
	for _, c := range []struct{ sent, want []float64 }{
		{[]float64{-160, -60, -30, -15, 0}, []float64{0, 0, 0.5, 0.75, 1}},
		{[]float64{-45, -30, 3}, []float64{0.25, 0.5, 1.05}},
		{[]float64{-30, -30}, []float64{0.5, 0.5}},
		{[]float64{-160, -160}, []float64{0, 0}},
		{[]float64{-160, -90, -70}, []float64{0, 0.1, 0.3}},
	} {
		assert.InDeltaSlice(t, c.want, spoken.Levels(c.sent), 1e-9, c.sent)
	}
	for _, levels := range [][]float64{nil, {0, 0}, {0, 0.5, 1}, {-0.001, 0}, {-0.9, 0.1}, {-1, 0, 80}, {-90, 85, -12, 10}} {
		assert.Equal(t, levels, spoken.Levels(slices.Clone(levels)))
	}
}

func TestLanguageTag(t *testing.T) {
	for name, want := range map[string]string{
		"welsh": "cy", " KOREAN ": "ko", "Haitian Creole": "ht", "haitian_creole": "ht", "javanese": "jv", "cantonese": "yue",
		"castilian": "es", "English (US)": "en", "en": "", "unknown": "", "": "",
	} {
		assert.Equal(t, want, spoken.LanguageTag(name), name)
	}
}

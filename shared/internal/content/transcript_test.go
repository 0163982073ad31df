package content_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
)

func TestTimecodesAreJoinedAsTheirScriptIsWritten(t *testing.T) {
	for words, want := range map[string]string{
		"Meet|at|ten|.":                     "Meet at ten.",
		"Yes | ,| |really|?|!| Go|...":      "Yes, really?! Go...",
		"It|'s|(|about|)|.5|%|of|.NET":      "It's (about) .5% of .NET",
		`She|said|"|go|"|and|"stop|"|twice`: `She said "go" and "stop" twice`,
		`a|5"|disk|-|rock|&|roll`:           `a 5" disk - rock & roll`,
		"Er|sagte|„|ja|“|,|oder":            "Er sagte „ja“, oder",
		"I|don|'t|mind|dogs'|toys":          "I don't mind dogs' toys",
		"L'|homme|qu’|il|voit":              "L'homme qu’il voit",
		"a|5”|disk":                         "a 5” disk",
		`"Yes|.|"No`:                        `"Yes. "No`,
		"Hola|,|¿|qué|tal|?":                "Hola, ¿qué tal?",
		"明日|の|会議|です|。":                      "明日の会議です。",
		"「|Zoom|」|で|10|時|、|コーヒー|！|OK":       "「Zoom」で10時、コーヒー！OK",
		"我们|用|New|York|时间|，|好":              "我们用New York时间，好",
		"내일|회의|가|韓國|에서|.":                   "내일 회의 가 韓國 에서.",
		"ประชุม|พรุ่งนี้|Zoom|นะ":           "ประชุมพรุ่งนี้ Zoom นะ",
		"نعم|،|غدا|؟":                       "نعم، غدا؟",
		"कल|मिलते|हैं|।":                    "कल मिलते हैं।",
	} {
		var transcript content.TextModel
		for word := range strings.SplitSeq(words, "|") {
			transcript.Timecodes = append(transcript.Timecodes, content.Timecode{Text: word})
		}
		message := model.MessageRecord{ID: "m", Author: "author", Content: content.Content{TextModels: []content.TextModel{transcript}}}
		require.NoError(t, message.Check())
		assert.Equal(t, want, message.Text)
		assert.Equal(t, want, message.Transcript().Value)
	}
}

package e2e

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/importer"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

const (
	memoAudio    = `"audio_models":[{"_id":"a","s3_key":"a.mp3","duration_ms":20000}]`
	plumberWords = `[{"t":" Our","s":0,"e":200},{"t":" plumb","s":200,"e":500},{"t":"er","s":500,"e":600},{"t":" came","s":600,"e":900},{"t":".","s":900,"e":950}]`
	plumberLit   = "Our@0|plumb@200|er@500|came@600"
	secondsWords = `[{"t":"Lock","s":0.4,"e":0.9},{"t":"up.","s":17,"e":18}]`
	gateWebVTT   = `"\ufeffWEBVTT\r\n\r\nNOTE draft\r\n\r\nc1\r\n00:02.000 --> 00:03.000 align:start\r\n<v Host>Shut the <i>gate</i>.\r\n\r\n00:06.250 --> 00:08.000\r\nThen &amp; only then, go."`
	gateSRT      = `"1\n00:00:02,000 --> 00:00:03,000\nShut the gate.\n\n2\n00:00:06,250 --> 00:00:08,000\nThen & only\nthen, go.\n"`
	gateText     = "Shut the gate. Then & only then, go."
	gateLit      = "Shut the gate@2000|Then & only then, go@6250"
)

// toolOutputs give the fields of a message, its text, the words that its page lights, and what is reported.
var toolOutputs = map[string]struct{ fields, text, lit, ignored string }{
	"untimed words": {
		fields: `"time_codes":[{"t":"12"},{"t":"or","s":4000,"e":4200},{"t":"13","s":null,"e":null},{"t":"boxes","s":5000,"e":5400},{"t":"14","e":6000}]`,
		text:   "12 or 13 boxes 14", lit: "12@3500|or@4000|13@4200|boxes@5000|14@5400",
	},
	"no word timed":           {fields: `"time_codes":[{"t":"Lock"},{"t":"up."}]`, text: "Lock up.", ignored: "time_codes"},
	"pieces":                  {fields: `"text_models":[{"timecodes":` + plumberWords + `}]`, text: "Our plumber came.", lit: plumberLit},
	"pieces of a given text":  {fields: `"transcript":"So, our plumber came!","time_codes":` + plumberWords, text: "So, our plumber came!", lit: "o" + plumberLit[1:]},
	"seconds":                 {fields: `"content":{"time_codes":` + secondsWords + `}`, text: "Lock up.", ignored: "content.time_codes"},
	"seconds of a given text": {fields: `"text":"Lock it up.","text_models":[{"type":"summary"},{"timecodes":` + secondsWords + `}]`, text: "Lock it up.", ignored: "text_models[1].timecodes"},
	"a short remark":          {fields: `"time_codes":[{"t":"No","s":0,"e":15}]`, text: "No", lit: "No@0"},
	"WebVTT":                  {fields: `"transcript":` + gateWebVTT, text: gateText, lit: gateLit},
	"WebVTT under content":    {fields: `"content":{"transcript":` + gateWebVTT + `}`, text: gateText, lit: gateLit},
	"WebVTT twice":            {fields: `"text":` + gateWebVTT + `,"text_models":[{"value":` + gateWebVTT + `}]`, text: gateText, lit: gateLit},
	"SRT":                     {fields: `"transcript_txt":` + gateSRT, text: gateText, lit: gateLit},
	"an arrow":                {fields: `"transcript":"9:00 --> 10:00 is free"`, text: "9:00 --> 10:00 is free"},
}

// onEachWayIn brings in a message with the fields, and gives check its link. Only a fetch reports nothing.
func onEachWayIn(t *testing.T, bed *testbed.Bed, id, fields string, check func(way, link string, ignored []string)) {
	body := func(way string) string {
		return fmt.Sprintf(`{"message_id":"%s-%s","creator_id":"author",%s}`, way, id, fields)
	}
	var pushed struct {
		Ignored []string `json:"ignored_fields"`
	}
	pushInForm(bed, "push-"+id, body("push")).Want(200).Decode(&pushed)
	check("push", bed.As("author").Link("push-"+id), pushed.Ignored)

	check("fetch", bed.NewInstance(bed.Asking(answering(http.StatusOK, body("fetch")))).As("author").Link("fetch-"+id), nil)

	job := importer.Import{Kind: importer.Messages, URL: bed.URL, Token: bed.HostToken(), Parallel: 1}
	tally, err := job.Run(t.Context(), strings.NewReader(body("import")))
	require.NoError(t, err)
	check("import", bed.As("author").Link("import-"+id), tally.Ignored)
}

// litOnPage writes each timed word of a page in ASCII with one passage as "word@milliseconds".
func litOnPage(t *testing.T, page []byte) string {
	var words []string
	for _, cues := range pageFinds(page, `data-cues="([^"]*)`) {
		var numbers []int
		for field := range strings.FieldsSeq(pageFinds(page, `class="passage"[^>]*data-start="(\d+)`)[0] + " " + cues) {
			number, err := strconv.Atoi(field)
			require.NoError(t, err)
			numbers = append(numbers, number)
		}
		for cue := numbers[1:]; len(cue) > 0; cue = cue[4:] {
			words = append(words, fmt.Sprint(textsOnPage(page)[0][cue[0]:cue[0]+cue[1]], "@", numbers[0]+cue[2]))
		}
	}
	return strings.Join(words, "|")
}

func textsOnPage(page []byte) []string { return pageFinds(page, `<p class="text[^>]*>([^<]*)`) }

func TestTranscriptsAreReadAsToolsWriteThem(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t, testbed.Unchecked())
	for name, c := range toolOutputs {
		onEachWayIn(t, bed, strings.ReplaceAll(name, " ", "-"), memoAudio+","+c.fields, func(way, link string, ignored []string) {
			about := name + ", by " + way
			page := bed.Anonymous().Get("/s/" + link).Want(200).Body
			assert.Equal(t, []string{c.text}, textsOnPage(page), about)
			assert.Equal(t, c.lit, litOnPage(t, page), about)

			share := bed.Anonymous().Get(bed.Path(link)).Want(200)
			assert.Equal(t, c.text, share.Field("shared_message.text"), about)
			assert.Equal(t, c.text, share.Field("shared_message.text_models.0.value"), about)
			assert.Equal(t, c.lit != "", share.Field("shared_message.text_models.0.timecodes.0") != nil, about)
			reported := map[string]string{"push": c.ignored, "import": strings.Replace(c.ignored, "[1]", "", 1)}
			assert.Equal(t, reported[way], strings.Join(ignored, " "), about)
		})
	}
}

func TestALanguagesNameGivesATagAndDecibelsAWaveform(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t, testbed.Unchecked())
	const message = `"transcript":"Bore da","language":"Welsh","audio_models":[{"_id":"a","s3_key":"a.mp3","waveform_percentages":[-160,-30,0]}]`
	onEachWayIn(t, bed, "m", message, func(way, link string, _ []string) {
		page := bed.Anonymous().Get("/s/" + link).Want(200).Body
		assert.Equal(t, []string{"cy"}, pageFinds(page, `id="transcript" lang="([^"]*)`), way)
		assert.Equal(t, []string{"1", "8", "16"}, pageFinds(page, `M(?:0|24|47)\.5 -(\d+)V`)[:3], way)
		content := bed.Anonymous().Get("/v6" + bed.Path(link)).Want(200).Field("shared_message.content")
		assert.Subset(t, content, fields{"language": "Welsh", "waveform_percentage": "0iz"}, way)
	})
}

func TestDroppedTimesAreNamedInsideAWrapperAndSilenceNothing(t *testing.T) {
	bed := newFormsBed(t)
	const body = `{"message":{"creator_id":"author","text_models":[{"timecodes":` + secondsWords + `}]}}`
	assert.Equal(t, []any{"message.text_models[0].timecodes"}, pushInForm(bed, "pushed", body).Want(200).Field("ignored_fields"))
	link := bed.NewInstance(bed.Asking(answering(http.StatusOK, body))).As("author").Link("fetched")
	assert.Equal(t, "Lock up.", bed.Anonymous().Get(bed.Path(link)).Field("shared_message.text"))
}

func TestSubtitlesTypedIntoAWrittenMessageStay(t *testing.T) {
	bed := newFormsBed(t)
	pushInForm(bed, "m", `{"creator_id":"author","text":`+gateSRT+`}`).Want(200)
	assert.Contains(t, textsOnPage(bed.Anonymous().Get("/s/" + bed.As("author").Link("m")).Want(200).Body)[0], "00:00:06,250 --> ")
}

func TestSubtitlesTooLongToTimeKeepTheirWordsAtFullSize(t *testing.T) {
	bed := newFormsBed(t)
	const cues = 2800
	line := strings.Repeat("word ", 199) + "end."
	file := "WEBVTT" + strings.Repeat(`\n\n00:01.000 --> 00:02.000\n`+line, cues)
	stored := pushInForm(bed, "m", `{"creator_id":"author","transcript":"`+file+`"}`).Want(200)
	assert.Equal(t, cues*len(line+" ")-1, len(stored.Text("text")))
	assert.Empty(t, stored.Field("text_models.0.timecodes"))
}

func TestThePageMendsWhatWasStoredUnmended(t *testing.T) {
	t.Parallel()
	var service *sharing.Service
	bed := testbed.New(t, testbed.Tune(func(s *sharing.Service) { service = s }))
	for transcript, want := range map[string]struct{ text, lit string }{
		`"value":"Our plumb er came.","timecodes":` + plumberWords:    {"Our plumber came.", plumberLit},
		`"timecodes":[{"t":"Row","s":3000,"e":3300},{"t":"9","s":0}]`: {"Row 9", "Row@3000|9@3300"},
		`"timecodes":` + secondsWords:                                 {"Lock up.", ""},
		`"value":` + gateWebVTT:                                       {gateText, gateLit},
	} {
		var message sharing.MessageRecord
		require.NoError(t, json.Unmarshal([]byte(`{"message_id":"m","creator_id":"author",`+memoAudio+`,"text_models":[{`+transcript+`}]}`), &message))
		_, err := service.PutMessage(t.Context(), message)
		require.NoError(t, err)
		page := bed.Anonymous().Get("/s/" + bed.As("author").Link("m")).Want(200).Body
		assert.Equal(t, []string{want.text}, textsOnPage(page))
		assert.Equal(t, want.lit, litOnPage(t, page))
	}
}

package e2e

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

const (
	cdn       = demo.MediaURLPrefix
	timedHola = `[{"t":"Hola","s":0,"e":400},{"t":"mundo","s":400,"e":900}]`
	// What every form has, with the fields that must never reach a share.
	formCommon = `"creator_id":"author","created_at":"2029-05-06T07:08:09.010Z","deleted_at":null,"status":"active","type":"voicememo",
		"notes":"PRIVATE","label_ids":["PRIVATE"],"heard_ms":7,"utm_data":{"utm_source":"PRIVATE"},"stream_key":"PRIVATE",
		"users_not_allowed_to_receive_notifications":[{"user_id":"PRIVATE"}]`
	formFiles = `"attachments":[
		{"$ID":"f","type":"file","$LINK":"` + cdn + `files/Q3%20plan+notes.pdf?X-Amz-Signature=PRIVATE","filename":"plan.pdf","mime_type":null},
		{"$ID":"l","type":"link","$LINK":"` + cdn + `files/other.pdf"},
		{"$ID":"p","type":"location","$LINK":"","location":{"latitude":0,"longitude":-3.7}}]`
	formPlace = `"id":"m","conversation_id":"team","workspace_id":"acme",`
)

func formWith(fields, idName, linkName string) string {
	return "{" + formCommon + "," + fields + "," + strings.NewReplacer("$ID", idName, "$LINK", linkName).Replace(formFiles) + "}"
}

// hostForms are one message, as each of the host's routes gives it, and the id that its recording gets.
var hostForms = map[string]struct{ body, audioID string }{
	"legacy": {formWith(`"message_id":"m","channel_ids":["team"],"workspace_ids":["acme"],"parent_message_id":"root","duration_ms":900,
		"last_updated_at":"2029-06-07T08:09:10.011Z","text_models":[
			{"type":"summary","audio_id":null,"language_id":"es","value":"Un saludo"},
			{"type":"transcript","audio_id":"a1","language_id":"es","value":""},
			{"type":"transcript_with_timecode","audio_id":"a1","language_id":"es","value":"","timecodes":`+timedHola+`}],
		"audio_models":[{"_id":"hls","url":"https://api.example.com/stream/m.m3u8","streaming":true},
			{"_id":"a1","url":"`+cdn+`voice/a1.mp3","streaming":false,"language":"es","waveform_percentages":[0,1]}]`, "_id", "link"), "a1"},
	"v5": {formWith(formPlace+`"updated_at":"2029-06-07T08:09:10.011Z","parent_message_id":"root","transcript":"Hola mundo","time_codes":`+timedHola+`,
		"language":"es","ai_summary":"Un saludo","audio":{"url":null,"presigned_url":"`+cdn+`voice/a1.mp3?X-Amz-Signature=PRIVATE",
		"streaming_url":"https://api.example.com/stream/m.m3u8","duration_ms":900,"waveform_percentages":[0,1]}`, "id", "url"), "audio"},
	"v6": {formWith(formPlace+`"updated_at":"2029-06-07T08:09:10.011Z","thread_id":"root","content":{"id":"a1","transcript":null,"time_codes":`+timedHola+`,
		"language":"es","ai_summary":"Un saludo","url":"`+cdn+`voice/a1.mp3","duration_ms":900,"waveform_percentage":"0z"}`, "id", "url"), "a1"},
	"simplified": {formWith(formPlace+`"last_updated_at":"2029-06-07T08:09:10.011Z","parent_message_id":"root","transcript":"Hola mundo","language":"es",
		"ai_summary":"Un saludo","audio_url":"`+cdn+`voice/a1.mp3","duration_ms":900,"link":"https://app.example.com/m"`, "id", "link"), "audio"},
}

func newFormsBed(t *testing.T) *testbed.Bed {
	t.Parallel()
	bed := testbed.New(t, testbed.Setting(settings.MediaURLPrefix, cdn))
	require.NoError(t, bed.Stack.Bucket.Put("voice/a1.mp3", "audio/mpeg", []byte(testbed.AudioBytes)))
	require.NoError(t, bed.Stack.Bucket.Put("files/Q3 plan+notes.pdf", "application/pdf", []byte(testbed.FileBytes)))
	return bed
}

func pushInForm(bed *testbed.Bed, id, body string) *testbed.Reply {
	return bed.Host().InHostForm().Put(testbed.MessagePath(id), body)
}

func TestEachOfTheHostsFormsGivesTheSameShare(t *testing.T) {
	for name, form := range hostForms {
		wrapped := `{"status":"ok","creator":{"full_name":"The Author","email":"PRIVATE"},"message":` + form.body + `}`
		for way, body := range map[string]string{"pushed bare": form.body, "pushed wrapped": wrapped, "fetched bare": form.body, "fetched wrapped": wrapped} {
			t.Run(name+" "+way, func(t *testing.T) {
				bed := newFormsBed(t)
				instance := bed.Instance
				if strings.HasPrefix(way, "pushed") {
					pushInForm(bed, "m", body).Want(200)
				} else {
					instance = bed.NewInstance(bed.Asking(answering(http.StatusOK, body)))
				}
				link := instance.As("author").Link("m")
				v6 := bed.Anonymous().Get("/v6" + bed.Path(link)).Want(200)
				assert.Subset(t, v6.Field("shared_message"), fields{
					"id": "m", "conversation_id": "team", "workspace_id": "acme", "thread_id": "root", "type": "voicememo", "updated_at": "2029-06-07T08:09:10.011Z",
				})
				assert.Subset(t, v6.Field("shared_message.content"), fields{
					"id": form.audioID, "transcript": "Hola mundo", "language": "es", "ai_summary": "Un saludo", "duration_ms": 900.0,
				})
				if name != "simplified" {
					assert.Len(t, v6.Field("shared_message.content.time_codes"), 2)
					assert.Equal(t, "0z", v6.Field("shared_message.content.waveform_percentage"))
				}
				assert.Equal(t, testbed.AudioBytes, string(bed.Anonymous().Get(v6.Text("shared_message.content.url")).Follow().Body))
				assert.Equal(t, testbed.FileBytes, string(bed.Anonymous().Get(v6.Text("shared_message.attachments.0.url")+"?download=true").Follow().Body))
				assert.Equal(t, cdn+"files/other.pdf", v6.Field("shared_message.attachments.1.url"))
				bed.Anonymous().Get(bed.Path(link, "attachments", "signedurl", "l")).Want(404, "MEDIA_NOT_FOUND")

				for _, prefix := range []string{"", "/v3", "/v6", "/simplified"} {
					reply := bed.As("author").Get(prefix + bed.Path(link)).Want(200)
					assert.Equal(t, fields{"latitude": 0.0, "longitude": -3.7}, reply.Field("shared_message.attachments.2.location"), prefix)
					assert.NotRegexp(t, `PRIVATE|heard_ms|voice/a1|notes`, string(reply.Body), prefix)
				}
				v2 := bed.Anonymous().Get(bed.Path(link))
				assert.Equal(t, "Hola mundo", v2.Field("shared_message.text"))
				assert.Equal(t, body == wrapped, v2.Field("shared_message.creator_name") == "The Author")
				assert.NotContains(t, office{Bed: bed, t: t}.tableText(), "PRIVATE")
			})
		}
	}
}

func TestAWebhooksResourceIsRead(t *testing.T) {
	bed := newFormsBed(t)
	stored := pushInForm(bed, "m", `{"id":"m","creator_id":"author","channel_id":"team","workspace_id":7,"transcript_txt":"Hi","thread_id":"m"}`).Want(200)
	assert.Subset(t, stored.JSON(), fields{"channel_ids": []any{"team"}, "workspace_ids": []any{"7"}, "text": "Hi"})
	assert.NotRegexp(t, `ignored_fields|parent_message_id`, string(stored.Body))
}

func TestOurOwnNameWinsEvenEmpty(t *testing.T) {
	bed := newFormsBed(t)
	for ours, theirs := range map[string]string{
		`"channel_ids":[]`:         `"conversation_id":"THEIRS"`,
		`"parent_message_id":""`:   `"thread_id":"THEIRS"`,
		`"text":""`:                `"transcript":"THEIRS"`,
		`"text":"Ours"`:            `"transcript_txt":"THEIRS"`,
		`"text_models":[]`:         `"ai_summary":"THEIRS"`,
		`"audio_models":[]`:        `"audio_url":"` + cdn + `THEIRS"`,
		`"creator_name":""`:        `"creator":{"full_name":"THEIRS"}`,
		`"duration_ms":0`:          `"content":{"duration_ms":12345}`,
		`"last_updated_at":1.9e12`: `"updated_at":"2123-01-01T00:00:00Z"`,

		`"attachments":[{"_id":"a","type":"link","link":""`:      `"url":"THEIRS"}]`,
		`"attachments":[{"_id":"a","type":"link"`:                `"id":"THEIRS"}]`,
		`"attachments":[{"_id":"a","type":"file","s3_key":"key"`: `"url":"` + cdn + `THEIRS"}]`,
		`"audio_models":[{"_id":"a","s3_key":"key"`:              `"url":"` + cdn + `THEIRS"}]`,
	} {
		stored := pushInForm(bed, "m", `{"creator_id":"author",`+ours+","+theirs+"}").Want(200)
		assert.NotRegexp(t, `THEIRS|12345|2123`, string(stored.Body), ours)
		assert.Len(t, stored.Field("ignored_fields"), 1, stored)
	}
	assert.Equal(t, "team", pushInForm(bed, "m", `{"creator_id":"author","channel_ids":null,"conversation_id":"team"}`).Field("channel_ids.0"))
}

// Each of these names was dropped unread by release ab567d8, whatever it held.
func TestAPushThatWasAcceptedStaysAccepted(t *testing.T) {
	bed := newFormsBed(t)
	names := strings.Fields(`id _id message creator creator_name conversation_id channel_id thread_id updated_at transcript
		transcript_txt time_codes language ai_summary audio audio_url content`)
	inner := strings.Fields(`id url presigned_url streaming_url duration_ms waveform_percentages waveform_percentage transcript time_codes
		location latitude full_name creator_id`)
	for _, value := range []string{`"a/b"`, `""`, `-1`, `1.5`, `1e999`, `true`, `null`, `[]`, `["x"]`, `[{"t":1}]`, `{}`, `"\ud83d"`} {
		object := func(names []string, value string) string {
			return `"` + strings.Join(names, `":`+value+`,"`) + `":` + value
		}
		nested := "{" + object(inner, value) + "}"
		for _, body := range []string{
			object(names, value), object(names, nested),
			`"audio_models":[{"_id":"a","s3_key":"k",` + object(inner[:3], value) + `}]`,
			`"attachments":[{"_id":"a","link":"x",` + object([]string{"id", "url", "presigned_url", "location"}, value) + `}]`,
			`"attachments":[{"_id":"a","type":"file","status":"Uploading","location":` + nested + "," + object(inner[:3], value) + `}]`,
		} {
			pushInForm(bed, "m", `{"creator_id":"author",`+body+`}`).Want(200)
		}
	}
	long := pushInForm(bed, "m", `{"creator_id":"author","transcript":"`+strings.Repeat("a", 3_100_000)+`"}`).Want(200)
	assert.Equal(t, []any{"transcript"}, long.Field("ignored_fields"))
}

func TestMediaThatCannotBePlaced(t *testing.T) {
	bed := newFormsBed(t)
	const elsewhere = `"https://elsewhere.example.com/a.mp3?token=SECRET"`
	noise := strings.TrimSuffix(strings.Repeat(`{"t":"a","p":1},`, 60), ",")
	for _, c := range []struct {
		body, field string
		pushed      int
	}{
		{`"text_models":[{"timecodes":[` + noise + `]}],"content":{"url":` + elsewhere + `}`, "content.url", 200},
		{`"content":{"streaming_url":"` + cdn + `a.m3u8"}`, "content.streaming_url", 200},
		{`"audio":{"presigned_url":` + elsewhere + `}`, "audio.presigned_url", 200},
		{`"audio_url":` + elsewhere, "audio_url", 200},
		{`"audio_models":[{"_id":"a","url":` + elsewhere + `}]`, "audio_models[0].url", 400},
		{`"audio_models":[{"_id":"a","streaming":true,"url":` + elsewhere + `}]`, "audio_models[0].url", 400},
		{`"audio_models":[{"_id":"a"}]`, "audio_models[0].s3_key", 400},
		{`"audio_models":[{"_id":"a","s3_key":"","url":"` + cdn + `a"}]`, "audio_models[0].s3_key", 400},
		{`"attachments":[{"id":"f","url":"` + cdn + `../a?token=SECRET"}]`, "attachments[0].url", 400},
		{`"attachments":[{"id":"f","type":"file","url":` + elsewhere + `}]`, "attachments[0].url", 400},
		{`"attachments":[{"_id":"f","type":"File","link":"` + cdn + `../secret"}]`, "attachments[0].link", 400},
	} {
		body := `{"creator_id":"author",` + c.body + `}`
		asked := bed.NewInstance(bed.Asking(answering(http.StatusOK, body))).As("author")
		refusal := asked.Create("never-stored").Want(422, "MESSAGE_NOT_SHAREABLE")
		assert.Contains(t, refusal.Text("message"), c.field)
		assert.NotContains(t, string(refusal.Body), "SECRET")
		asked.Get(bed.Path("shared-links", "never-stored")).Want(200)
		bed.Host().Header("If-Match", "*").Put(testbed.MessagePath("never-stored"), body).Want(412)

		if pushed := pushInForm(bed, "m", body).Want(c.pushed); c.pushed == 200 {
			assert.Equal(t, c.field, pushed.Field("ignored_fields.0"))
			assert.Empty(t, pushed.Field("audio_models"))
		} else {
			assert.Contains(t, pushed.Text("message"), c.field)
		}
		deletion := pushInForm(bed, "m", `{"deleted_at":"2029-01-01T00:00:00Z",`+body[1:]).Want(200)
		assert.Subset(t, deletion.JSON(), fields{"status": "deleted", "audio_models": []any{}, "attachments": []any{}})
		assert.Contains(t, deletion.Field("ignored_fields"), c.field)
	}
	bed.Host().Get(testbed.MessagePath("never-stored")).Want(404)
}

func TestOnlyAFileIsPlacedAndOnlyALinkShowsAMediaURL(t *testing.T) {
	bed := newFormsBed(t)
	stored := pushInForm(bed, "m", `{"creator_id":"author","audio_models":[{"url":"`+cdn+`a"},{"url":"`+cdn+`b"}],"attachments":[
		{"id":"a","type":"image","url":"`+cdn+`a?token=SECRET"},{"id":"b","status":"Uploading","url":"https://example.com/?token=SECRET"},
		{"id":"c","url":"https://example.com/c"},{"id":"d","link":"`+cdn+`d"},{"id":"e","url":"`+cdn+`e?token=SECRET"}]}`).Want(200)
	assert.Equal(t, []any{fields{"_id": "audio", "s3_key": "a"}, fields{"_id": "audio-2", "s3_key": "b"}}, stored.Field("audio_models"))
	assert.Equal(t, []any{
		fields{"_id": "a", "type": "image"}, fields{"_id": "b", "type": "file", "status": "Uploading"},
		fields{"_id": "c", "type": "link", "link": "https://example.com/c"},
		fields{"_id": "d", "type": "file", "status": "Uploaded", "s3_key": "d"}, fields{"_id": "e", "type": "file", "status": "Uploaded", "s3_key": "e"},
	}, stored.Field("attachments"))
	assert.Equal(t, []any{"attachments[0].url", "attachments[1].url"}, stored.Field("ignored_fields"))
}

func TestTheTranscriptIsThatOfTheRecordingThatIsPlayed(t *testing.T) {
	bed := newFormsBed(t)
	const (
		recordings = `"audio_models":[{"_id":"es","s3_key":"es","language":"es"},{"_id":"hls","s3_key":"hls","language":"en","streaming":true},
			{"_id":"en","s3_key":"en","language":"en","is_original_audio":true}]`
		spanish = `{"type":"transcript","audio_id":"es","language_id":"es","value":"Hola"},{"type":"summary","audio_id":"es","value":"Saludo"}`
	)
	const unlabelled = `"audio_models":[{"_id":"en","s3_key":"en"},{"_id":"es","s3_key":"es"}]`
	messages := map[string]string{
		recordings + `,"text":"Hola","text_models":[{"audio_id":"en","timecodes":[{"t":"Hello"}]},` + spanish + `]`:              "Hello",
		recordings + `,"text":"Hola","text_models":[{"audio_id":"en"},` + spanish + `]`:                                          "",
		unlabelled + `,"text_models":[{"audio_id":"es","language_id":"es","value":"Hola"},{"audio_id":"en","language_id":"en"}]`: "",
	}
	for texts, want := range map[string]string{
		spanish + `,{"audio_id":"en","value":"Hello"}`:                                                 "Hello",
		spanish + `,{"audio_id":"hls","value":"Hello"}`:                                                "Hello",
		`{"language_id":"es","value":"Hola"},{"language_id":"en-GB","value":"Hello"}`:                  "Hello",
		`{"audio_id":"en","language_id":"es","value":"Hola"},{"audio_id":"en","value":"Hello"}`:        "Hello",
		`{"audio_id":"en","value":" "},` + spanish + `,{"audio_id":"en","timecodes":[{"t":"Hello"}]}`:  "Hello",
		spanish + `,{"audio_id":"en"},{"type":"transcript_with_timecode","timecodes":[{"t":"Hello"}]}`: "Hello",
		`{"audio_id":"unlisted","language_id":"english","value":"Hello"}`:                              "Hello",
		`{"audio_id":"unlisted","language_id":"es","value":"Hola"}`:                                    "",
		spanish: "",
	} {
		messages[recordings+`,"text_models":[`+texts+`]`] = want
	}
	languageLinks := regexp.MustCompile(`(?s)<nav class="languages".*</nav>`)
	for texts, want := range messages {
		bed.Host().Put(testbed.MessagePath("m"), `{"creator_id":"author",`+texts+`}`).Want(200)
		link := bed.As("author").Link("m")
		for _, path := range []string{"/v6" + bed.Path(link), "/simplified" + bed.Path(link), "/s/" + link} {
			shown := languageLinks.ReplaceAllString(string(bed.Anonymous().Get(path).Want(200).Body), "")
			assert.Equal(t, want != "", strings.Contains(shown, "Hello"), "%s of %s", path, texts)
			assert.NotRegexp(t, `Hola|Saludo|lang(uage)?"?[:=]"es`, shown, "%s of %s", path, texts)
		}
		assert.Equal(t, strings.Contains(texts, "Hola"), strings.Contains(string(bed.Anonymous().Get(bed.Path(link)).Body), "Hola"), "v2 has every text")
	}
}

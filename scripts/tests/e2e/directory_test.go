package e2e

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/feature/dynamodb/attributevalue"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

// tableText is every value in the table, with what is compressed unpacked as far as it goes.
func (o office) tableText() string {
	o.t.Helper()
	var text strings.Builder
	var write func(value any)
	write = func(value any) {
		switch value := value.(type) {
		case fields:
			for _, member := range value {
				write(member)
			}
		case []byte:
			if unpacked, err := gzip.NewReader(bytes.NewReader(value)); err == nil {
				_, _ = io.CopyN(&text, unpacked, 8<<20) // the first of several parts ends early
			}
			text.Write(value)
		default:
			fmt.Fprintln(&text, value)
		}
	}
	for pages := dynamodb.NewScanPaginator(o.Stack.DynamoDB, &dynamodb.ScanInput{TableName: &o.Settings.TableName}); pages.HasMorePages(); {
		page, err := pages.NextPage(o.t.Context())
		require.NoError(o.t, err)
		var items []fields
		require.NoError(o.t, attributevalue.UnmarshalListOfMaps(page.Items, &items))
		for _, item := range items {
			write(item)
		}
	}
	return text.String()
}

// randomWords compress about as badly as words can, and are the same on every run.
func randomWords(count int) []string {
	random := rand.New(rand.NewPCG(1, 2))
	words := make([]string, count)
	for i := range words {
		words[i] = fmt.Sprintf("%08x", random.Uint32())
	}
	return words
}

func TestAMessageNeedsOnlyItsAuthor(t *testing.T) {
	o := newOffice(t)
	want := fields{
		"message_id": "bare", "creator_id": "author", "created_at": o.Clock.In(0), "last_updated_at": o.Clock.In(0),
		"status": "active", "type": "channel", "duration_ms": 0.0,
		"channel_ids": []any{}, "workspace_ids": []any{}, "text_models": []any{}, "audio_models": []any{}, "attachments": []any{},
	}
	assert.Equal(t, want, o.PutMessage("bare", fields{"creator_id": "author"}).JSON())
	assert.Equal(t, want, o.Host().Get(testbed.MessagePath("bare")).Want(200).JSON())
	assert.NotContains(t, string(o.As("author").Create("bare").Want(201).Body), "null")

	o.Clock.Advance(time.Hour)
	assert.Equal(t, want["created_at"], o.PutMessage("bare", fields{"creator_id": "author"}).Text("created_at"))
	o.refused(o.Host().Get(testbed.MessagePath("unknown")), 404, "MESSAGE_NOT_FOUND")
}

// fullMessage has every field that a message can have, and the extra ones at every level.
func fullMessage(extra fields) fields {
	return overlaid(fields{
		"message_id": "full", "creator_id": "author", "name": "Plans", "status": "active", "type": "voicememo", "version": 7.0,
		"created_at": "2029-01-01T00:00:00.000Z", "last_updated_at": "2029-02-01T00:00:00.000Z", "parent_message_id": memo,
		"duration_ms": 900.0, "channel_ids": []any{"team", "guests"}, "workspace_ids": []any{"acme"}, "text": "Hi",
		"text_models": []any{overlaid(fields{
			"type": "transcript", "audio_id": "a", "language_id": "en", "value": "Hi",
			"timecodes": []any{overlaid(fields{"t": "Hi", "s": 0.0, "e": 450.5}, extra)},
		}, extra)},
		"audio_models": []any{overlaid(fields{
			"_id": "a", "s3_key": "audio/a.mp3", "extension": "mp3", "streaming": false, "language": "en", "duration_ms": 0.0,
			"waveform_percentages": []any{0.0, 0.5}, "is_original_audio": true,
		}, extra)},
		"attachments": []any{overlaid(fields{
			"_id": "f", "s3_key": "files/f", "type": "file", "creator_id": "sharer", "created_at": "2029-01-02T00:00:00.000Z",
			"filename": "f.txt", "mime_type": "text/plain", "length_in_bytes": 0.0, "status": "Uploaded",
		}, extra)},
	}, extra)
}

func TestAMessageKeepsTheNamedFieldsAndDropsTheRest(t *testing.T) {
	o := newOffice(t)
	sent := fullMessage(fields{"notes": "for the host's eyes"})
	ignored := []any{"attachments[0].notes", "audio_models[0].notes", "notes", "text_models[0].notes", "text_models[0].timecodes[0].notes"}
	assert.Equal(t, overlaid(fullMessage(nil), fields{"ignored_fields": ignored}), o.PutMessage("full", sent).JSON())
	assert.Equal(t, fullMessage(nil), o.PutMessage("full", fullMessage(nil)).JSON())
	assert.Equal(t, fullMessage(nil), o.Host().Get(testbed.MessagePath("full")).JSON())
	assert.NotContains(t, o.tableText(), "for the host's eyes")

	link := o.As("author").Link("full")
	for _, prefix := range []string{"", "/v3", "/v6", "/simplified"} {
		assert.NotRegexp(t, `notes|s3_key|audio/a\.mp3|files/f|"version"|`+o.Settings.MediaBucket, string(o.As("author").Get(prefix+o.Path(link)).Want(200).Body))
	}
}

func TestTheTextAndTheTranscriptFillEachOtherIn(t *testing.T) {
	o := newOffice(t)
	summary, transcript := fields{"type": "summary", "value": "Short"}, fields{"type": "transcript", "value": "Spoken"}
	for _, test := range []struct {
		sent             fields
		text, transcript string
	}{
		{fields{"text": "Typed"}, "Typed", "Typed"},
		{fields{"text_models": []fields{transcript}}, "Spoken", "Spoken"},
		{fields{"text_models": []fields{summary, transcript}}, "Spoken", "Spoken"},
		{fields{"text": "Typed", "text_models": []fields{summary}}, "Typed", "Typed"},
		{fields{"text": "Typed", "text_models": []fields{transcript}}, "Typed", "Spoken"},
	} {
		stored := o.PutMessage(memo, test.sent, fields{"creator_id": "author"})
		assert.Equal(t, test.text, stored.Text("text"), test.sent)
		assert.Subset(t, stored.Field("text_models.0"), fields{"type": "transcript", "value": test.transcript}, test.sent)
	}
}

func TestReplacingAMessageLeavesItsSharesAlone(t *testing.T) {
	o := newOffice(t)
	swept := o.As("sharer").Link(memo)
	o.Clock.Advance(time.Hour)
	o.As("author").RevokeAll(memo)
	live, revoked := o.As("sharer").Link(memo), o.As("sharer").Link(memo)
	o.As("sharer").Revoke(revoked)
	share, updatedAt := o.recordOf(live), o.lastUpdateOf(memo)

	replaced := o.PutMessage(memo, fields{"creator_id": "author", "text": "Second draft", "last_updated_at": "2020-01-01T00:00:00Z"})
	assert.GreaterOrEqual(t, replaced.Text("last_updated_at"), updatedAt)
	assert.Equal(t, share, o.recordOf(live))
	assert.Equal(t, "Second draft", o.Anonymous().Get(o.Path(live)).Text("shared_message.text"))
	for _, link := range []string{swept, revoked} {
		o.Anonymous().Get(o.Path(link)).Want(403, "SHARED_MESSAGE_ACCESS_REVOKED")
	}
	o.As("teammate").Create(memo).Want(403, "FORBIDDEN") // the second draft is in no channel

	for _, status := range []string{"deleted", "account-deleted"} {
		o.PutMessage(memo, fields{"creator_id": "author", "status": status})
		o.Anonymous().Get(o.Path(live)).Want(404, "MESSAGE_NOT_FOUND")
		o.PutMessage(memo, fields{"creator_id": "author"})
		o.Anonymous().Get(o.Path(live)).Want(200)
	}
}

func TestDeletingAMessageErasesItForGood(t *testing.T) {
	o := newOffice(t)
	long := strings.Join(randomWords(3000), " ")
	o.PutMessage("long", fields{"creator_id": "author", "text": "first draft " + long})
	o.PutMessage("long", fields{"creator_id": "author", "text": "second draft " + long})
	o.As("author").Link(memo)
	o.As("author").Link("long")
	before := o.tableText()
	require.True(t, strings.Contains(before, memoText) && strings.Contains(before, "second draft"), "the test can see content")
	assert.False(t, strings.Contains(before, "first draft"), "what was replaced is gone")

	for _, id := range []string{memo, "long", "not-seen-yet"} {
		o.DeleteMessage(id)
		o.DeleteMessage(id)
		o.refused(o.Host().Put(testbed.MessagePath(id), fields{"creator_id": "author", "version": 99, "text": "third draft " + long}), 404, "MESSAGE_NOT_FOUND")
		o.Host().Get(testbed.MessagePath(id)).Want(404, "MESSAGE_NOT_FOUND")
	}
	after := o.tableText()
	for _, content := range []string{memoText, "numbers.pdf", "uploads/", "draft"} {
		assert.False(t, strings.Contains(after, content), "%q is still in the table", content)
	}
}

func TestAThreeHourTranscriptIsAnOrdinaryMessage(t *testing.T) {
	o := newOffice(t)
	type timecode struct {
		T string `json:"t"`
		S int    `json:"s"`
		E int    `json:"e"`
	}
	type textModel struct {
		Value     string     `json:"value"`
		Timecodes []timecode `json:"timecodes"`
	}
	words := randomWords(31_000)
	transcript := textModel{Value: strings.Join(words, " ")}
	for i, word := range words {
		transcript.Timecodes = append(transcript.Timecodes, timecode{word, i * 350, i*350 + 300})
	}
	link := o.As("author").Link(memo)
	stored := o.PutVoiceMessage(memo, "author", fields{"text": nil, "text_models": []textModel{transcript}})
	require.Greater(t, len(stored.Body), 1_500_000)

	var share struct {
		Message struct {
			TextModels []textModel `json:"text_models"`
		} `json:"shared_message"`
	}
	o.Anonymous().Get(o.Path(link)).Want(200).Decode(&share)
	assert.True(t, assert.ObjectsAreEqual([]textModel{transcript}, share.Message.TextModels), "the transcript came back changed")
	o.wantFromBucket(200, o.signedURLs(link))

	o.DeleteMessage(memo)
	assert.Less(t, len(o.tableText()), 10_000)
}

func TestEachUploadGetsAKeyOfItsOwn(t *testing.T) {
	o := newOffice(t)
	keys := map[string]bool{}
	for _, body := range []any{nil, fields{}, fields{"mime_type": "audio/mpeg"}, fields{"mime_type": "audio/mpeg"}, fields{"mime_type": "../../x"}} {
		slot := o.Host().Post("/directory/uploads", body).Want(201)
		assert.Regexp(t, `^uploads/[\w.]+$`, slot.Text("s3_key"))
		keys[slot.Text("s3_key")] = true
		o.Anonymous().Put(slot.Text("url"), "bytes").Want(200)
		o.Anonymous().Get(slot.Text("url")).Want(403)
	}
	assert.Len(t, keys, 5)
}

func TestPutMessageRefusesBadInputByName(t *testing.T) {
	o := newOffice(t)
	for field, changes := range map[string][]fields{
		"creator_id":             {{"creator_id": leftOut{}}, {"creator_id": ""}, {"creator_id": "outsider"}},
		"channel_ids":            {{"channel_ids": "team"}},
		"channel_ids[1]":         {{"channel_ids": []string{"team", ""}}},
		"created_at":             {{"created_at": "yesterday"}},
		"duration_ms":            {{"duration_ms": -1}, {"duration_ms": "long"}},
		"version":                {{"version": 1.5}, {"version": "two"}},
		"audio_models[0]._id":    {{"audio_models": []fields{{"_id": "", "s3_key": "k"}}}},
		"audio_models[0].s3_key": {{"audio_models": []fields{{"_id": "a"}}}, {"audio_models": []fields{{"_id": "a", "s3_key": "a/../b"}}}},
		"audio_models[1]._id":    {{"audio_models": []fields{{"_id": "a", "s3_key": "k"}, {"_id": "a", "s3_key": "l"}}}},
		"attachments[0].s3_key":  {{"attachments": []fields{{"_id": "f", "type": "file"}}}},
	} {
		for _, change := range changes {
			o.invalid(field, func() *testbed.Reply {
				return o.Host().Put(testbed.MessagePath(memo), overlaid(fields{"creator_id": "author"}, change))
			})
		}
	}
}

func TestHalfAnEmojiDoesNotCostAHostItsMessage(t *testing.T) {
	o := newOffice(t)
	stored := o.Host().Put(testbed.MessagePath("cut"), `{"creator_id": "author", "text": "cut \ud83d", "note": "\udc00"}`).Want(200)
	assert.Equal(t, "cut \ufffd", stored.Text("text"))

	o.invalid("channel_ids[0]", func() *testbed.Reply {
		return o.Host().Put(testbed.MessagePath("cut"), `{"creator_id": "author", "channel_ids": ["a\ud800"]}`)
	})
	o.Host().Post("/directory/memberships", `{"changes": [{"user_id": "u", "type": "channel", "id": "a\ud800", "member": true}]}`).Want(400)
}

func TestAMessageStoredAsAccountDeletedInAnotherSpellingIsClosed(t *testing.T) {
	o := newOffice(t)
	link := o.As("author").Link(memo)
	records, err := o.Service.Store.Read(t.Context(), sharing.Keys{Messages: []sharing.MessageID{memo}})
	require.NoError(t, err)
	stored := records.Messages[memo]
	asSent := sharing.MessageRecord{ID: memo, Author: "author", Status: "account_deleted", UpdatedAt: stored.UpdatedAt}
	require.NoError(t, o.Service.Store.SaveMessage(t.Context(), stored, asSent))
	o.Anonymous().Get(o.Path(link)).Want(404, "MESSAGE_NOT_FOUND")
}

package api

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
)

func pushed(fields string) []byte { return []byte(`{"creator_id":"u",` + fields + `}`) }

func ignoredFields(t *testing.T, body []byte) []string {
	_, ignored, err := MessageReader{}.Read("m", body)
	require.NoError(t, err)
	return ignored
}

func TestAMessageIsDeletedHoweverTheHostWritesThat(t *testing.T) {
	for want, bodies := range map[model.Status][]string{
		model.Deleted: {
			`"deleted_at":"2026-09-24T10:00:00Z"`, `"status":"active","deleted_at":1790000000000`, `"deleted_at":1790000000,"status":"account-deleted"`,
			`"deleted_at":"2026-09-24 10:00:00"`, `"deleted_at":true`, `"deleted_at":{"$date":"2026-09-24T10:00:00Z"}`, `"deleted_at":[2026,9,24]`,
			`"deleted_at":{"Time":"2026-09-24T10:00:00Z","Valid":true}`, `"deleted_at":{"seconds":1790000000,"nanos":0}`, `"deleted_at":"\ud83d"`, `"status":"deleted","deleted_at":null`,
		},
		model.AccountDeleted: {`"status":"account_deleted"`, `"status":"ACCOUNT_DELETED"`, `"status":"accountDeleted"`},
		model.Active: {
			`"deleted_at":null`, `"deleted_at":""`, `"deleted_at":[ ]`, `"deleted_at":false`, `"deleted_at":0`, `"deleted_at":"0001-01-01T00:00:00Z"`,
			`"deleted_at":"0000-00-00 00:00:00"`, `"deleted_at":{"Time":"0001-01-01T00:00:00Z","Valid":false}`,
			`"deleted_at":"NaT"`, `"deleted_at":"\\N"`, `"deleted_at":{"String":"","valid":false}`, `"deleted_at":{"seconds":0,"nanos":0}`, `"deleted_at":{"$date":null}`,
		},
		"on_hold": {`"status":"on_hold"`},
	} {
		for _, body := range bodies {
			message, _, err := MessageReader{}.Read("m", pushed(body))
			require.NoError(t, err, body)
			assert.Equal(t, want, message.Status, body)
		}
	}
}

func TestIgnoredFieldsAreTheFirstFiftyInTheOrderSent(t *testing.T) {
	assert.Empty(t, ignoredFields(t, pushed(`"deleted_at":{"$date":1},"text_models":null,"channel_ids":["c"],`)))
	assert.Equal(t, []string{"z", "text_models[1].Value", "a\uFFFD", strings.Repeat("é", 64) + "…"},
		ignoredFields(t, pushed(`"z":{"y":[{"x":1}]},"text_models":[null,{"Value":""}],"a\ud83d":null,"`+strings.Repeat("é", 99)+`":1`)))

	many := ignoredFields(t, pushed(`"text_models":[{"timecodes":[`+strings.Repeat(`{"p":1},`, 60)+`]}],"last":1`))
	require.Len(t, many, 50)
	assert.Equal(t, "text_models[0].timecodes[49].p", many[49])
}

func numberedEntries(count int, format string) string {
	var entries strings.Builder
	for n := range count {
		fmt.Fprintf(&entries, format+",", n)
	}
	return "[" + entries.String() + "]"
}

func TestATooLargeMessageIsBlamedOnItsLargestPartAtFullSize(t *testing.T) {
	for blamed, fields := range map[string]string{
		"its text, which":  `"text":"` + strings.Repeat("a", 3_100_000) + `"`,
		"its attachments":  `"text":"Hi","attachments":` + numberedEntries(10_000, `{"_id":"%d","s3_key":"k"}`),
		"its audio_models": `"audio_models":` + numberedEntries(11_500, `{"_id":"%d","s3_key":"k"}`),
		"its text_models":  `"text":"Hi","text_models":[{},{"value":"` + strings.Repeat(`\"`, 1_600_000) + `"}]`,
	} {
		_, _, err := MessageReader{}.Read("m", pushed(fields))
		assert.ErrorContains(t, err, blamed)
		assert.Equal(t, base.CodePayloadTooLarge, base.ErrorOf(err).Code)
	}
}

func TestNoEntryIsSmallerThanIsCountedForIt(t *testing.T) {
	for least, withEntries := range map[int]func(count int) content.Content{
		leastTextModelBytes: func(count int) content.Content { return content.Content{TextModels: make([]content.TextModel, count)} },
		leastTimecodeBytes: func(count int) content.Content {
			return content.Content{TextModels: []content.TextModel{{Timecodes: make([]content.Timecode, count)}}}
		},
		leastAttachmentBytes: func(count int) content.Content {
			return content.Content{Attachments: make([]content.Attachment, count)}
		},
		mediaURLBytes: func(count int) content.Content {
			return content.Content{AudioModels: make([]content.AudioModel, count)}
		},
	} {
		size, err := largestReply(model.MessageRecord{Content: withEntries(1000)})
		require.NoError(t, err)
		assert.Greater(t, size, 1000*least)
	}
}

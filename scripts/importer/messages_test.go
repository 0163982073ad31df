package importer_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/importer"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

const cdn = "https://cdn.example.com/"

func TestMessagesInTheHostsFormsAreImported(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t, testbed.Setting(settings.MediaURLPrefix, cdn), testbed.Unchecked())
	file := lines(
		`{"id":9007199254740993,"creator_id":7,"conversation_id":{"$oid":"66aa01"},"updated_at":{"$date":"2024-05-06T07:08:09Z"},"deleted_at":null,`+
			`"kind":"audio","users_caught_up":"none","reaction_summary":{"reaction_counts":{}},"stream_key":"k","heard_ms":0,"label_ids":[],`+
			`"users_not_allowed_to_receive_notifications":[{"user_id":"u"}],"has_ai_summary":false,"available_languages":["en"],"share_link_id":null,`+
			`"attachments":[{"id":"f","type":"file","url":"`+cdn+`f.pdf","active_begin":null,"active_end":null,"presigned_url_expiration_date":"2024-05-06T08:00:00Z"}],`+
			`"content":{"id":"a","url":"`+cdn+`a.mp3","transcript":"Hello","is_original_language":true,"presigned_url_expiration_date":"2024-05-06T08:00:00Z"}}`,
		`{"message":{"id":"wrapped","creator_id":7,"audio_url":"https://elsewhere.example.com/a.mp3"},"creator":{"full_name":"The Author"}}`,
		`{"message_id":"legacy","creator_id":"7","audio_models":[{"_id":"a","url":"https://elsewhere.example.com/a.mp3"}]}`,
		`{"message":{"id":"marked","creator_id":"7","is_archived":true}}`,
		`{"_id":"as-before","creator_id":"7","updatedAt":"2024-05-06T07:08:09Z","conversationId":"c","thread_id":{"a":1},"content":"Hi"}`,
	)
	const unplaced, marked = "3: audio_models[0].url names no object under MEDIA_URL_PREFIX", `4: "message.is_archived" may say`
	informed := checkMessages
	informed.MediaURLPrefixes = []string{cdn}
	for _, job := range []importer.Import{informed, into(bed, importer.Messages)} {
		got := run(t, job, file)
		got.want(t, 3, unplaced, marked)
		assert.Subset(t, got.Ignored, []string{"message.audio_url", "stream_key", "content.is_original_language", "updatedAt", "thread_id", "content"})
		assert.NotContains(t, got.Ignored, "content.url")
	}
	run(t, checkMessages, file).want(t, 4, marked)

	stored := bed.Host().Get(testbed.MessagePath("9007199254740993")).Want(200)
	assert.Subset(t, stored.JSON(), testbed.JSON{"creator_id": "7", "channel_ids": []any{"66aa01"}, "text": "Hello", "last_updated_at": "2024-05-06T07:08:09.000Z"})
	assert.Equal(t, "a.mp3", stored.Field("audio_models.0.s3_key"))
	assert.Equal(t, "The Author", bed.Host().Get(testbed.MessagePath("wrapped")).Field("creator_name"))
}

func TestAnImportKeepsALimitOnSharing(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t, testbed.Unchecked())
	got := run(t, into(bed, importer.Messages), lines(
		`{"id":"flagged","creator_id":"7","isShareable":false}`,
		`{"id":"named","creator_id":"7","shareableBy":"Author"}`,
		`{"id":"unreadable","creator_id":"7","shareable_by":"admins"}`,
	))
	got.want(t, 2, `3: shareable_by must be "readers", "author" or "nobody"`)
	assert.Empty(t, got.Ignored)
	assert.Equal(t, "nobody", bed.Host().Get(testbed.MessagePath("flagged")).Field("shareable_by"))
	assert.Equal(t, "author", bed.Host().Get(testbed.MessagePath("named")).Field("shareable_by"))
}

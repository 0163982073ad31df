package e2e

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

// Each expected reply here is whole, so a key that is missing, renamed or added fails.

const (
	shapedTimecodes = `[{"t":"Hola","s":0,"e":400},{"t":"mundo","s":400,"e":900}]`
	shapedMessage   = `{
		"creator_id": "author", "name": "Standup", "type": "voicememo", "status": "scheduled", "parent_message_id": "parent",
		"created_at": "2029-05-06T07:08:09.010Z", "last_updated_at": "2029-06-07T08:09:10.011Z", "version": 4, "private_note": "hidden",
		"channel_ids": ["general", "random"], "workspace_ids": ["design", "sales"], "duration_ms": 900,
		"text_models": [
			{"type": "summary", "value": "A greeting"},
			{"type": "transcript", "audio_id": "a1", "language_id": "es", "value": "Hola mundo", "timecodes": ` + shapedTimecodes + `}],
		"audio_models": [{"_id": "a1", "s3_key": "voice/a1", "extension": "mp3", "streaming": false, "language": "es", "duration_ms": 900,
			"waveform_percentages": [0, 0.5], "is_original_audio": true}],
		"attachments": [
			{"_id": "f1", "type": "file", "s3_key": "files/f1", "link": "https://storage.example.com/f1", "creator_id": "teammate",
				"created_at": "2029-05-07T00:00:00Z", "filename": "plan.pdf", "mime_type": "application/pdf", "length_in_bytes": 0},
			{"_id": "l1", "type": "link", "link": "https://example.com/plan"}]}`

	shapedV2Fields = `
		"message_id": "full", "creator_id": "author", "name": "Standup", "created_at": "2029-05-06T07:08:09.010Z", "duration_ms": 900,
		"channel_ids": ["general", "random"], "workspace_ids": ["design", "sales"], "text": "Hola mundo",
		"text_models": [
			{"type": "transcript", "audio_id": "a1", "language_id": "es", "value": "Hola mundo", "timecodes": ` + shapedTimecodes + `},
			{"type": "summary", "value": "A greeting", "timecodes": []}],
		"audio_models": [{"_id": "a1", "url": "$SHARE/a1", "extension": "mp3", "streaming": false, "language": "es", "duration_ms": 900,
			"waveform_percentages": [0, 0.5], "is_original_audio": true}],
		"attachments": [
			{"_id": "f1", "type": "file", "link": "$SHARE/attachments/signedurl/f1", "creator_id": "teammate", "created_at": "2029-05-07T00:00:00.000Z",
				"filename": "plan.pdf", "mime_type": "application/pdf", "length_in_bytes": 0, "status": "Uploaded"},
			{"_id": "l1", "type": "link", "link": "https://example.com/plan"}]`
	bareV2Fields = `"message_id": "bare", "creator_id": "author", "created_at": $NOW, "duration_ms": 0,
		"channel_ids": [], "workspace_ids": [], "text_models": [], "audio_models": [], "attachments": []`
)

// messagesByShape has the full message and the bare one in each shape.
var messagesByShape = map[string]map[string]string{
	"": {"full": `{` + shapedV2Fields + `}`, "bare": `{` + bareV2Fields + `}`},
	"/v3": {
		"full": `{` + shapedV2Fields + `, "last_updated_at": "2029-06-07T08:09:10.011Z", "status": "scheduled", "type": "voicememo", "parent_message_id": "parent"}`,
		"bare": `{` + bareV2Fields + `, "last_updated_at": $NOW, "status": "active", "type": "channel"}`,
	},
	"/v6": {
		"full": `{"id": "full", "type": "voicememo", "status": "scheduled", "creator_id": "author", "conversation_id": "general", "workspace_id": "design",
			"thread_id": "parent", "created_at": "2029-05-06T07:08:09.010Z", "updated_at": "2029-06-07T08:09:10.011Z", "link": "$PAGE", "tagged_user_ids": [],
			"attachments": [
				{"id": "f1", "type": "file", "url": "$SHARE/attachments/signedurl/f1", "creator_id": "teammate", "created_at": "2029-05-07T00:00:00.000Z",
					"filename": "plan.pdf", "mime_type": "application/pdf", "length_in_bytes": 0, "status": "Uploaded"},
				{"id": "l1", "type": "link", "url": "https://example.com/plan", "creator_id": "author", "created_at": "2029-05-06T07:08:09.010Z"}],
			"content": {"id": "a1", "transcript": "Hola mundo", "time_codes": ` + shapedTimecodes + `, "url": "$SHARE/a1", "duration_ms": 900, "language": "es",
				"ai_summary": "A greeting", "waveform_percentage": "0i"}}`,
		"bare": `{"id": "bare", "type": "channel", "status": "active", "creator_id": "author", "workspace_id": "none", "thread_id": "bare", "created_at": $NOW, "updated_at": $NOW,
			"link": "$PAGE", "tagged_user_ids": [], "attachments": [], "content": {"id": "bare", "time_codes": [], "duration_ms": 0}}`,
	},
	"/simplified": {
		"full": `{"id": "full", "link": "$PAGE", "creator_id": "author", "created_at": "2029-05-06T07:08:09.010Z", "last_updated_at": "2029-06-07T08:09:10.011Z",
			"duration_ms": 900, "reply_count": 0, "status": "scheduled", "type": "voicememo", "name": "Standup", "conversation_id": "general",
			"workspace_id": "design", "audio_url": "$SHARE/a1", "transcript": "Hola mundo", "ai_summary": "A greeting", "language": "es", "parent_message_id": "parent",
			"attachments": [
				{"id": "f1", "creator_id": "teammate", "created_at": "2029-05-07T00:00:00.000Z", "type": "file", "link": "$SHARE/attachments/signedurl/f1",
					"filename": "plan.pdf", "mime_type": "application/pdf", "length_in_bytes": 0},
				{"id": "l1", "creator_id": "author", "created_at": "2029-05-06T07:08:09.010Z", "type": "link", "link": "https://example.com/plan"}]}`,
		"bare": `{"id": "bare", "link": "$PAGE", "creator_id": "author", "created_at": $NOW, "last_updated_at": $NOW,
			"duration_ms": 0, "reply_count": 0, "status": "active", "type": "channel"}`,
	},
}

func newShapesBed(t *testing.T) *testbed.Bed {
	t.Parallel()
	bed := testbed.New(t)
	bed.Host().Put(testbed.MessagePath("full"), shapedMessage).Want(200)
	bed.PutMessage("bare", testbed.JSON{"creator_id": "author"})
	bed.PutMessage("carrier", testbed.JSON{"creator_id": "sharer", "channel_ids": []string{"sales", "support"}})
	bed.Join("general", "sharer", "teammate")
	bed.Join("support", "guest")
	return bed
}

func assertShape(t *testing.T, bed *testbed.Bed, share, want string, reply *testbed.Reply) {
	t.Helper()
	want = strings.NewReplacer("$ID", share, "$SHARE", bed.URL+bed.Path(share), "$PAGE", bed.URL+"/s/"+share, "$NOW", `"2030-01-02T03:04:05.000Z"`).Replace(want)
	assert.JSONEq(t, want, regexp.MustCompile(`\?ticket=[^"]+`).ReplaceAllString(string(reply.Body), ""), reply)
}

func TestEachShapeOfAPublicLinkKeyByKey(t *testing.T) {
	bed := newShapesBed(t)
	const common = `"link": "$PAGE", "share_type": "link", "access_type": "public", "created_by": "author", "shared_message": %s`
	const isoTimes, ids = `, "created_at": $NOW, "last_updated_at": $NOW`, `, "_id": "$ID", "shared_message_id": "$MESSAGE"`
	for _, message := range []string{"full", "bare"} {
		link := bed.As("author").Link(message)
		for prefix, more := range map[string]string{
			"":            ids + isoTimes,
			"/v3":         ids + isoTimes + `, "has_channel_access": false`,
			"/v6":         ids + `, "id": "$ID", "created_at": 1893553445000, "last_updated_at": 1893553445000, "has_channel_access": false`,
			"/simplified": isoTimes + `, "id": "$ID"`,
		} {
			want := "{" + fmt.Sprintf(common, messagesByShape[prefix][message]) + strings.Replace(more, "$MESSAGE", message, 1) + "}"
			assertShape(t, bed, link, want, bed.Anonymous().Get(prefix+bed.Path(link)).Want(200))
		}
	}
}

func TestEachShapeOfARestrictedAndLockedLinkKeyByKey(t *testing.T) {
	bed := newShapesBed(t)
	link := bed.As("sharer").Link("full", testbed.JSON{"end_access_at": "2031-04-01T07:00:00Z", "password": "a long way round", "max_views": 2})
	bed.Clock.Advance(1500 * time.Millisecond)
	bed.As("sharer").Put(bed.Path(link, "access"), testbed.Only("user", "guest")).Want(200)
	ticket := bed.As("guest").Post(bed.Path(link, "open"), testbed.JSON{"password": "a long way round"}).Want(200).Text("ticket")

	const (
		common   = `"link": "$PAGE", "share_type": "link", "access_type": "specified", "created_by": "sharer", "shared_message": %s`
		isoTimes = `, "created_at": $NOW, "last_updated_at": "2030-01-02T03:04:06.500Z", "end_access_at": "2031-04-01T07:00:00.000Z"`
		locked   = `, "_id": "$ID", "shared_message_id": "full", "has_password": true, "max_views": 2`
		audience = `, "specified_access": [{"type": "user", "ids": ["guest"]}]`
	)
	for prefix, c := range map[string]struct{ all, owners, guests string }{
		"/v3": {locked + isoTimes, audience + `, "view_count": 1, "has_channel_access": true`, `, "has_channel_access": false`},
		"/v6": {
			locked + `, "id": "$ID", "created_at": 1893553445000, "last_updated_at": 1893553446500, "end_access_at": 1932793200000`,
			audience + `, "view_count": 1, "has_channel_access": true`, `, "has_channel_access": false`,
		},
		"/simplified": {isoTimes + `, "id": "$ID"`, audience, ""},
	} {
		want := "{" + fmt.Sprintf(common, messagesByShape[prefix]["full"]) + c.all
		for _, owner := range []string{"sharer", "author"} {
			assertShape(t, bed, link, want+c.owners+"}", bed.As(owner).Get(prefix+bed.Path(link)).Want(200))
		}
		assertShape(t, bed, link, want+c.guests+"}", bed.Anonymous().Get(prefix+bed.Path(link)+"?ticket="+ticket).Want(200))
	}
}

func TestEachShapeOfAForwardKeyByKey(t *testing.T) {
	bed := newShapesBed(t)
	created := bed.As("sharer").Post("/simplified"+bed.Path(), testbed.JSON{
		"shared_message_id": "full", "share_type": "forward", "access_type": "forward", "message_id": "carrier",
	}).Want(201)
	forward := created.Text("id")

	const common = `{"link": "$PAGE", "share_type": "forward", "access_type": "forward", "message_id": "carrier", "created_by": "sharer", "shared_message": %s, %s}`
	const stored, isoTimes = `"_id": "$ID", "shared_message_id": "full", "channel_id": "sales", "has_channel_access": false`, `, "created_at": $NOW, "last_updated_at": $NOW`
	for prefix, more := range map[string]string{
		"/v3":         stored + isoTimes,
		"/v6":         stored + `, "id": "$ID", "created_at": 1893553445000, "last_updated_at": 1893553445000`,
		"/simplified": `"id": "$ID", "conversation_id": "sales"` + isoTimes,
	} {
		want := fmt.Sprintf(common, messagesByShape[prefix]["full"], more)
		assertShape(t, bed, forward, want, bed.As("guest").Get(prefix+bed.Path(forward)).Want(200))
		if prefix == "/simplified" {
			assertShape(t, bed, forward, want, created)
		}
	}
}

func TestHasChannelAccessIsWhetherTheCallerCanReadTheOriginal(t *testing.T) {
	bed := newShapesBed(t)
	bed.SetMembers("workspace", "design", true, "colleague")
	link := bed.As("sharer").Link("full")
	bed.Leave("general", "sharer")
	for user, want := range map[string]bool{"author": true, "teammate": true, "sharer": false, "colleague": false, "guest": false, "": false} {
		for _, prefix := range []string{"/v3", "/v6"} {
			assert.Equal(t, want, bed.As(user).Get(prefix+bed.Path(link)).Want(200).Field("has_channel_access"), "%s at %s", user, prefix)
		}
	}
}

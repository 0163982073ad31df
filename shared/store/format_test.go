package store_test

import (
	"bytes"
	"net/http"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/feature/dynamodb/attributevalue"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/internal/model"
)

// format-1.jsonl is a table as format 1 writes it, with an item of every kind. Deployed tables hold such
// items, so when a test here fails, the code must change and the file must not.
func format1(t *testing.T) (items []item) {
	lines, err := os.ReadFile("testdata/format-1.jsonl")
	require.NoError(t, err)
	for line := range bytes.Lines(lines) {
		raw, err := attributevalue.UnmarshalMapJSON(line)
		require.NoError(t, err)
		items = append(items, raw)
	}
	return items
}

func newFormat1Table(t *testing.T) table {
	tb := newTable(t)
	for _, raw := range format1(t) {
		tb.put(raw)
	}
	tb.bed.Clock.Advance(30 * time.Second) // just after the last of them was written
	return tb
}

func TestFormat1MessagesComeBackWhole(t *testing.T) {
	bed := newFormat1Table(t).bed
	assert.JSONEq(t, `{
		"message_id": "voice", "creator_id": "author", "name": "Stand-up", "status": "active", "type": "channel", "version": 3,
		"channel_ids": ["team"], "workspace_ids": ["north"], "parent_message_id": "carrier", "duration_ms": 1200,
		"created_at": "2030-01-02T03:04:05.000Z", "last_updated_at": "2030-01-02T03:04:13.000Z", "text": "Hello world",
		"text_models": [{"type": "transcript", "audio_id": "audio_1", "language_id": "en", "value": "Hello world",
			"timecodes": [{"t": "Hello", "s": 0, "e": 500}, {"t": "world", "s": 500, "e": 1200}]}],
		"audio_models": [{"_id": "audio_1", "s3_key": "uploads/audio", "extension": "mp3", "streaming": false, "language": "en",
			"duration_ms": 1200, "waveform_percentages": [0.25, 1], "is_original_audio": true}],
		"attachments": [
			{"_id": "file_1", "type": "file", "s3_key": "uploads/file", "creator_id": "author", "created_at": "2030-01-01T00:00:00.000Z",
				"filename": "numbers.pdf", "mime_type": "application/pdf", "length_in_bytes": 20, "status": "Uploaded"},
			{"_id": "link_1", "type": "link", "link": "https://example.com/"}]
	}`, string(bed.Host().Get(testbed.MessagePath("voice")).Body))
	assert.Equal(t, noise(1, 3300), bed.Anonymous().Get(bed.Path("the-long-link-id")).Text("shared_message.text"))
}

func TestFormat1SharesOpenToTheSamePeople(t *testing.T) {
	bed := newFormat1Table(t).bed
	public := bed.Anonymous().Get(bed.Path("the-public-link-id")).Want(http.StatusOK)
	assert.Equal(t, "2031-01-01T00:00:00.000Z", public.Text("end_access_at"))
	assert.Equal(t, "Hello world", public.Text("shared_message.text"))
	bed.Anonymous().Get(bed.Path("the-revoked-link-id")).Want(http.StatusForbidden, "SHARED_MESSAGE_ACCESS_REVOKED")
	bed.Anonymous().Get(bed.Path("the-swept-link-id")).Want(http.StatusForbidden, "SHARED_MESSAGE_ACCESS_REVOKED")
	bed.Anonymous().Get(bed.Path("the-erased-link-id")).Want(http.StatusNotFound, "MESSAGE_NOT_FOUND")

	late := testbed.JSON{"user_id": "outsider", "type": "channel", "id": "room", "member": true, "version": 8}
	bed.Host().Post("/directory/memberships", testbed.JSON{"changes": []testbed.JSON{late}}).Want(http.StatusNoContent)
	for _, restricted := range []string{"the-group-link-id", "the-imported-forward"} {
		bed.As("guest").Get(bed.Path(restricted)).Want(http.StatusOK)
		bed.As("outsider").Get(bed.Path(restricted)).Want(http.StatusForbidden, "SHARE_LINK_ACCESS_DENIED")
	}
	again := testbed.JSON{"share_type": "forward", "access_type": "forward", "message_id": "carrier"}
	bed.As("teammate").Create("voice", again).Want(http.StatusBadRequest, "MESSAGE_ALREADY_BEEN_SHARED")

	assert.Len(t, bed.As("author").Get(bed.Path("shared-links", "voice")).Field("results"), 4)
	assert.Len(t, bed.As("teammate").Get(bed.Path()).Field("results"), 5)
}

func TestFormat1LocksHold(t *testing.T) {
	const ticket = "1wZeIBBSEQoDe7Y6Rra4pU7T_mf5hDjBnYIFp2emH-dyAAABuOMn5cg"
	bed := newFormat1Table(t).bed
	link, password := bed.Path("the-locked-link-id"), testbed.JSON{"password": "open sesame"}
	bed.Anonymous().Get(link).Want(http.StatusForbidden, "SHARE_LINK_LOCKED")
	bed.Anonymous().Get(link + "?ticket=" + ticket).Want(http.StatusOK)
	bed.Anonymous().From("192.0.2.1").Post(link+"/open", password).Want(http.StatusTooManyRequests)
	bed.Anonymous().Post(link+"/open", password).Want(http.StatusOK)
	bed.Anonymous().Post(link+"/open", password).Want(http.StatusForbidden, "VIEW_LIMIT_REACHED")
	assert.EqualValues(t, 2, bed.As("author").Get(link).Field("view_count"))
}

func TestFormat1ViewsGoOnFromTheirCountWithNoFirstView(t *testing.T) {
	const link, ticket = "the-locked-link-id", "1wZeIBBSEQoDe7Y6Rra4pU7T_mf5hDjBnYIFp2emH-dyAAABuOMn5cg"
	bed := newFormat1Table(t).bed
	bed.Anonymous().Post(bed.Path(link, "progress")+"?ticket="+ticket, testbed.JSON{"heard_ms": 500}).Want(http.StatusNoContent)
	assert.Empty(t, bed.Host().Get(bed.Path("views", link)).Want(http.StatusOK).Field("results"))
	bed.Anonymous().Post(bed.Path(link, "open"), testbed.JSON{"password": "open sesame"}).Want(http.StatusOK)
	assert.Len(t, bed.Host().Get(bed.Path("views", link)).Field("results"), 1)
	assert.Empty(t, bed.EventsOf(model.ShareFirstViewed))

	bed.Anonymous().Post(bed.Path("the-public-link-id", "open"), nil).Want(http.StatusOK)
	assert.Len(t, bed.EventsOf(model.ShareFirstViewed), 1, "nobody had opened that one")
}

func TestFormat1PendingEventsKeepTheirIDs(t *testing.T) {
	bed := newFormat1Table(t).bed
	require.NoError(t, bed.RelayOnSchedule())
	at := start.Add(8 * time.Second)
	assert.ElementsMatch(t, []model.Event{
		{ID: "76ba51b61dcb485efff2c4cfaa707a41", Type: model.SharesRevoked, At: at, Actor: "author", Author: "author", SharedMessageID: "swept"},
		{
			ID: "8933d9eb9c44a494af52888c4ccd9abb", Type: model.ShareRevoked, At: at, Actor: "author", Author: "author",
			SharedMessageID: "swept", ShareID: "the-swept-link-id", ShareType: model.Link, CreatedBy: "teammate", Access: model.Public, Revision: 1,
		},
		{
			ID: "9a63b58de2370fd8f1dc5a48460408a1", Type: model.ShareRevoked, At: at, Actor: "author", Author: "author",
			SharedMessageID: "voice", ShareID: "the-revoked-link-id", ShareType: model.Link, CreatedBy: "teammate", Access: model.Public, Revision: 1,
		},
	}, bed.Events())
}

// A later release may give an attribute a meaning that this one would overlook.
func TestAnItemOfAnUnknownFormatDecidesNothing(t *testing.T) {
	tb := newFormat1Table(t)
	for partition, share := range map[string]string{
		"share/the-group-link-id": "the-group-link-id", "message/voice": "the-group-link-id", "message/carrier": "the-imported-forward",
		"group/group": "the-group-link-id", "user/guest": "the-group-link-id", "content/long": "the-long-link-id",
	} {
		read := func(format string) *testbed.Reply {
			for _, raw := range format1(t) {
				if raw["pk"].(*types.AttributeValueMemberS).Value == partition {
					raw["format"] = &types.AttributeValueMemberN{Value: format}
					tb.put(raw)
				}
			}
			return tb.bed.As("guest").Get(tb.bed.Path(share))
		}
		assert.NotEmpty(t, read("2").Want(http.StatusServiceUnavailable, "UNAVAILABLE").Header.Get("Retry-After"), partition)
		read("1").Want(http.StatusOK)
	}
}

func TestFormat1SharesObeyTheHost(t *testing.T) {
	bed := newFormat1Table(t).bed
	public, long := bed.Path("the-public-link-id"), bed.Path("the-long-link-id")
	bed.PutPolicy("north", testbed.JSON{"public_links": "off"})
	bed.Anonymous().Get(public).Want(http.StatusForbidden, "BLOCKED_BY_POLICY")
	bed.Anonymous().Get(long).Want(http.StatusOK)
	bed.PutPolicy("north", testbed.JSON{})

	sharer := bed.Anonymous().Get(public).Text("created_by")
	bed.Suspend(sharer)
	bed.Anonymous().Get(public).Want(http.StatusForbidden, "SHARE_LINK_SUSPENDED")
	bed.Host().RevokeLinksOf(sharer)
	bed.Anonymous().Get(public).Want(http.StatusForbidden, "SHARED_MESSAGE_ACCESS_REVOKED")
	bed.As("guest").Get(bed.Path("the-imported-forward")).Want(http.StatusOK)
	bed.Settle()
	assert.True(t, slices.ContainsFunc(bed.EventsOf(model.ShareRevoked), func(e model.Event) bool {
		return e.ShareID == "the-public-link-id" && e.Actor == "host"
	}))
}

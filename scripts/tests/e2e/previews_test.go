package e2e

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

func previewsFrom(service *testbed.Instance, user string, ids ...string) *testbed.Reply {
	return service.As(user).Post(service.Path("previews"), fields{"share_link_ids": ids})
}

func (o office) previewOf(user, id string) fields {
	o.t.Helper()
	preview, _ := previewsFrom(o.Instance, user, id).Want(200).Field("0.preview").(fields)
	return preview
}

func TestPreviewsAnswerEveryIDInTheOrderAsked(t *testing.T) {
	o := newOffice(t)
	forward, revoked := o.As("sharer").Forward(memo, o.carrier("sharer")), o.As("sharer").Forward(memo, o.carrier("sharer"))
	o.As("sharer").Revoke(revoked)
	public, locked := o.As("sharer").Link(memo), o.As("sharer").Link(memo, fields{"max_views": 1})
	shown := fields{
		"message_id": memo, "creator_id": "author", "created_at": o.Clock.In(0), "duration_ms": 1200.0, "text": memoText,
		"attachment_count": 1.0, "audio_url": o.URL + o.Path(public, testbed.AudioID), "has_channel_access": false,
	}

	var reply *testbed.Reply
	o.writesNothing(func() {
		reply = previewsFrom(o.Instance, "guest", revoked, public, "", "a/b", locked, "Listen: "+o.URL+"/s/"+public, o.URL+"/s/"+public+"?t=3).", forward).Want(200)
	})
	assert.Equal(t, []any{
		fields{"_id": revoked, "code": "FORWARDED_MESSAGE_ACCESS_REVOKED"},
		fields{"_id": public, "link": o.URL + "/s/" + public, "preview": shown},
		fields{"_id": "", "code": "SHARE_LINK_NOT_FOUND"},
		fields{"_id": "a/b", "code": "SHARE_LINK_NOT_FOUND"},
		fields{"_id": locked, "code": "SHARE_LINK_LOCKED"},
		fields{"_id": "Listen: " + o.URL + "/s/" + public, "code": "SHARE_LINK_NOT_FOUND"},
		fields{"_id": public, "link": o.URL + "/s/" + public, "preview": shown},
		fields{"_id": forward, "link": o.URL + "/s/" + forward, "preview": overlaid(shown, fields{"audio_url": reply.Field("7.preview.audio_url")})},
	}, reply.Field(""))
	assert.Equal(t, true, o.previewOf("insider", forward)["has_channel_access"])

	audio := reply.Text("7.preview.audio_url")
	assert.Equal(t, testbed.AudioBytes, string(o.Anonymous().Get(audio).Follow().Want(200).Body))
	o.Leave("guests", "guest")
	o.Anonymous().Get(audio).Want(403)
}

func TestATicketOpensNoPreview(t *testing.T) {
	o := newOffice(t)
	locked := o.As("sharer").Link(memo, fields{"password": memoPassword})
	query := "?ticket=" + o.ticket("guest", locked)
	for _, id := range []string{locked, o.URL + "/s/" + locked + query} {
		reply := o.As("guest").Post(o.Path("previews")+query, fields{"share_link_ids": []string{id}}).Want(200)
		assert.Equal(t, fields{"_id": locked, "code": "SHARE_LINK_LOCKED"}, reply.Field("0"))
	}
}

func TestPreviewsTakeOneToAHundredIDsFromAUser(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo)
	assert.Len(t, previewsFrom(o.Instance, "guest", slices.Repeat([]string{link}, 100)...).Want(200).Field(""), 100)
	for _, body := range []fields{{}, {"share_link_ids": []string{}}, {"share_link_ids": numberedIDs(101, 20)}, {"share_link_ids": []any{fields{}}}} {
		o.invalid("share_link_ids", func() *testbed.Reply { return o.As("guest").Post(o.Path("previews"), body) })
	}
	previewsFrom(o.Instance, "", link).Want(401)
}

func TestAPreviewHasTheFirst200CharactersHoweverTheMessageIsStored(t *testing.T) {
	o := newOffice(t)
	link, start := o.As("author").Link(memo), strings.Repeat("é\n😀<b>\"\\", 25)
	for _, rest := range []string{"", "x", textInParts()} {
		o.PutMessage(memo, fields{
			"creator_id": "author", "name": start + rest, "creator_name": start + rest, "text_models": []fields{{"value": start + rest}},
			"audio_models": []fields{{"_id": "stream", "s3_key": "a.m3u8", "streaming": true}, {"_id": "plain", "s3_key": "a.mp3", "duration_ms": 70}},
		})
		assert.Subset(t, o.previewOf("guest", link), fields{
			"name": start, "creator_name": start, "text": start, "duration_ms": 70.0, "audio_url": o.URL + o.Path(link, "plain"),
		})
	}

	o.Clock.Advance(time.Hour)
	o.PutMessage(memo, fields{"creator_id": "author"})
	assert.Equal(t, fields{
		"message_id": memo, "creator_id": "author", "created_at": o.Clock.In(-time.Hour), "duration_ms": 0.0, "text": "",
		"attachment_count": 0.0, "has_channel_access": false,
	}, o.previewOf("guest", link))
}

func TestAPreviewsAudioRestsOnTheHostsAnswerOnlyIfAReadsWould(t *testing.T) {
	c := newClub(t)
	forward := c.As("author").Forward("message", "carrier")
	named := c.As("author").Link("message", fields{
		"access_type": "specified", "specified_access": []fields{{"type": "user", "ids": []string{"member"}}, {"type": "channel", "ids": []string{"guests"}}},
	})
	reply := previewsFrom(c.Instance, "member", forward, named).Want(200)
	assert.Equal(t, []string{"channel_id=guests&channel_id=team"}, c.asked())

	c.bed.Clock.Advance(61 * time.Minute)
	c.Anonymous().Get(reply.Text("0.preview.audio_url")).Want(403)
	c.Anonymous().Get(reply.Text("1.preview.audio_url")).Want(http.StatusFound)
}

func TestEveryPreviewPlaysHoweverManyGroupsTheLinksName(t *testing.T) {
	c := newClub(t)
	var links []string
	for groups := range slices.Chunk(placeIDs("group-", 220), 20) {
		c.bed.PutGroup(groups[19], "north")
		links = append(links, c.linkFor("workspace_group", groups...))
	}
	reply := previewsFrom(c.Instance, "member", links...).Want(200)
	assert.Len(t, c.asked(), 1)
	for i := range links {
		c.Anonymous().Get(reply.Text(fmt.Sprint(i, ".preview.audio_url"))).Want(http.StatusFound)
	}
}

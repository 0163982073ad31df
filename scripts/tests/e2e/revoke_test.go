package e2e

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

// recordOf returns one of the memo's shares, live or not, as the author's list shows it.
func (o office) recordOf(id string) fields {
	o.t.Helper()
	var list struct{ Results []fields }
	o.As("author").Get(o.Path("shared-links", memo) + "?include_inactive=true&limit=100").Want(200).Decode(&list)
	for _, share := range list.Results {
		if share["_id"] == id {
			return share
		}
	}
	o.t.Fatalf("%s is not listed", id)
	return nil
}

func (o office) lastUpdateOf(message string) string {
	o.t.Helper()
	return o.Host().Get(testbed.MessagePath(message)).Want(200).Text("last_updated_at")
}

func TestRevokingOneShareEndsThatOneForGood(t *testing.T) {
	o := newOffice(t)
	link, other := o.As("sharer").Link(memo), o.As("sharer").Link(memo)
	o.Clock.Advance(time.Minute)
	want := overlaid(o.recordOf(link), fields{"revoked_at": o.Clock.In(0), "revoked_by": "sharer", "last_updated_at": o.Clock.In(0)})

	assert.Empty(t, o.As("sharer").Put(o.Path("revoke-access"), fields{"share_link_id": link}).Want(204).Body)
	assert.Equal(t, want, o.recordOf(link))
	o.Anonymous().Get(o.Path(other)).Want(200)

	o.Settle()
	o.writesNothing(func() {
		o.As("sharer").Revoke(link)
		o.As("author").Revoke(link)
		o.update("sharer", link, fields{"end_access_at": nil}).Want(403, "SHARED_MESSAGE_ACCESS_REVOKED")
	})
	o.As("author").RevokeAll(memo)
	o.Settle()
	assert.Equal(t, want, o.recordOf(link), "a later revoke-all leaves the first revocation as it was")
}

func TestRevokingAllEndsEveryShareOfThatMessageSoFar(t *testing.T) {
	o := newOffice(t)
	carrier := o.carrier("author")
	ofAnother, intoMemo := o.As("author").Link(carrier), o.As("author").Forward(carrier, memo)
	earlier := []string{o.As("sharer").Link(memo), o.As("teammate").Link(memo), o.As("author").Forward(memo, carrier)}
	revokedAt := o.Clock.In(0)

	// The clock stands still: only the order of the requests tells earlier from later.
	o.As("author").RevokeAll(memo)
	later := o.As("sharer").Link(memo)

	for _, stage := range []string{"before the relay", "after it"} {
		for _, id := range earlier {
			assert.Contains(t, o.As("author").Get(o.Path(id)).Want(403).Code(), "ACCESS_REVOKED", stage)
			assert.Subset(t, o.recordOf(id), fields{"revoked_at": revokedAt, "revoked_by": "author"}, stage)
		}
		for _, id := range []string{later, ofAnother, intoMemo} {
			o.As("teammate").Get(o.Path(id)).Want(200)
		}
		assert.Equal(t, []string{later}, o.listed("author", ""), stage)
		o.Settle()
	}

	o.As("author").RevokeAll(memo)
	o.Anonymous().Get(o.Path(later)).Want(403, "SHARED_MESSAGE_ACCESS_REVOKED")
	assert.Equal(t, revokedAt, o.recordOf(earlier[0])["revoked_at"])
}

func TestRevokingAllAgainChangesNothing(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo)
	o.As("author").RevokeAll(memo)
	o.Settle()
	share, updatedAt, events := o.recordOf(link), o.lastUpdateOf(memo), o.Events()

	o.As("author").RevokeAll(memo)
	o.Settle()
	assert.Equal(t, share, o.recordOf(link))
	assert.Equal(t, updatedAt, o.lastUpdateOf(memo))
	assert.Equal(t, events, o.Events())
}

func TestRevokingMovesTheMessageAndItsCarriers(t *testing.T) {
	t.Parallel()
	for _, state := range []string{"revoked", "all-revoked"} {
		t.Run(state, func(t *testing.T) {
			o := newOffice(t)
			bystander, before := o.carrier("sharer"), o.Clock.In(0)
			forwards := o.sharesOfKinds([]string{"forward", "forward"})
			assert.Equal(t, before, o.lastUpdateOf(memo), "sharing moves nothing")

			o.bringInto(state+"+relayed", forwards)
			for _, message := range []string{memo, forwards[0].carrier, forwards[1].carrier} {
				assert.Greater(t, o.lastUpdateOf(message), before, message)
			}
			assert.Equal(t, before, o.lastUpdateOf(bystander))
		})
	}
}

func TestEventsHoldNoAudienceAndNoContent(t *testing.T) {
	o := newOffice(t)
	link, forward := o.shareOfKind("users+password"), o.shareOfKind("forward")
	firstEnd, end := fields{"end_access_at": o.Clock.In(time.Hour)}, fields{"end_access_at": o.Clock.In(2 * time.Hour)}
	o.update("sharer", link.id, end).Want(200)
	o.As("sharer").Revoke(link.id)
	o.As("author").RevokeAll(memo)
	common := fields{"occurred_at": o.Clock.In(0), "shared_message_id": memo, "author_id": "author"}
	o.Settle()

	events := map[string]fields{}
	for _, published := range o.Stack.Topic.Published() {
		var event fields
		require.NoError(t, json.Unmarshal([]byte(published.Body), &event))
		assert.Equal(t, published.Type, event["type"], "the message attribute")
		require.NotEmpty(t, event["id"])
		events[event["id"].(string)] = overlaid(event, fields{"id": leftOut{}})
	}
	var got []fields
	for _, event := range events {
		got = append(got, event)
	}
	ofLink := fields{"share_link_id": link.id, "share_type": "link", "created_by": "sharer", "access_type": "public"}
	ofForward := overlaid(forwardInto(forward.carrier), firstEnd, fields{"share_link_id": forward.id, "channel_id": "guests", "created_by": "sharer"})
	assert.ElementsMatch(t, []fields{
		overlaid(common, ofLink, firstEnd, fields{"type": "share.created", "actor_id": "sharer", "revision": 0.0, "access_type": "specified"}),
		overlaid(common, ofForward, fields{"type": "share.created", "actor_id": "sharer", "revision": 0.0}),
		overlaid(common, ofLink, end, fields{"type": "share.updated", "actor_id": "sharer", "revision": 1.0}),
		overlaid(common, ofLink, end, fields{"type": "share.revoked", "actor_id": "sharer", "revision": 2.0}),
		overlaid(common, fields{"type": "message.shares_revoked", "actor_id": "author"}),
		overlaid(common, ofForward, fields{"type": "share.revoked", "actor_id": "author", "revision": 1.0}),
	}, got)
}

func TestRevokeNeedsExactlyOneKnownID(t *testing.T) {
	o := newOffice(t)
	link := o.As("author").Link(memo)
	revoke := func(body any) *testbed.Reply { return o.As("author").Put(o.Path("revoke-access"), body) }

	for _, body := range []any{
		nil, fields{}, fields{"share_link_id": nil, "shared_message_id": nil},
		fields{"share_link_id": link, "shared_message_id": memo},
		// A blank where a share's id was meant must not widen into a revoke-all.
		fields{"share_link_id": "", "shared_message_id": memo},
		fields{"share_link_id": ""}, fields{"share_link_id": []string{link}},
	} {
		o.invalid("share_link_id", func() *testbed.Reply { return revoke(body) })
	}
	o.invalid("shared_message_id", func() *testbed.Reply { return revoke(fields{"shared_message_id": ""}) })
	o.invalid("share_id", func() *testbed.Reply { return revoke(fields{"share_id": link, "shared_message_id": memo}) })
	o.writesNothing(func() {
		o.refused(revoke(fields{"share_link_id": link + "A"}), 404, "SHARE_LINK_NOT_FOUND")
		o.refused(revoke(fields{"share_link_id": memo}), 404, "SHARE_LINK_NOT_FOUND")
		o.refused(revoke(fields{"shared_message_id": link}), 404, "MESSAGE_NOT_FOUND")
	})
}

func TestARevocationWhileAMessageIsMarkedDeletedOutlastsTheMark(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo)
	o.PutMessage(memo, fields{"creator_id": "author", "status": "deleted"})
	o.As("sharer").Revoke(link)
	o.PutMessage(memo, fields{"creator_id": "author"})
	o.Anonymous().Get(o.Path(link)).Want(403, "SHARED_MESSAGE_ACCESS_REVOKED")
}

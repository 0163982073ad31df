package e2e

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

func TestImportedSharesKeepTheirIDsTimesAndRevocations(t *testing.T) {
	o := newOffice(t)
	carrier := o.carrier("sharer")
	updated := fields{"last_updated_at": "2029-08-01T00:00:00.000Z"}
	audience := fields{"access_type": "specified", "specified_access": []any{fields{"type": "user", "ids": []any{"guest"}}}}
	tests := []struct {
		share   fields
		outcome string
	}{
		{oldShare("share_Public-001", updated), "200"},
		{oldShare("share_restricted", updated, audience), "200"},
		{oldShare("share_of_a_forward", updated, forwardInto(carrier), fields{"channel_id": "its-first-channel"}), "200"},
		{oldShare("share_by_a_leaver", updated, fields{"created_by": "outsider"}), "200"},
		{oldShare(strings.Repeat("long", 32), updated), "200"},
		{oldShare("share_that_expired", updated, fields{"end_access_at": "2029-07-01T00:00:00.000Z"}), "403 SHARED_MESSAGE_EXPIRED"},
		{oldShare("share_that_was_revoked", updated, fields{"revoked_at": "2029-07-01T00:00:00.000Z", "revoked_by": "author"}), "403 SHARED_MESSAGE_ACCESS_REVOKED"},
	}
	var batch []fields
	for _, test := range tests {
		batch = append(batch, test.share)
	}
	o.importShares(batch...).Want(204)

	for _, test := range tests {
		id := test.share["_id"].(string)
		assert.Equal(t, overlaid(test.share, fields{"view_count": 0.0, "link": o.URL + "/s/" + id}), o.recordOf(id))
		assert.Equal(t, test.outcome, outcomeOf(o.As("guest").Get(o.Path(id))), id)
	}
	o.As("outsider").Get(o.Path("share_restricted")).Want(403, "SHARE_LINK_ACCESS_DENIED")
	o.As("sharer").Create(memo, forwardInto(carrier)).Want(400, "MESSAGE_ALREADY_BEEN_SHARED")
	o.Settle()
	assert.Empty(t, o.Events(), "an import is no news")
	o.Anonymous().Get(o.Path("share_restricted") + "?ticket=" + o.ticket("guest", "share_restricted")).Want(200)

	o.As("author").RevokeAll(memo)
	assert.Equal(t, []string{}, o.listed("author", ""))
	o.Anonymous().Get(o.Path("share_Public-001")).Want(403, "SHARED_MESSAGE_ACCESS_REVOKED")
}

func TestImportLeavesAShareThatIsAlreadyHere(t *testing.T) {
	o := newOffice(t)
	const imported = "an-imported-link"
	o.importShares(oldShare(imported), oldShare(imported)).Want(204)
	o.As("sharer").Revoke(imported)
	native, other := o.As("teammate").Link(memo, testbed.Only("user", "guest")), o.carrier("author")
	before := []fields{o.recordOf(imported), o.recordOf(native)}

	o.importShares(oldShare(imported), oldShare(native, fields{"shared_message_id": other})).Want(204)
	assert.Equal(t, before, []fields{o.recordOf(imported), o.recordOf(native)})
	assert.Len(t, o.listed("author", "?include_inactive=true"), 2)
	assert.EqualValues(t, 0, o.As("author").Get(o.Path("shared-links", other)).Field("total_results"))
}

func TestImportLeavesAPairToTheForwardThatHasIt(t *testing.T) {
	o := newOffice(t)
	native, imported := forwardInto(o.carrier("sharer")), forwardInto(o.carrier("sharer"))
	o.As("sharer").Revoke(o.As("sharer").Create(memo, native).Want(201).Text("_id"))

	o.importShares(oldShare("of-a-revoked-pair", native), oldShare("first-of-its-pair", imported), oldShare("second-of-its-pair", imported)).Want(204)
	o.importShares(oldShare("third-of-its-pair", imported)).Want(204)
	assert.Equal(t, []string{"first-of-its-pair"}, o.listed("author", ""))
}

func TestAShareOlderThanTheLastRevokeAllArrivesRevoked(t *testing.T) {
	o := newOffice(t)
	o.As("author").RevokeAll(memo) // with nothing here to revoke yet
	o.Clock.Advance(time.Hour)
	o.As("author").RevokeAll(memo)
	o.Settle()
	lastRevokeAll := testbed.Epoch.Add(time.Hour)

	for id, test := range map[string]struct {
		createdAt any
		outcome   string
	}{
		"before-the-first-one": {testbed.Epoch.Add(-time.Hour), "403 SHARED_MESSAGE_ACCESS_REVOKED"},
		"just-before-the-last": {lastRevokeAll.Add(-time.Millisecond), "403 SHARED_MESSAGE_ACCESS_REVOKED"},
		"just-after-the-last":  {lastRevokeAll.Add(time.Millisecond), "200"},
	} {
		o.importShares(oldShare(id, fields{"created_at": test.createdAt})).Want(204)
		assert.Equal(t, test.outcome, outcomeOf(o.Anonymous().Get(o.Path(id))), id)
	}
	assert.Equal(t, []string{"just-after-the-last"}, o.listed("author", ""))
}

func TestABadImportedShareRefusesItsWholeBatch(t *testing.T) {
	o := newOffice(t)
	o.DeleteMessage("deleted")
	for field, changes := range map[string][]fields{
		"_id": {
			{"_id": leftOut{}}, {"_id": "only-15-letters"}, {"_id": "with a space in the id"}, {"_id": "übersicht-übersicht"},
			{"_id": "with.a.dot.in.the.id"}, {"_id": strings.Repeat("a", 3000)},
		},
		"shared_message_id": {{"shared_message_id": "unknown"}, {"shared_message_id": "deleted"}},
		"message_id":        {forwardInto("unknown"), forwardInto(memo)},
		"access_type":       {{"access_type": "forward"}},
		"specified_access":  {{"access_type": "specified"}},
		"created_by":        {{"created_by": leftOut{}}},
		"created_at":        {{"created_at": "0001-01-01T00:00:00Z"}},
		// Either would arrive open to more people than it was.
		"revoked_at":   {{"revoked_by": "author"}, {"revoked_at": "last week"}},
		"has_password": {{"has_password": true}},
	} {
		for _, change := range changes {
			o.invalid("shares[1]."+field, func() *testbed.Reply {
				return o.importShares(oldShare("the-good-first-entry"), oldShare("the-bad-second-entry", change))
			})
		}
	}
}

func (o office) reportedImport(query string, shares ...fields) *testbed.Reply {
	o.t.Helper()
	return o.Host().Post("/directory/shares?report=true"+query, fields{"shares": shares})
}

func TestAnImportedRevocationEndsAShareThatIsAlreadyHere(t *testing.T) {
	o := newOffice(t)
	const revokedAt = "2029-07-01T00:00:00.000Z"
	revoked, pair := fields{"revoked_at": revokedAt, "revoked_by": "author"}, forwardInto(o.carrier("sharer"))
	o.importShares(oldShare("an-imported-link"), oldShare("one-that-stays-live"), oldShare("an-imported-forward", pair)).Want(204)
	locked := o.As("sharer").Link(memo, fields{"password": memoPassword})
	batch := []fields{
		oldShare("an-imported-link", revoked), oldShare("an-imported-link", revoked), oldShare("one-that-stays-live"),
		oldShare("the-same-pair-again", pair, revoked), oldShare(locked, fields{"has_password": true, "revoked_at": o.Clock.In(time.Hour)}),
		oldShare("live-and-then-revoked"), oldShare("live-and-then-revoked", revoked), oldShare("one-that-arrives-revoked", revoked),
	}
	assert.Equal(t, []string{"revoked", "skipped", "skipped", "revoked", "revoked", "created", "revoked", "created"}, outcomesIn(o.reportedImport("", batch...)))
	assert.Equal(t, []string{"one-that-stays-live"}, o.listed("author", ""))
	assert.Subset(t, o.recordOf("an-imported-link"), revoked)
	assert.Subset(t, o.recordOf(locked), fields{"revoked_at": o.Clock.In(0), "revoked_by": "host"})

	o.Settle()
	assert.Len(t, o.EventsOf("share.revoked"), 4)
	o.writesNothing(func() {
		assert.NotContains(t, outcomesIn(o.reportedImport("", slices.Delete(batch, 3, 4)...)), "revoked")
	})
}

func TestAnImportedRevocationLeavesAnotherShareAndMovesNoTimeBack(t *testing.T) {
	o := newOffice(t)
	carrier, revoked := o.carrier("sharer"), fields{"revoked_at": "2029-07-01T00:00:00.000Z"}
	link, forwardedAgain := o.As("sharer").Link(memo), o.As("sharer").Forward(memo, carrier)
	others := o.reportedImport("", oldShare(link, revoked, fields{"shared_message_id": carrier}), oldShare("an-earlier-forward", revoked, forwardInto(carrier)))
	assert.Equal(t, []string{"rejected", "skipped"}, outcomesIn(others))
	assert.ElementsMatch(t, []string{link, forwardedAgain}, o.listed("author", ""))

	assert.Equal(t, []string{"revoked"}, outcomesIn(o.reportedImport("", oldShare(link, revoked))))
	assert.Subset(t, o.recordOf(link), overlaid(revoked, fields{"last_updated_at": o.Clock.In(0)}))
	o.Settle()
	assert.Len(t, o.EventsOf("share.revoked"), 1)
}

func TestAShareThatARevokeAllEndedIsNotCountedAsRevokedByAnImport(t *testing.T) {
	o := newOffice(t)
	o.importShares(oldShare("an-imported-link")).Want(204)
	o.As("author").RevokeAll(memo)
	o.Clock.Advance(time.Hour)
	assert.Equal(t, []string{"skipped"}, outcomesIn(o.reportedImport("", oldShare("an-imported-link", fields{"revoked_at": o.Clock.In(0)}))))
	assert.Subset(t, o.recordOf("an-imported-link"), fields{"revoked_at": o.Clock.In(-time.Hour), "revoked_by": "author"})
}

func TestShortIDsAreImportedOnlyWhenAllowedAndThenWorkEverywhere(t *testing.T) {
	o := newOffice(t, testbed.Setting("MESSAGE_SHARE_LINK_BASE_PATH", "api/sharedlinks"))
	const allow = "&allow_short_ids=true"
	o.invalid("--allow-short-ids", func() *testbed.Reply { return o.reportedImport("", oldShare("ten-chars1")) })
	for _, id := range []string{"nine-char", "revoke-access", "shared-links", "by-message-ids", "attachments", "Simplified", "sharedlinks"} {
		o.invalid("shares[0]._id", func() *testbed.Reply { return o.reportedImport(allow, oldShare(id)) })
	}

	ids := []string{"ten-chars1", "fifteen-letters"}
	o.reportedImport(allow, oldShare(ids[0]), oldShare(ids[1])).Want(200)
	for _, id := range ids {
		for _, path := range []string{o.Path(id), "/v6" + o.Path(id), "/s/" + id, "/s/" + id + "/card.png", "/oembed?url=/s/" + id} {
			o.Anonymous().Get(path).Want(200)
		}
		o.Anonymous().Get(o.Path(id, testbed.AudioID)).Want(302)
		o.ticket("guest", id)
		o.update("sharer", id, fields{"max_views": 1}).Want(200)
	}
	for _, list := range []string{o.Path("shared-links", memo), o.Path()} {
		cursor := o.As("sharer").Get(list + "?limit=1").Text("next_cursor")
		assert.Equal(t, ids[1:], shareIDsAt(o.As("sharer").Get(list+"?limit=1&cursor="+cursor), "results"))
	}
	o.As("sharer").Revoke(ids[0])
	o.As("author").RevokeAll(memo)
	o.Settle()
	assert.Len(t, o.EventsOf("share.revoked"), 2)
	for _, line := range o.LogLines() {
		assert.NotContains(t, line, "share", "too much of a short id")
	}
}

package e2e

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

func (o office) askAbout(user string, messages []string, dates ...fields) *testbed.Reply {
	o.t.Helper()
	return o.As(user).Post(o.Path("by-message-ids"), overlaid(fields{"message_ids": messages}, dates...))
}

func TestNoOneMessageFailsAWholeByMessageIDsCall(t *testing.T) {
	o := newOffice(t)
	for _, id := range []string{"deleted", "marked", "unshared"} {
		o.PutMessage(id, fields{"creator_id": "author"})
	}
	theirs, gone := o.carrier("insider"), o.carrier("author")
	o.Join("guests", "author")
	for _, id := range []string{"deleted", "marked", theirs} {
		o.As("author").Link(id)
	}
	o.As("author").Forward(memo, gone)
	link := o.As("sharer").Link(memo)
	for _, id := range []string{"deleted", "never-seen", gone} {
		o.DeleteMessage(id)
	}
	o.PutMessage("marked", fields{"creator_id": "author", "status": "deleted"})

	blank := func(id string) any { return fields{"message_id": id, "is_public_shared": false, "sharelinks": []any{}} }
	assert.Equal(t, []any{
		blank("deleted"), blank("unknown"),
		fields{"message_id": memo, "is_public_shared": true, "sharelinks": []any{o.recordOf(link)}},
		blank("marked"), blank(theirs), blank("never-seen"), blank("unshared"),
	}, o.askAbout("author", []string{"deleted", "unknown", memo, "marked", "deleted", theirs, "never-seen", memo, "unshared"}).Want(200).Field(""))
	assert.Equal(t, []any{blank(memo)}, o.askAbout("sharer", []string{memo}).Field(""), "only the author is told")
}

func TestIsPublicSharedNeedsALivePublicLink(t *testing.T) {
	o := newOffice(t)
	var live []string
	add := func(terms fields) string {
		o.Clock.Advance(time.Millisecond)
		live = slices.Insert(live, 0, o.As("sharer").Link(memo, terms))
		return live[0]
	}
	want := func(public bool, shares []string, why string) {
		t.Helper()
		reply := o.askAbout("author", []string{memo}).Want(200)
		assert.Equal(t, public, reply.Field("0.is_public_shared"), why)
		assert.Equal(t, shares, shareIDsAt(reply, "0.sharelinks"), why)
	}
	add(forwardInto(o.carrier("sharer")))
	restricted := add(testbed.Only("user", "guest"))
	want(false, live, "a forward and a restricted link")
	o.update("sharer", restricted).Want(200)
	want(true, live, "made public")
	o.update("sharer", restricted, testbed.Only("user", "guest")).Want(200)
	want(false, live, "restricted again")

	locked := add(fields{"password": memoPassword})
	want(true, live, "a locked link")
	o.As("sharer").Revoke(locked)
	live = live[1:]
	want(false, live, "revoked")

	add(fields{"end_access_at": o.Clock.In(time.Hour)})
	want(true, live, "until it ends")
	o.Clock.Advance(time.Hour)
	live = live[1:]
	want(false, live, "expired")

	add(fields{})
	o.As("author").RevokeAll(memo)
	want(false, []string{}, "all revoked")
}

func TestDatesFilterTheSharesButNeverIsPublicShared(t *testing.T) {
	o := newOffice(t)
	times := []string{"2029-03-11T00:00:00.000Z", "2029-03-10T23:59:59.999Z", "2029-03-10T00:00:00.000Z", "2029-03-09T23:59:59.999Z"}
	ids := o.linksOfOneInstant(len(times), func(i int) fields { return fields{"created_at": times[i]} })
	for _, test := range []struct {
		start, end any
		want       []string
	}{
		{times[2], times[1], ids[1:3]},
		{"2029-03-10", "2029-03-10", ids[1:3]},
		{times[1], leftOut{}, ids[:2]},
		{leftOut{}, times[2], ids[2:]},
		{"2029-04-01", "2029-05-01", []string{}},
		{"2028-01-01T00:00:00Z", "2029-01-01T00:00:00Z", []string{}}, // 366 days
	} {
		reply := o.askAbout("author", []string{memo}, fields{"start_date": test.start, "end_date": test.end}).Want(200)
		assert.Equal(t, test.want, shareIDsAt(reply, "0.sharelinks"), test)
		assert.Equal(t, true, reply.Field("0.is_public_shared"), test)
	}
}

func TestByMessageIDsCutsPastAHundredSharesAndSaysSo(t *testing.T) {
	o := newOffice(t)
	public := "the-only-public-link"
	o.linksOfOneInstant(100, func(int) fields { return testbed.Only("user", "guest") })
	whole := o.askAbout("author", []string{memo}).Want(200)
	assert.Len(t, shareIDsAt(whole, "0.sharelinks"), 100)
	assert.NotContains(t, whole.Field("0"), "has_more")

	o.importShares(oldShare(public, fields{"created_at": "2020-01-01T00:00:00Z"})).Want(204)
	cut := o.askAbout("author", []string{memo}).Want(200)
	assert.Equal(t, shareIDsAt(whole, "0.sharelinks"), shareIDsAt(cut, "0.sharelinks"))
	assert.Subset(t, cut.Field("0"), fields{"has_more": true, "is_public_shared": true}, "the link that was cut still counts")
}

func TestByMessageIDsRefusesBadInputByName(t *testing.T) {
	o := newOffice(t)
	for field, changes := range map[string][]fields{
		"message_ids":    {{"message_ids": leftOut{}}, {"message_ids": []string{}}, {"message_ids": memo}, {"message_ids": numberedIDs(501, 3)}},
		"message_ids[1]": {{"message_ids": []any{memo, ""}}, {"message_ids": []any{memo, 7}}, {"message_ids": []any{memo, nil}}},
		"start_date":     {{"start_date": "March"}, {"start_date": "2029-13-01"}},
		"end_date": {
			{"start_date": "2029-03-10T00:00:00.000Z", "end_date": "2029-03-10T00:00:00.000Z"},
			{"start_date": "2029-03-10T00:00:00.001Z", "end_date": "2029-03-10T00:00:00.000Z"},
			{"start_date": "2028-01-01T00:00:00Z", "end_date": "2029-01-01T00:00:00.001Z"},
		},
	} {
		for _, change := range changes {
			o.invalid(field, func() *testbed.Reply { return o.askAbout("author", []string{memo}, change) })
		}
	}
	assert.Len(t, o.askAbout("author", numberedIDs(500, 3)).Want(200).Field(""), 500)
}

package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

func TestCreateAnswersWithTheShareAndItsMessage(t *testing.T) {
	o := newOffice(t)
	created := o.As("sharer").Create(memo, fields{"message_id": "ignored"}).Want(201)
	id, now := created.Text("_id"), "2030-01-02T03:04:05.000Z"

	assert.Equal(t, fields{
		"_id": id, "shared_message_id": memo, "share_type": "link", "access_type": "public",
		"created_by": "sharer", "created_at": now, "last_updated_at": now, "view_count": 0.0, "link": o.URL + "/s/" + id,
		"shared_message": fields{
			"message_id": memo, "creator_id": "author", "created_at": now, "duration_ms": 1200.0,
			"channel_ids": []any{"team"}, "workspace_ids": []any{"acme"}, "text": memoText,
			"text_models":  []any{fields{"type": "transcript", "value": memoText, "timecodes": []any{}}},
			"audio_models": []any{fields{"_id": "audio_1", "extension": "mp3", "url": o.URL + o.Path(id, "audio_1")}},
			"attachments": []any{fields{
				"_id": "file_1", "type": "file", "filename": "numbers.pdf", "mime_type": "application/pdf", "status": "Uploaded",
				"link": o.URL + o.Path(id, "attachments", "signedurl", "file_1"),
			}},
		},
	}, created.JSON())
	assert.Equal(t, created.JSON(), o.As("sharer").Get(o.Path(id)).JSON())
}

func TestAcceptSelectsTheVersion(t *testing.T) {
	o := newOffice(t)
	o.PutMessage("reply", fields{"creator_id": "author", "parent_message_id": memo, "type": "voicememo"})
	path := o.Path(o.As("author").Link("reply"))
	accepting := func(accept string) *testbed.Reply { return o.As("author").Header("Accept", accept).Get(path) }

	v2 := accepting("").Want(200).JSON()
	v3 := overlaid(v2, fields{"has_channel_access": true, "shared_message": overlaid(v2["shared_message"].(fields), fields{
		"last_updated_at": o.Clock.In(0), "status": "active", "type": "voicememo", "parent_message_id": memo,
	})})
	assert.NotContains(t, v2, "has_channel_access")
	for _, accept := range []string{"*/*", "application/json", "text/html", "application/json;version=2"} {
		assert.Equal(t, v2, accepting(accept).JSON(), accept)
	}
	for _, accept := range []string{
		"application/json;version=3", "application/json ; version = 3", `application/json; version="3"`,
		"text/html, application/json;charset=utf-8;version=3, */*;q=0.1",
	} {
		assert.Equal(t, v3, accepting(accept).JSON(), accept)
	}
	for _, version := range []string{"1", "4", "33", "three"} {
		o.refused(accepting("application/json;version="+version), 406, "UNSUPPORTED_VERSION")
	}
}

func TestLinkIDsAreLongAndRandom(t *testing.T) {
	o := newOffice(t)
	var first string
	varies := map[int]bool{}
	for range 12 {
		id := o.As("author").Link(memo)
		require.Regexp(t, `^[A-Za-z0-9]{26,}$`, id, "128 bits take 26 characters of base 32")
		if first == "" {
			first = id
		}
		for i := range 26 {
			varies[i] = varies[i] || id[i] != first[i]
		}
	}
	for i := range 26 {
		assert.True(t, varies[i], "character %d is the same in every id", i)
	}
}

func TestALinkEndsAtTheInstantThatItNames(t *testing.T) {
	o := newOffice(t)
	created := o.As("author").Create(memo, fields{"end_access_at": "2030-01-02T05:04:06.5+02:00"}).Want(201)
	assert.Equal(t, "2030-01-02T03:04:06.500Z", created.Text("end_access_at"))

	o.Clock.Advance(1499 * time.Millisecond)
	o.Anonymous().Get(o.Path(created.Text("_id"))).Want(200)
	o.Clock.Advance(time.Millisecond)
	o.refused(o.Anonymous().Get(o.Path(created.Text("_id"))), 403, "SHARED_MESSAGE_EXPIRED")
}

func TestANullExpiryIsNoExpiry(t *testing.T) {
	o := newOffice(t)
	for _, terms := range []fields{{}, forwardInto(o.carrier("author"))} {
		created := o.As("author").Create(memo, terms, fields{"end_access_at": nil}).Want(201)
		assert.NotContains(t, created.JSON(), "end_access_at")
		o.Clock.Advance(20 * 365 * 24 * time.Hour)
		assert.NotContains(t, o.As("guest").Get(o.Path(created.Text("_id"))).Want(200).JSON(), "end_access_at")
	}
}

// badAccess is what both a create and an update must refuse, by the field that is at fault.
var badAccess = map[string][]fields{
	"access_type": {
		{"access_type": leftOut{}}, {"access_type": nil}, {"access_type": ""}, {"access_type": "private"}, {"access_type": "forward"},
	},
	"specified_access": {
		{"access_type": "specified"},
		{"access_type": "specified", "specified_access": []fields{}},
		{"specified_access": []fields{{"type": "user", "ids": []string{"guest"}}}},
		{"access_type": "specified", "specified_access": fields{"type": "user", "ids": []string{"guest"}}},
	},
	"specified_access[0].type":   {testbed.Only("team", "guest"), testbed.Only("", "guest")},
	"specified_access[0].ids":    {testbed.Only("user")},
	"specified_access[0].ids[1]": {testbed.Only("user", "guest", ""), testbed.Only("channel", "guests", "a/b")},
	"end_access_at": {
		{"end_access_at": "2030-01-02T03:04:05.000Z"}, {"end_access_at": "2020-01-01T00:00:00Z"}, {"end_access_at": "soon"},
		{"end_access_at": "2031-02-30T00:00:00Z"}, {"end_access_at": true}, {"end_access_at": 9e18},
		// These are some programs' zero, and must not be taken for "never".
		{"end_access_at": "0001-01-01T00:00:00Z"}, {"end_access_at": "1970-01-01T00:00:00Z"}, {"end_access_at": 0}, {"end_access_at": ""},
	},
	"password":   {{"password": ""}, {"password": "7 chars"}, {"password": strings.Repeat("x", 129)}, {"password": 12345678}},
	"max_views":  {{"max_views": 0}, {"max_views": -1}, {"max_views": 1.5}, {"max_views": "many"}, {"max_views": 1e30}},
	"expires_at": {{"expires_at": "2031-01-01T00:00:00Z"}},
}

func TestCreateRefusesBadInputByName(t *testing.T) {
	o := newOffice(t)
	forward := forwardInto(o.carrier("author"))
	badTerms := map[string][]fields{
		"shared_message_id": {{"shared_message_id": leftOut{}}, {"shared_message_id": ""}, {"shared_message_id": 7}},
		"share_type":        {{"share_type": leftOut{}}, {"share_type": "public"}},
		"message_id":        {overlaid(forward, fields{"message_id": leftOut{}}), forwardInto(""), forwardInto(memo)},
		"access_type":       {overlaid(forward, fields{"access_type": "public"}), overlaid(forward, testbed.Only("user", "guest"))},
		"specified_access":  {overlaid(testbed.Only("user", "guest"), forward)},
		"password":          {overlaid(forward, fields{"password": memoPassword})},
		"max_views":         {overlaid(forward, fields{"max_views": 1})},
		"end_access_at":     {overlaid(forward, fields{"end_access_at": o.Clock.In(-time.Second)})},
		"created_by":        {{"created_by": "outsider"}},
		"_id":               {{"_id": "an-id-of-my-own-choosing"}},
	}
	good := fields{"shared_message_id": memo, "share_type": "link", "access_type": "public"}
	for _, cases := range []map[string][]fields{badTerms, badAccess} {
		for field, changes := range cases {
			for _, change := range changes {
				o.run(field, func(o office) {
					o.invalid(field, func() *testbed.Reply { return o.As("author").Post(o.Path(), overlaid(good, change)) })
				})
			}
		}
	}
}

func TestCreateNeedsMessagesThatExistAndACarrierOfOnesOwn(t *testing.T) {
	o := newOffice(t)
	theirs, deleted := o.carrier("teammate"), o.carrier("insider")
	o.DeleteMessage(deleted)
	o.writesNothing(func() {
		o.refused(o.As("insider").Create("unknown"), 404, "MESSAGE_NOT_FOUND")
		o.refused(o.As("insider").Create(memo, forwardInto("unknown")), 404, "MESSAGE_NOT_FOUND")
		o.refused(o.As("insider").Create(memo, forwardInto(deleted)), 404, "MESSAGE_NOT_FOUND")
		o.refused(o.As("insider").Create(memo, forwardInto(theirs)), 403, "FORBIDDEN")
		o.refused(o.As("author").Create(memo, forwardInto(theirs)), 403, "FORBIDDEN")
	})
}

func TestAForwardsPairStaysTaken(t *testing.T) {
	t.Parallel()
	for _, state := range []string{"live", "revoked", "all-revoked", "all-revoked+relayed", "expired"} {
		t.Run(state, func(t *testing.T) {
			o := newOffice(t)
			forward := o.shareOfKind("forward")
			assert.Regexp(t, `^[A-Za-z0-9]+$`, forward.id)
			o.bringInto(state, []matrixShare{forward})
			o.writesNothing(func() {
				o.refused(o.As("sharer").Create(memo, forwardInto(forward.carrier)), 400, "MESSAGE_ALREADY_BEEN_SHARED")
			})

			other := o.carrier("sharer")
			o.As("sharer").Forward(memo, other)
			o.As("sharer").Forward(other, forward.carrier)
			o.As("sharer").Forward(forward.carrier, other)
		})
	}
}

func TestTenIdenticalForwardsAtOnceMakeOne(t *testing.T) {
	o := newOffice(t)
	const rounds = 4
	for round := range rounds {
		body := overlaid(forwardInto(o.carrier("sharer")), fields{"shared_message_id": memo})
		path := []string{"", "/simplified"}[round%2] + o.Path()
		assert.Equal(t, map[string]int{"201": 1, "400 MESSAGE_ALREADY_BEEN_SHARED": 9}, o.atOnce(10, o.As("sharer"), path, body))
	}
	assert.Len(t, o.listed("author", "?include_inactive=true"), rounds)
	o.Settle()
	assert.Len(t, o.EventsOf("share.created"), rounds)
}

func TestTenIdenticalLinksAtOnceMakeTen(t *testing.T) {
	o := newOffice(t)
	body := fields{"shared_message_id": memo, "share_type": "link", "access_type": "public"}
	assert.Equal(t, map[string]int{"201": 10}, o.atOnce(10, o.As("sharer"), o.Path(), body))
	assert.Len(t, o.listed("author", ""), 10)
}

func TestTheBasePathMovesEveryShareRoute(t *testing.T) {
	o := newOffice(t, testbed.Setting(settings.BasePath, "/api/shares/"))
	link := o.As("author").Link(memo)
	for _, prefix := range []string{"", "/v3", "/v6", "/simplified"} {
		reply := o.Anonymous().Get(prefix + "/api/shares/" + link).Want(200)
		assert.Contains(t, string(reply.Body), o.URL+"/api/shares/"+link+"/audio_1")
		o.Anonymous().Get(prefix + "/message-sharelinks/" + link).Want(404)
	}
}

func TestLinksUseTheRequestsDomainUnlessAnAddressIsSet(t *testing.T) {
	o := newOffice(t)
	link := o.As("author").Link(memo)
	unset := o.NewInstance(testbed.Setting(settings.PublicBaseURL, ""))
	reply := unset.Anonymous().Get("/simplified" + o.Path(link)).Want(200)
	assert.Equal(t, "https"+strings.TrimPrefix(unset.URL, "http")+"/s/"+link, reply.Text("link"))
}

package e2e

import (
	"net/http"
	"net/url"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

// family is a ticket, and those on the page that it opens.
type family struct{ share, reading, media, progress string }

func (c *club) ticketFor(share string) string {
	return c.As("member").Post(c.Path(share, "open"), nil).Want(200).Text("ticket")
}

func (c *club) ticketIn(reply *testbed.Reply, route string) string {
	c.t.Helper()
	found := regexp.MustCompile(`/` + route + `\?ticket=([\w-]+)`).FindSubmatch(reply.Want(200).Body)
	require.NotNil(c.t, found, reply)
	return string(found[1])
}

func (c *club) familyOf(share, ticket string) family {
	page := c.Anonymous().Get("/s/" + share + "?ticket=" + ticket)
	return family{share, ticket, c.ticketIn(page, testbed.AudioID), c.ticketIn(page, "progress")}
}

// want checks that all of the family work or none does, and that the host is not asked.
func (c *club) want(held family, works bool, why ...any) {
	c.t.Helper()
	c.asked()
	want := []int{403, 403, 403, 403}
	if works {
		want = []int{200, 200, 302, 204}
	}
	assert.Equal(c.t, want, []int{
		c.Anonymous().Get(c.Path(held.share) + "?ticket=" + held.reading).Status,
		c.Anonymous().Header("Cookie", "sharelinks_ticket="+held.reading).Get("/s/" + held.share).Status,
		c.Anonymous().Get(c.Path(held.share, testbed.AudioID) + "?ticket=" + held.media).Status,
		c.Anonymous().Post(c.Path(held.share, "progress")+"?ticket="+held.progress, fields{"heard_ms": 700}).Status,
	}, why...)
	assert.Empty(c.t, c.asked(), why...)
}

func (c *club) cookieIn(reply *testbed.Reply) *http.Cookie {
	c.t.Helper()
	cookie, err := http.ParseSetCookie(reply.Header.Get("Set-Cookie"))
	require.NoError(c.t, err, reply)
	return cookie
}

func TestATicketOnTheHostsAnswerAndAllThatComesOfItLastAnHour(t *testing.T) {
	c := newClub(t)
	link := c.linkFor("channel", "guests")
	pass := c.As("member").Post(c.Path(link, "open"), nil).Want(200)
	assert.Equal(t, c.bed.Clock.In(time.Hour), pass.Text("expires_at"))
	cookie := c.cookieIn(c.As("member").Post("/s/"+link, nil).Want(303))
	assert.Equal(t, 3600, cookie.MaxAge)
	byToken := c.ticketIn(c.As("member").Get(c.Path(link)), testbed.AudioID)
	c.memberIs(nil) // and no removal is pushed
	c.As("member").Get(c.Path(link)).Want(403)

	c.bed.Clock.Advance(45 * time.Minute)
	assert.Equal(t, 900, c.cookieIn(c.Anonymous().Get("/s/"+link+"?ticket="+pass.Text("ticket"))).MaxAge)
	assert.Equal(t, 900, c.cookieIn(c.Anonymous().Header("Cookie", "sharelinks_ticket="+cookie.Value).Post("/s/"+link, nil).Want(303)).MaxAge)

	c.bed.Clock.Advance(15*time.Minute - time.Millisecond)
	held := []family{c.familyOf(link, pass.Text("ticket")), c.familyOf(link, cookie.Value), c.familyOf(link, cookie.Value)}
	held[1].media = byToken
	c.asked()
	held[2].media = c.ticketIn(c.As("member").Get(c.Path(link)+"?ticket="+cookie.Value), testbed.AudioID)
	assert.Empty(t, c.asked(), "the caller's own ticket has the answer")
	for _, tickets := range held {
		c.want(tickets, true)
	}
	assert.Equal(t, []any{700.0, "member"}, []any{
		c.As("author").Get(c.Path("views", link)).Field("results.0.heard_ms"), c.As("author").Get(c.Path("views", link)).Field("results.0.viewer_id"),
	})

	c.bed.Clock.Advance(time.Millisecond)
	for _, tickets := range held {
		c.want(tickets, false)
	}
	stale := c.Anonymous().Header("Cookie", "sharelinks_ticket="+cookie.Value)
	assert.Contains(t, string(stale.Get("/s/"+link).Body), "This link is restricted")
	c.memberIs(url.Values{"channel_id": {"guests"}})
	assert.Equal(t, 3600, c.cookieIn(stale.Get("/s/"+link+"?ticket="+c.ticketFor(link)).Want(200)).MaxAge, "signing in again")
}

func TestTheHourStartsBeforeTheHostIsAsked(t *testing.T) {
	c := newClub(t)
	link, end := c.linkFor("channel", "guests"), c.bed.Clock.In(time.Hour)
	c.answer(func(w http.ResponseWriter, r *http.Request) {
		c.bed.Clock.Advance(2 * time.Second)
		answering(200, `{"channel_ids": ["guests"]}`)(w, r)
	})
	assert.Equal(t, end, c.As("member").Post(c.Path(link, "open"), nil).Text("expires_at"))
}

func TestATicketEndsWithItsPlace(t *testing.T) {
	c := newClub(t)
	change := func(terms fields) func(string) {
		return func(link string) { c.As("author").Put(c.Path(link, "access"), terms).Want(200) }
	}
	leave := func(kind sharing.PlaceType, id string) func(string) {
		return func(string) { c.SetMembers(kind, id, false, "member") }
	}
	guests, region := testbed.Only("channel", "other", "guests"), testbed.Only("workspace_group", "region")
	for _, test := range []struct {
		name   string
		terms  fields
		change func(share string)
		works  bool
	}{
		{"a removal", guests, leave("channel", "guests"), false},
		{"a removal from before", guests, func(string) {}, true},
		{"a removal from another channel", guests, leave("channel", "other"), true},
		{"a removal from a workspace of that id", guests, leave("workspace", "guests"), true},
		{"another's removal", guests, func(string) { c.Leave("guests", "stranger") }, true},
		{"a removal from the group's workspace", region, leave("workspace", "north"), false},
		{"a narrowing that keeps the place", guests, change(testbed.Only("channel", "guests")), true},
		{"a change to another of the member's places", guests, change(testbed.Only("channel", "team")), false},
		{"a change to public", guests, change(fields{"access_type": "public"}), true},
		{"a change to the group's workspace", region, change(testbed.Only("workspace", "north")), true},
		{"a smaller group", region, func(string) { c.PutGroup("region", "south") }, false},
		{"a carrier that moves", forwardInto("carrier"), func(string) {
			c.PutMessage("carrier", fields{"creator_id": "author", "channel_ids": []string{"team"}})
		}, false},
	} {
		c.bed.Clock.Advance(time.Millisecond)
		share := c.As("author").Link("message", test.terms)
		held := c.familyOf(share, c.ticketFor(share))
		c.want(held, true, "before %s", test.name)
		test.change(share)
		c.want(held, test.works, "after %s", test.name)
	}
}

func TestATicketThatRestsOnNoAnswerLastsTwelveHoursAndOpensByNoPushedMembership(t *testing.T) {
	c := newClub(t)
	c.Join("guests", "member")
	limited := c.As("author").Link("message", fields{"max_views": 5})
	for _, link := range []string{limited, c.linkFor("user", "member"), c.bed.As("author").Link("message", fields{
		"access_type": "specified", "specified_access": []fields{{"type": "channel", "ids": []string{"guests"}}, {"type": "user", "ids": []string{"member"}}},
	})} {
		assert.Equal(t, c.bed.Clock.In(12*time.Hour), c.As("member").Post(c.Path(link, "open"), nil).Text("expires_at"))
		assert.Equal(t, 12*3600, c.cookieIn(c.As("member").Post("/s/"+link, nil)).MaxAge)
	}
	restricted := c.linkFor("channel", "guests")
	assert.Equal(t, c.bed.Clock.In(12*time.Hour), c.As("author").Post(c.Path(restricted, "open"), nil).Text("expires_at"))
	assert.Empty(t, c.asked())

	unasked := c.bed.As("member").Post(c.Path(restricted, "open"), nil).Want(200)
	assert.Equal(t, c.bed.Clock.In(12*time.Hour), unasked.Text("expires_at"), "without the setting")
	c.bed.Anonymous().Get(c.Path(restricted) + "?ticket=" + unasked.Text("ticket")).Want(200)
	c.Anonymous().Get(c.Path(restricted) + "?ticket=" + unasked.Text("ticket")).Want(403)

	held := c.familyOf(limited, c.ticketFor(limited))
	c.As("author").Put(c.Path(limited, "access"), testbed.Only("channel", "guests")).Want(200)
	c.want(held, false)
	c.As("stranger").Get(c.Path(limited)+"?ticket="+held.reading).Want(403, "SHARE_LINK_ACCESS_DENIED")

	// It still passes the lock for its holder, of whom the host can be asked. What comes of it rests on that answer.
	c.asked()
	page := c.As("member").Get("/s/" + limited + "?ticket=" + held.reading)
	assert.Len(t, c.asked(), 1)
	audio := c.Path(limited, testbed.AudioID) + "?ticket=" + c.ticketIn(page, testbed.AudioID)
	progress := c.Path(limited, "progress") + "?ticket=" + c.ticketIn(page, "progress")
	c.Anonymous().Get(audio).Want(302)
	c.Anonymous().Post(progress, fields{"heard_ms": 1}).Want(204)
	c.bed.Clock.Advance(time.Hour)
	c.Anonymous().Get(audio).Want(403)
	c.Anonymous().Post(progress, fields{"heard_ms": 1}).Want(403)
}

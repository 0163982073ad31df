package e2e

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

const openingKey = "sixteen-letters!"

func (o office) openWithKey(client testbed.Client, share, key string) *testbed.Reply {
	o.t.Helper()
	return client.Header("Idempotency-Key", key).Post(o.Path(share, "open"), fields{"password": memoPassword})
}

func (o office) viewCount(share string) int {
	o.t.Helper()
	return int(o.As("sharer").Get(o.Path(share)).Want(200).Field("view_count").(float64))
}

func (o office) oneViewLink(terms ...fields) string {
	o.t.Helper()
	return o.As("sharer").Link(memo, append(terms, fields{"max_views": 1})...)
}

func TestARepeatedOpeningGivesTheSameViewForTwelveHours(t *testing.T) {
	o := newOffice(t)
	for _, kind := range []string{"public", "users", "forward", "password", "views"} {
		share := o.shareOfKind(kind).id
		o.ticket("guest", share) // it takes the record's preferred key
		first := o.openWithKey(o.As("guest"), share, openingKey).Want(200).JSON()
		o.Clock.Advance(time.Minute)
		assert.Equal(t, first, o.openWithKey(o.As("guest"), share, `"`+openingKey+`"`).JSON(), kind)
		inBody := o.As("guest").Post(o.Path(share, "open"), fields{"password": memoPassword, "idempotency_key": openingKey})
		assert.Equal(t, first, inBody.JSON(), kind)
		o.report(share, inBody.Text("ticket"), 700).Want(204)
		assert.ElementsMatch(t, []string{"guest:0", "guest:700"}, o.views(share), kind)
	}

	public, single := o.As("sharer").Link(memo), o.oneViewLink()
	for _, wait := range []time.Duration{0, 12*time.Hour - time.Millisecond} {
		o.Clock.Advance(wait)
		o.openWithKey(o.Anonymous(), public, openingKey).Want(200)
		o.openWithKey(o.Anonymous(), single, openingKey).Want(200)
	}
	assert.Equal(t, 1, o.viewCount(public))
	o.Clock.Advance(time.Millisecond)
	o.refused(o.openWithKey(o.Anonymous(), single, openingKey), 403, "VIEW_LIMIT_REACHED")
	for range 2 {
		assert.Equal(t, o.Clock.In(12*time.Hour), o.openWithKey(o.Anonymous(), public, openingKey).Text("expires_at"))
	}
	assert.Equal(t, 2, o.viewCount(public))
}

func TestAnOpeningsKeyIsItsVisitorsAlone(t *testing.T) {
	o := newOffice(t)
	here, there, short := o.Anonymous().From("203.0.113.1"), o.Anonymous().From("203.0.113.2"), openingKey[1:]
	for name, c := range map[string]struct {
		first, second testbed.Client
		key           string
		status        int
	}{
		"a user who has moved":            {o.As("guest").From("203.0.113.1"), o.As("guest").From("203.0.113.2"), "k", 200},
		"another user":                    {o.As("guest"), o.As("outsider"), openingKey, 403},
		"a user's, sent anonymously":      {o.As("guest"), o.Anonymous(), openingKey, 403},
		"an anonymous one, signed in":     {o.Anonymous(), o.As("guest"), openingKey, 403},
		"a long one from elsewhere":       {here, there, openingKey, 200},
		"a short one from the same place": {here, here, short, 200},
		"a short one from elsewhere":      {here, there, short, 403},
		"a short one of many bytes":       {here, there, "鍵鍵鍵鍵鍵鍵", 403},
	} {
		link := o.oneViewLink()
		o.openWithKey(c.first, link, c.key).Want(200)
		assert.Equal(t, c.status, o.openWithKey(c.second, link, c.key).Status, name)
		o.refused(o.openWithKey(c.first, link, c.key+"2"), 403, "VIEW_LIMIT_REACHED")
	}

	link := o.oneViewLink()
	o.writesNothing(func() { o.openWithKey(o.As("sharer"), link, openingKey).Want(200) })
	for _, bad := range []string{strings.Repeat("k", 256), "a\tb"} {
		o.invalid("Idempotency-Key", func() *testbed.Reply { return o.openWithKey(here, link, `"`+bad+`"`) })
		o.invalid("Idempotency-Key", func() *testbed.Reply { return here.Post(o.Path(link, "open"), fields{"idempotency_key": bad}) })
	}
}

func TestARepeatedOpeningPassesEveryOtherCheckAgain(t *testing.T) {
	o := newOffice(t)
	link, guest := o.oneViewLink(testbed.Only("channel", "guests"), fields{"password": memoPassword}), o.As("guest")
	o.openWithKey(guest, link, openingKey).Want(200)
	for _, body := range []fields{{}, {"password": "a wrong guess"}} {
		o.refused(guest.Header("Idempotency-Key", openingKey).Post(o.Path(link, "open"), body), 403, "WRONG_PASSWORD")
	}
	o.Leave("guests", "guest")
	o.refused(o.openWithKey(guest, link, openingKey), 403, "SHARE_LINK_ACCESS_DENIED")
	o.Join("guests", "guest")
	o.writesNothing(func() { o.openWithKey(guest, link, openingKey).Want(200) })
	o.As("sharer").Revoke(link)
	o.refused(o.openWithKey(guest, link, openingKey), 403, "SHARED_MESSAGE_ACCESS_REVOKED")
}

func TestAnOpeningsKeyPassesNoLaterLock(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo)
	open := func() *testbed.Reply { return o.openWithKey(o.Anonymous(), link, openingKey) }
	limit := func(views any) { o.update("sharer", link, fields{"max_views": views}).Want(200) }
	void := open().Want(200).Text("ticket")

	limit(1)
	open().Want(200)
	assert.Equal(t, 2, o.viewCount(link))
	limit(1)
	o.ticket("guest", link)
	o.refused(open(), 403, "VIEW_LIMIT_REACHED")

	limit(nil)
	o.refused(o.report(link, void, 700), 403, "SHARE_LINK_ACCESS_DENIED")
	o.report(link, open().Want(200).Text("ticket"), 700).Want(204)
	assert.ElementsMatch(t, []string{":700", ":0", "guest:0"}, o.views(link))
}

func TestAFormWhoseReplyIsLostLetsTheSameBrowserIn(t *testing.T) {
	o := newOffice(t)
	link := o.oneViewLink(fields{"password": memoPassword})
	page := "/s/" + link
	submit := func(client testbed.Client, key string) *testbed.Reply {
		form := url.Values{"password": {memoPassword}, "idempotency_key": {key}}
		return client.Header("Content-Type", "application/x-www-form-urlencoded").Post(page, form.Encode())
	}
	visit := func() (browser testbed.Client, key string) {
		form := o.Anonymous().Get(page).Want(200)
		cookie, err := http.ParseSetCookie(form.Header.Get("Set-Cookie"))
		require.NoError(t, err)
		require.Equal(t, []string{cookie.Value}, pageFinds(form.Body, `name="idempotency_key" value="([^"]*)`))
		return o.Anonymous().Header("Cookie", "sharelinks_key="+cookie.Value), cookie.Value
	}
	browser, key := visit()
	other, othersKey := visit()

	lost := submit(browser, "").Want(303).Header.Get("Location")
	o.writesNothing(func() {
		again := string(browser.Get(page).Want(200).Body)
		assert.Contains(t, again, `type="password"`)
		assert.NotContains(t, again, memoText)
		assert.NotContains(t, again, key)
		for _, repeat := range []*testbed.Reply{submit(browser, othersKey), submit(o.Anonymous(), key), submit(other.Header("Idempotency-Key", key), "")} {
			assert.Equal(t, lost, repeat.Want(303).Header.Get("Location"))
		}
		other.Get(page).Want(403)
		submit(other, othersKey).Want(403)
		browser.Head(page + "?check=1").Want(403)
	})
	assert.Equal(t, 1, o.viewCount(link))
	o.Clock.Advance(12 * time.Hour)
	browser.Get(page).Want(403)
}

func TestAnOpeningStoresNothingOfItsVisitorAndIsNotExported(t *testing.T) {
	o := newOffice(t, testbed.Setting(settings.ViewRetention, "0"))
	link := o.As("sharer").Link(memo)
	o.ticket("", link)
	exported := o.Host().Get("/directory/export").Want(200).JSON()
	o.openWithKey(o.As("passer-by"), link, openingKey).Want(200)
	o.openWithKey(o.Anonymous().From("203.0.113.9"), link, "brief-key").Want(200)

	for _, private := range []string{"passer-by", openingKey, "brief-key", "203.0.113"} {
		assert.Empty(t, o.storedWith(private), private)
	}
	stored := o.storedWith(`"idempotency/`)
	assert.Len(t, stored, 4, "an opening and a marker for each")
	for _, item := range stored {
		assert.LessOrEqual(t, item["ttl"], float64(o.Clock.Now().Add(day).Unix()+1))
	}
	exported["shares"].([]any)[0].(fields)["view_count"] = 3.0
	assert.Equal(t, exported, o.Host().Get("/directory/export").Want(200).JSON())
}

func TestASandboxReadsOnlyRepliesThatTakeNoSecret(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo)
	ticket := o.ticket("", link)
	for _, c := range []struct {
		method, target string
		body           any
		allowed        string
	}{
		{http.MethodHead, "/s/" + link + "?check=1", nil, "*"},
		{http.MethodGet, "/s/no-such-link-anywhere?check=1", nil, "*"},
		{http.MethodGet, o.Path(link, testbed.AudioID), nil, "*"},
		{http.MethodPost, o.Path(link, "progress") + "?ticket=" + ticket, fields{"heard_ms": 5}, "*"},
		{http.MethodPost, o.Path(link, "open"), fields{"idempotency_key": openingKey}, "*"},
		{http.MethodPost, o.Path(link, "open"), fields{"password": memoPassword}, ""},
		{http.MethodPost, "/s/" + link + "?check=1", nil, ""},
		{http.MethodGet, "/s/" + link, nil, ""},
		{http.MethodGet, "/s/" + link + "?embed=1", nil, ""},
		{http.MethodGet, o.Path(link), nil, ""},
		{http.MethodGet, o.Path(link, "attachments", "signedurl", testbed.FileID), nil, ""},
	} {
		allowed := func(client testbed.Client, origin string) string {
			reply := client.Header("Origin", origin).Do(c.method, c.target, c.body)
			assert.Empty(t, reply.Header.Get("Access-Control-Allow-Credentials"), c)
			return reply.Header.Get("Access-Control-Allow-Origin")
		}
		assert.Equal(t, c.allowed, allowed(o.Anonymous(), "null"), c)
		assert.Empty(t, allowed(o.As("guest"), "null"), c)
		assert.Empty(t, allowed(o.Anonymous(), "https://elsewhere.example"), c)
	}
}

func TestOEmbedKeepsOnlyTheTimeAndTheLanguage(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo)
	address := url.QueryEscape("/s/" + link + `?t=1:20&lang="fr>&ticket=secret&check=1`)
	assert.Contains(t, o.Anonymous().Get("/oembed?url="+address).Want(200).Text("html"), link+`?embed=1&amp;lang=%22fr%3E&amp;t=1%3A20"`)
}

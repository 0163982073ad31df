package e2e

import (
	"crypto/sha256"
	"encoding/base64"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

// pageFinds returns what the pattern's group matches in a page, unescaped.
func pageFinds(page []byte, pattern string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllSubmatch(page, -1) {
		found = append(found, html.UnescapeString(string(match[1])))
	}
	return found
}

func pageHeading(reply *testbed.Reply) string {
	return strings.Join(pageFinds(reply.Body, `<h1[^>]*>([^<]*)`), "|")
}

func sendPageForm(client testbed.Client, link, password string) *testbed.Reply {
	return client.Header("Content-Type", "application/x-www-form-urlencoded").Post("/s/"+link, url.Values{"password": {password}}.Encode())
}

func assertPageIsGuarded(t *testing.T, reply *testbed.Reply) {
	t.Helper()
	assert.Equal(t, "text/html; charset=utf-8", reply.Header.Get("Content-Type"))
	assert.Equal(t, "no-store", reply.Header.Get("Cache-Control"))
	assert.Equal(t, "no-referrer", reply.Header.Get("Referrer-Policy"))
	assert.Contains(t, reply.Header.Get("X-Robots-Tag"), "noindex")
	policy := reply.Header.Get("Content-Security-Policy")
	assert.Contains(t, policy, "default-src 'none'")
	assert.Contains(t, policy, "frame-ancestors 'none'")
	assert.NotContains(t, policy, "unsafe")
	for _, tag := range []string{"style", "script"} {
		inline := regexp.MustCompile(`(?s)<` + tag + `[^>]*>(.*?)</` + tag).FindSubmatch(reply.Body)
		require.NotNil(t, inline, tag)
		sum := sha256.Sum256(inline[1])
		assert.Contains(t, policy, tag+"-src 'sha256-"+base64.StdEncoding.EncodeToString(sum[:])+"';")
	}
}

func TestPageShowsAPublicLink(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutVoiceMessage("m", "author", testbed.JSON{"name": "Tom & Jerry", "duration_ms": 65_000})
	link := bed.As("author").Link("m", testbed.JSON{"end_access_at": "2030-02-01T10:00:00Z"})

	page := bed.Anonymous().Get("/s/" + link).Want(http.StatusOK)
	assertPageIsGuarded(t, page)
	assert.Less(t, len(page.Body), 48_000)
	assert.Equal(t, "Tom & Jerry", pageHeading(page))
	for _, shown := range []string{"2 Jan 2030", "1:05", "1 Feb 2030, 10:00 UTC", ">Hello world</p>", "numbers.pdf"} {
		assert.Contains(t, string(page.Body), shown)
	}
	assert.NotContains(t, string(page.Body), "uploads/", "an object's key")
	assert.Equal(t, []string{"website", "Tom & Jerry", "Hello world", bed.URL + "/s/" + link, bed.URL + "/s/" + link + "/card.png"}, pageFinds(page.Body, `"og:\w+" content="([^"]*)`))
	assert.Equal(t, []string{bed.URL + bed.Path(link, "open")}, pageFinds(page.Body, `data-count="([^"]*)`))
	assertPageMediaOpen(t, bed, page)

	head := bed.Anonymous().Head("/s/" + link).Want(http.StatusOK)
	assert.Empty(t, head.Body)
	assert.Equal(t, page.Header.Get("Content-Security-Policy"), head.Header.Get("Content-Security-Policy"))
	assert.EqualValues(t, 0, bed.As("author").Get(bed.Path(link)).Field("view_count"))
}

func assertPageMediaOpen(t *testing.T, bed *testbed.Bed, page *testbed.Reply) {
	t.Helper()
	for pattern, content := range map[string]string{`<audio[^>]* src="([^"]*)`: testbed.AudioBytes, `class="attachment" href="([^"]*)`: testbed.FileBytes} {
		addresses := pageFinds(page.Body, pattern)
		require.Len(t, addresses, 1)
		assert.Equal(t, content, string(bed.Anonymous().Get(addresses[0]).Want(http.StatusFound).Follow().Want(http.StatusOK).Body))
	}
}

func TestPageLinksOnlyToTheWeb(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	var attachments []testbed.JSON
	for i, address := range []string{
		"HTTPS://example.com/a?b=1&c=2", " http://example.com/b ", "https://example.com/50%off",
		"javascript:alert(1)", "data:text/html,hi", "//example.com", "/s/x", "https:", "mailto:a@example.com",
	} {
		attachments = append(attachments, testbed.JSON{"_id": string(rune('a' + i)), "link": address})
	}
	attachments = append(attachments, testbed.JSON{"_id": "late", "filename": "photo\u202egpj.exe", "status": "Uploading"})
	bed.PutMessage("m", testbed.JSON{"creator_id": "author", "attachments": attachments})

	page := bed.Anonymous().Get("/s/" + bed.As("author").Link("m")).Want(http.StatusOK)
	assert.Equal(t, []string{"HTTPS://example.com/a?b=1&c=2", "http://example.com/b", "https://example.com/50%25off"}, pageFinds(page.Body, `<a [^>]*href="([^"]*)`))
	names := pageFinds(page.Body, `<bdi>([^<]*)`)
	assert.Len(t, names, len(attachments))
	assert.Subset(t, names, []string{"javascript:alert(1)", "photogpj.exe"})
}

func TestPageShowsTextAndTranscriptWhenTheyDiffer(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	for transcript, want := range map[string][]string{"Spoken words": {"Typed words", "Spoken words"}, "Typed\nwords": {"Typed\nwords"}} {
		bed.PutVoiceMessage("m", "author", testbed.JSON{"text": "Typed words", "text_models": []testbed.JSON{{"value": transcript}}})
		page := bed.Anonymous().Get("/s/" + bed.As("author").Link("m")).Want(http.StatusOK)
		assert.Equal(t, want, pageFinds(page.Body, `<p class="text[^>]*>([^<]*)`))
	}
}

func TestPageSaysWhyItShowsNothing(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	author := bed.As("author")
	for _, id := range []string{"m", "gone", "carrier"} {
		bed.PutVoiceMessage(id, "author", testbed.JSON{"name": "Secret plans"})
	}
	revoked, expired, deleted := author.Link("m"), author.Link("m", testbed.JSON{"end_access_at": bed.Clock.In(time.Minute)}), author.Link("gone")
	usedUp := author.Link("m", testbed.JSON{"max_views": 1})
	sendPageForm(bed.Anonymous(), usedUp, "").Want(http.StatusSeeOther)
	author.Revoke(revoked)
	bed.DeleteMessage("gone")
	bed.Clock.Advance(time.Minute)

	for link, want := range map[string]struct {
		status  int
		heading string
	}{
		revoked: {http.StatusForbidden, "This link was revoked"},
		expired: {http.StatusForbidden, "This link has expired"},
		usedUp:  {http.StatusForbidden, "This link is used up"},
		deleted: {http.StatusNotFound, "This message was deleted"},
		author.Link("m", testbed.Only("user", "teammate")): {http.StatusForbidden, "This link is restricted"},
		author.Forward("m", "carrier"):                     {http.StatusForbidden, "This link is restricted"},
		url.PathEscape(`"><b>Secret`):                      {http.StatusNotFound, "This link does not exist"},
	} {
		bed.Anonymous().Head("/s/" + link).Want(want.status)
		for _, page := range []*testbed.Reply{bed.Anonymous().Get("/s/" + link), sendPageForm(bed.Anonymous(), link, "any password")} {
			assert.Equal(t, want.heading, pageHeading(page.Want(want.status)))
			assertPageIsGuarded(t, page)
			assert.NotRegexp(t, `Secret|Hello|<form|<a `, string(page.Body))
		}
	}
}

func TestPageDuringAnOutageKeepsTheTicket(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t, testbed.WrapTransport(func(http.RoundTripper) http.RoundTripper {
		return testbed.RoundTripFunc(func(*http.Request) (*http.Response, error) { return nil, assert.AnError })
	}))
	const target = "/s/a-link-that-may-exist?ticket=abc"
	page := bed.Anonymous().Get(target).Want(http.StatusServiceUnavailable)
	assertPageIsGuarded(t, page)
	assert.NotEmpty(t, page.Header.Get("Retry-After"))
	assert.Equal(t, []string{bed.URL + target}, pageFinds(page.Body, `href="([^"]*)">Try again`))
	assert.Equal(t, []string{page.Header.Get("Apigw-Requestid")}, pageFinds(page.Body, `Reference: ([^<]*)`))
}

func TestPageUnlocksWithItsForm(t *testing.T) {
	t.Parallel()
	const typed = " corrèct+horse & 100% "
	bed := testbed.New(t)
	bed.PutVoiceMessage("m", "author", testbed.JSON{"name": "Secret plans"})
	link, visitor := bed.As("author").Link("m", testbed.JSON{"password": typed, "max_views": 1}), bed.Anonymous()

	visitor.Head("/s/" + link).Want(http.StatusOK)
	for _, form := range []*testbed.Reply{
		visitor.Get("/s/" + link).Want(http.StatusOK),
		visitor.Get("/s/" + link + "?ticket=bad").Want(http.StatusOK),
		sendPageForm(visitor, link, "Secret guess").Want(http.StatusForbidden),
	} {
		assertPageIsGuarded(t, form)
		assert.Equal(t, []string{bed.URL + "/s/" + link}, pageFinds(form.Body, `<form method="post" action="([^"]*)`))
		assert.Contains(t, string(form.Body), `type="password"`)
		assert.NotRegexp(t, `Secret|Hello|numbers`, string(form.Body))
	}
	assert.Equal(t, "The form could not be read", pageHeading(visitor.Post("/s/"+link, "password=%zz").Want(http.StatusBadRequest)))

	page := sendPageForm(visitor, link, typed).Want(http.StatusSeeOther).Follow().Want(http.StatusOK)
	assert.Equal(t, "Secret plans", pageHeading(page))
	assertPageHeadIsPrivate(t, page)
	assertPageMediaOpen(t, bed, page)
	assert.EqualValues(t, 1, bed.As("author").Get(bed.Path(link)).Field("view_count"))
	assert.NotContains(t, bed.Logs(), "horse")
}

func assertPageHeadIsPrivate(t *testing.T, page *testbed.Reply) {
	t.Helper()
	head, _, _ := strings.Cut(string(page.Body), "</head>")
	assert.Contains(t, head, "og:title")
	assert.NotRegexp(t, `Secret|Hello|ticket`, head)
	assert.NotContains(t, string(page.Body), "data-count", "the ticket counted the view")
}

func TestPageKeepsItsFormWhenGuessesRunOut(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutMessage("m", testbed.JSON{"creator_id": "author"})
	link := bed.As("author").Link("m", testbed.JSON{"password": "correct horse"})
	for range 10 {
		sendPageForm(bed.Anonymous(), link, "wrong guess").Want(http.StatusForbidden)
	}
	page := sendPageForm(bed.Anonymous(), link, "correct horse").Want(http.StatusTooManyRequests)
	assert.Equal(t, "60", page.Header.Get("Retry-After"))
	assert.Regexp(t, `(?s)type="password".*Wait a minute`, string(page.Body))

	bed.Clock.Advance(time.Minute)
	sendPageForm(bed.Anonymous(), link, "correct horse").Want(http.StatusSeeOther)
}

func TestPageOfARestrictedLinkOpensThroughTheHost(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t, testbed.Setting(settings.SignInURL, "https://app.example.com/sign-in?from=share#top"))
	bed.PutVoiceMessage("m", "author", testbed.JSON{"name": "Secret plans"})
	bed.Join("team", "teammate")
	link := bed.As("author").Link("m", testbed.Only("channel", "team"))
	address := bed.URL + "/s/" + link

	refused := bed.Anonymous().Get(address + "?ticket=lapsed").Want(http.StatusForbidden)
	assert.Equal(t, []string{"https://app.example.com/sign-in?from=share&return_to=" + url.QueryEscape(address) + "#top"},
		pageFinds(refused.Body, `href="([^"]*)">Sign in`))

	address += "?ticket=" + bed.As("teammate").Post(bed.Path(link, "open"), nil).Want(http.StatusOK).Text("ticket")
	page := bed.Anonymous().Get(address).Want(http.StatusOK)
	assert.Equal(t, "Secret plans", pageHeading(page))
	assertPageHeadIsPrivate(t, page)
	assertPageMediaOpen(t, bed, page)

	bed.Leave("team", "teammate")
	bed.Anonymous().Get(address).Want(http.StatusForbidden)
}

package e2e

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

// showcase is a branded service with a voice message that is loud and then quiet.
type showcase struct {
	*testbed.Bed
	open string
	// closed are links that are not open to all, each with the status of oEmbed.
	closed map[string]int
}

func newShowcase(t *testing.T) showcase {
	t.Parallel()
	bed := testbed.New(t, testbed.Setting(settings.BrandName, "Acme <Voice>"), testbed.Setting(settings.BrandURL, "https://example.com/"),
		testbed.Setting(settings.BrandColor, "#0a7d5c"), testbed.Setting(settings.SignInURL, "https://example.com/sign-in"))
	for _, id := range []string{"m", "gone", "carrier"} {
		bed.PutVoiceMessage(id, "author", testbed.JSON{
			"name": `Secret "plans"`, "creator_name": "Secret Desk",
			"audio_models": []testbed.JSON{{"_id": "a", "s3_key": "a.mp3", "waveform_percentages": []float64{1, 0.1}}},
		})
	}
	author := bed.As("author")
	revoked, deleted := author.Link("m"), author.Link("gone")
	author.Revoke(revoked)
	bed.DeleteMessage("gone")
	return showcase{bed, author.Link("m"), map[string]int{
		author.Link("m", testbed.JSON{"password": "correct horse"}): 401, author.Link("m", testbed.JSON{"max_views": 5}): 401,
		author.Link("m", testbed.Only("user", "teammate")): 401, author.Forward("m", "carrier"): 401,
		revoked: 401, deleted: 404, "a-link-that-was-never-made": 404,
	}}
}

// asOwner brings all that would open the link's page: a token, and a ticket in the query and the cookie.
func (s showcase) asOwner(link string) (client testbed.Client, ticket string) {
	if opened := s.As("author").Post(s.Path(link, "open"), nil); opened.Status == http.StatusOK {
		ticket = opened.Text("ticket")
	}
	return s.As("author").Header("Cookie", "sharelinks_ticket="+ticket), "ticket=" + ticket
}

func (s showcase) oEmbed(link string) string {
	return "/oembed?url=" + url.QueryEscape(s.URL+"/s/"+link)
}

func pictureOf(t *testing.T, client testbed.Client, page *testbed.Reply) (image.Image, []byte) {
	t.Helper()
	assert.Equal(t, []string{"1200", "630"}, pageFinds(page.Body, `"og:image:(?:width|height)" content="([^"]*)`))
	address := pageFinds(page.Body, `"og:image" content="([^"]*)`)[0]
	client.Head(address).Want(http.StatusOK)
	reply := client.Get(address).Want(http.StatusOK)
	assert.Equal(t, "image/png", reply.Header.Get("Content-Type"))
	assert.Less(t, len(reply.Body), 100_000)
	picture, err := png.Decode(bytes.NewReader(reply.Body))
	require.NoError(t, err)
	assert.Equal(t, image.Rect(0, 0, 1200, 630), picture.Bounds())
	return picture, reply.Body
}

func TestACardShowsTheWaveformOnlyOfALinkThatIsOpenToAll(t *testing.T) {
	s := newShowcase(t)
	picture, drawn := pictureOf(t, s.Anonymous(), s.Anonymous().Get("/s/"+s.open))
	brand, ink := color.RGBA{0x0a, 0x7d, 0x5c, 255}, color.RGBA{255, 255, 255, 255}
	for at, want := range map[image.Point]color.RGBA{{0, 0}: brand, {106, 150}: ink, {1093, 150}: brand, {1093, 315}: ink} {
		assert.Equal(t, want, color.RGBAModel.Convert(picture.At(at.X, at.Y)), at)
	}

	_, plain := pictureOf(t, s.Anonymous(), s.Anonymous().Get("/s/unknown"))
	assert.NotEqual(t, plain, drawn)
	for link := range s.closed {
		owner, ticket := s.asOwner(link)
		page := owner.Get("/s/" + link)
		_, shown := pictureOf(t, owner, page)
		assert.Equal(t, plain, shown)
		assert.NotContains(t, string(page.Body), "oembed")
		assert.Equal(t, plain, owner.Get("/s/"+link+"/card.png?"+ticket).Want(http.StatusOK).Body)
	}
	s.As("author").Revoke(s.open)
	assert.Equal(t, plain, s.Anonymous().Get("/s/"+s.open+"/card.png").Body)
}

func TestOEmbed(t *testing.T) {
	s := newShowcase(t)
	visitor, page := s.Anonymous(), s.URL+"/s/"+s.open
	discovered := pageFinds(visitor.Get(page).Body, `<link rel="alternate" type="application/json\+oembed" href="([^"]*)`)
	require.Len(t, discovered, 1)
	whole := visitor.Get(discovered[0]).Want(http.StatusOK).JSON()
	assert.Equal(t, testbed.JSON{
		"version": "1.0", "type": "rich", "title": `Secret "plans"`, "author_name": "Secret Desk",
		"provider_name": "Acme <Voice>", "provider_url": "https://example.com/", "width": 600.0, "height": 300.0,
		"thumbnail_url": page + "/card.png", "thumbnail_width": 1200.0, "thumbnail_height": 630.0,
		"html": `<iframe src="` + page + `?embed=1" width="600" height="300" title="Secret &#34;plans&#34;" loading="lazy" style="border: 0; max-width: 100%"></iframe>`,
	}, whole)

	for _, same := range []string{page + "/", page + ").", page + "?ticket=t#x", "https://elsewhere.invalid/links/s/" + s.open} {
		assert.Equal(t, whole, visitor.Get("/oembed?url="+url.QueryEscape(same)).Want(http.StatusOK).JSON(), same)
	}
	for limits, want := range map[string][3]any{
		"maxwidth=320": {320.0, 300.0, nil}, "maxheight=90&maxwidth=2000": {600.0, 90.0, nil}, "maxheight=629": {600.0, 300.0, nil},
		"maxwidth=1200&maxheight=630": {600.0, 300.0, 1200.0}, "maxwidth=0&maxheight=": {600.0, 300.0, 1200.0},
	} {
		reply := visitor.Get(s.oEmbed(s.open) + "&" + limits).Want(http.StatusOK)
		assert.Equal(t, want, [3]any{reply.Field("width"), reply.Field("height"), reply.Field("thumbnail_width")}, limits)
	}

	visitor.Get(s.oEmbed(s.open)+"&format=xml").Want(http.StatusNotImplemented, "UNSUPPORTED_FORMAT")
	assert.NotContains(t, s.Logs(), `"ERROR"`)
	visitor.Get("/oembed").Want(http.StatusBadRequest, "VALIDATION_FAILED")
	for _, other := range []string{s.open, s.URL + s.Path(s.open), page + "/card.png", "%zz", s.URL + "/?u=/s/" + s.open} {
		visitor.Get("/oembed?url=" + url.QueryEscape(other)).Want(http.StatusNotFound)
	}
	for link, status := range s.closed {
		owner, ticket := s.asOwner(link)
		assert.NotContains(t, string(owner.Get(s.oEmbed(link+"?"+ticket)+"&"+ticket).Want(status).Body), "Secret")
	}
}

func TestOnlyAnEmbedCanBeFramedAndItOpensNothingThatIsClosed(t *testing.T) {
	s := newShowcase(t)
	ancestors := func(reply *testbed.Reply) []string {
		return pageFinds([]byte(reply.Header.Get("Content-Security-Policy")), `frame-ancestors ([^;]*)`)
	}
	embed := s.Anonymous().Get("/s/" + s.open + "?embed=1").Want(http.StatusOK)
	assert.Empty(t, ancestors(embed), `even "*" would shut out desktop apps`)
	assert.Regexp(t, `(?s)Secret Desk.*<audio.*Hello world.*Acme &lt;Voice&gt;`, string(embed.Body))
	assertPageIsGuarded(t, s.Anonymous().Get("/s/"+s.open+"?embed=0"))
	narrowed := s.NewInstance(testbed.Setting(settings.EmbedOrigins, "https://a.example.com, https://*.example.org"))
	assert.Equal(t, []string{"https://a.example.com https://*.example.org"}, ancestors(narrowed.Anonymous().Get("/s/"+s.open+"?embed=1")))

	for link, status := range s.closed {
		owner, ticket := s.asOwner(link)
		refused := owner.Get("/s/" + link + "?embed=1&" + ticket).Want(max(status, http.StatusForbidden))
		assert.Empty(t, ancestors(refused))
		assert.NotRegexp(t, `Secret|Hello|<form|<input|ticket=|sign-in`, string(refused.Body))
		assert.Empty(t, refused.Header.Get("Set-Cookie"))
		assert.Equal(t, []string{"'none'"}, ancestors(sendPageForm(s.Anonymous(), link+"?embed=1", "wrong guess")))
	}
}

func TestEveryPageCarriesTheBrand(t *testing.T) {
	s := newShowcase(t)
	s.closed[s.open] = http.StatusOK
	for link := range s.closed {
		page := s.Anonymous().Get("/s/" + link)
		assertPageIsGuarded(t, page)
		assert.Equal(t, []string{"Acme <Voice>"}, pageFinds(page.Body, `class="brand"><a href="https://example.com/"[^>]*>([^<]*)`))
		assert.Contains(t, string(page.Body), "--fill: #0a7d5c")
		assert.Less(t, len(page.Body), 48_000)
	}
}

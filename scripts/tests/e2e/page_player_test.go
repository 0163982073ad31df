package e2e

import (
	"net/http"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

func pageWith(bed *testbed.Bed, message fields, query string) *testbed.Reply {
	bed.PutMessage("m", message, fields{"creator_id": "author"})
	return bed.Anonymous().Get("/s/" + bed.As("author").Link("m") + query).Want(http.StatusOK)
}

func TestPagePrefersACopyThatSeeksExactlyAndOffersTheOriginal(t *testing.T) {
	t.Parallel()
	page := pageWith(testbed.New(t), fields{"audio_models": []fields{
		{"_id": "stream", "s3_key": "a.webm", "streaming": true},
		{"_id": "adts", "s3_key": "a.aac"},
		{"_id": "original", "s3_key": "a", "extension": "MP3", "is_original_audio": true},
		{"_id": "copy", "s3_key": "a.m4a"},
	}}, "")
	assert.Equal(t, []string{"copy", "original", "adts", "stream"}, pageFinds(page.Body, `<source src="[^"]*/([^"/]*)"`))
	assert.Equal(t, "original?download=true", path.Base(pageFinds(page.Body, `id="save" href="([^"]*)`)[0]))
}

func TestPageShowsNoLengthThatCannotBeInMilliseconds(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	words := []fields{{"timecodes": []fields{{"t": "Hello", "s": 500, "e": 900}, {"t": "again", "s": 2_600_000, "e": 2_600_400}}}}
	for duration, want := range map[int]string{45: "0", 2700: "0", 2_700_000: "2700000"} {
		page := pageWith(bed, fields{"duration_ms": duration, "audio_models": []fields{{"_id": "a", "s3_key": "a"}}, "text_models": words}, "?t=10m")
		assert.Equal(t, []string{want + `" data-start="600000`}, pageFinds(page.Body, `data-length="(\d+" data-start="\d+)`), duration)
	}
}

func TestOnlyImagesThatBrowsersDrawArePictures(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	var files []fields
	for name, file := range map[string]fields{
		"typed": {"mime_type": "Image/JPEG; q=1"}, "named.webp": {}, "generic.png": {"mime_type": "application/octet-stream"},
		"not.png": {"mime_type": "text/html"}, "not.svg": {"mime_type": "image/svg+xml"}, "not.heic": {},
		"not-small.png": {"length_in_bytes": 30 << 20}, "not-here.png": {"status": "Uploading"},
	} {
		file["_id"], file["filename"], file["s3_key"] = name, name, "key"
		files = append(files, file)
	}
	page := pageWith(bed, fields{"attachments": files}, "")
	assert.ElementsMatch(t, []string{"typed", "named.webp", "generic.png"}, pageFinds(page.Body, `<img [^>]*alt="Picture: ([^"]*)`))
	assert.Contains(t, page.Header.Get("Content-Security-Policy"), "img-src data: 'self'")
	assert.Contains(t, pageWith(bed, fields{"text": "Hello"}, "").Header.Get("Content-Security-Policy"), "img-src data:;")
}

func TestPageKnowsACrawlerThatSaysSo(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutMessage("m", fields{"creator_id": "author", "text": "Hello"})
	link := bed.As("author").Link("m")
	const chrome = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36"
	for agent, want := range map[string]bool{
		chrome + " (compatible; Googlebot/2.1; +http://www.google.com/bot.html)": true, chrome + " (Applebot/0.1)": true,
		chrome + " (compatible; Google-InspectionTool/1.0)": true, chrome + " BingPreview/1.0b": true, "Baiduspider-render/2.0": true,
		"facebookexternalhit/1.1": true, chrome + " Chrome-Lighthouse": true,
		chrome: false, chrome + " Slack/4.41.105 Electron/33.2.1": false, "": false,
		"Mozilla/5.0 (Linux; Android 13; CUBOT KingKong 9) Chrome/140.0.0.0 Mobile Safari/537.36":      false,
		"Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) Mobile/15E148 [FBAN/FBIOS;FBAV/480.0]": false,
	} {
		page := bed.Anonymous().Header("User-Agent", agent).Get("/s/" + link).Want(http.StatusOK)
		assert.Equal(t, want, strings.Contains(string(page.Body), " data-crawler>"), agent)
	}
}

func TestAKeyCookieThatIsNotOursIsReplaced(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutMessage("m", fields{"creator_id": "author"})
	link := bed.As("author").Link("m", fields{"max_views": 1})
	visitor := bed.Anonymous().Header("Cookie", "sharelinks_key="+strings.Repeat("x", 300))
	form := visitor.Get("/s/" + link).Want(http.StatusOK)
	assert.Equal(t, []string{cookieOf(t, form).Value}, pageFinds(form.Body, `name="idempotency_key" value="([^"]*)`))
	sendPageForm(visitor, link, "").Want(http.StatusSeeOther)
}

//go:build browser

package browser

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

// framing opens a site, and looks into its first frame.
func framing(t *testing.T, site string) *visitor {
	v := newFirefoxTab(t)
	v.open(site)
	v.driver.(firefoxTab).do("SwitchToFrame", testbed.JSON{"id": 0})
	return v
}

func TestAnEmbedPlaysInAnotherSite(t *testing.T) {
	bed := testbed.New(t)
	putUpdate(t, bed)
	link := bed.As(author).Link("update")
	v := framing(t, otherSite(t, bed.Anonymous().Get("/oembed?url="+url.QueryEscape(pageOf(bed, link))).Want(http.StatusOK).Text("html")))
	v.reach("Launch update")
	v.clickWord("listen")
	v.hear(29)
	v.until(litWordInView)
	require.EventuallyWithT(t, func(c *assert.CollectT) { assert.Equal(c, 1, viewsOf(bed, link)) }, patience, 50*time.Millisecond)
}

func TestWhatCanBeFramed(t *testing.T) {
	bed := testbed.New(t)
	putUpdate(t, bed)
	open, locked := bed.As(author).Link("update"), bed.As(author).Link("update", testbed.JSON{"password": password})
	unlocked := pageOf(bed, locked) + "?ticket=" + bed.As(author).Post(bed.Path(locked, "open"), nil).Text("ticket")
	require.Equal(t, http.StatusOK, newFirefoxTab(t).open(unlocked), "the browser now has the cookie")
	only := func(origin string) string {
		return bed.NewInstance(testbed.Setting(settings.EmbedOrigins, origin)).URL + "/s/" + open + "?embed=1"
	}
	for address, want := range map[string]string{
		pageOf(bed, open):                "",
		only("https://wiki.example.com"): "",
		only("http://127.0.0.1:*"):       "Launch update",
		unlocked + "&embed=1":            "This message cannot be shown here",
	} {
		v := framing(t, otherSite(t, `<iframe src="`+address+`"></iframe>`))
		assert.Equal(t, want, eval[string](v, `document.querySelector(".card h1")?.textContent ?? ""`), address)
	}
}

func sandboxed(t *testing.T, address, allowed string) string {
	return otherSite(t, fmt.Sprintf(`<iframe sandbox="allow-scripts %s" width="600" height="300" src="%s"></iframe>
		<script>onmessage = ({data}) => data.message == "link" && data.secret == "abc" && (location.href = data.value)</script>`, allowed, address))
}

func TestAnEmbedInASandboxPlaysReportsAndEnds(t *testing.T) {
	bed := testbed.New(t)
	bed.PutMessage("m", longTalk(t, bed))
	link := bed.As(author).Link("m")
	v := framing(t, sandboxed(t, pageOf(bed, link)+"?embed=1", ""))
	v.listen(1)
	awaitHeard(t, bed, link, 1)
	bed.As(author).Revoke(link)
	v.click("#play")
	v.reachNotice(revokedNotice)

	// With corsOrigins, API Gateway drops a function's own CORS headers.
	front, link := newFront(t, bed), bed.As(author).Link("m")
	front.spoil("", func(w http.ResponseWriter, r *http.Request, service http.Handler) {
		r.Header.Del("Origin")
		service.ServeHTTP(w, r)
	})
	v = framing(t, sandboxed(t, front.page(link)+"?embed=1", ""))
	v.reach("Long talk")
	bed.As(author).Revoke(link)
	v.click("#play")
	v.reachNotice(revokedNotice)
}

func TestTheLinkOutOfASandboxTakesTheWayThatIsLeft(t *testing.T) {
	bed := testbed.New(t)
	link := linkTo(bed, "m", longTalk(t, bed))
	front := newFront(t, bed)
	address := front.page(link)
	leave := func(query, allowed string) *visitor {
		v := framing(t, sandboxed(t, address+"?embed=1&t=30"+query, allowed))
		v.reach("Long talk")
		// The next page waits, since Firefox fails a click whose frame goes before it has answered.
		clicked := make(chan struct{})
		defer close(clicked)
		front.spoil("GET /s/", func(w http.ResponseWriter, r *http.Request, service http.Handler) {
			<-clicked
			service.ServeHTTP(w, r)
		})
		v.click("header a")
		return v
	}
	leave("", "").until(`document.activeElement.value == %q`, address+"?t=30")
	for query, allowed := range map[string]string{"#?secret=abc": "", "": "allow-top-navigation"} {
		v := leave(query, allowed)
		v.driver.(firefoxTab).do("SwitchToFrame", testbed.JSON{"id": nil})
		v.until("location.href == %q", address+"?t=30")
	}

	tab, before := newTab(t), strings.Count(bed.Logs(), "GET /s/")
	tab.open(sandboxed(t, address+"?embed=1", "allow-popups"))
	require.Eventually(t, func() bool { // the frame's own process takes a moment to get clicks
		frame := tab.pointAt("iframe", 0.92)
		tab.mouse(point{frame.X, frame.Y - 115})
		return strings.Count(bed.Logs(), "GET /s/") > before+1
	}, patience, time.Second)
}

func TestALocalFileCanFrameAnEmbed(t *testing.T) {
	bed := testbed.New(t)
	file := filepath.Join(t.TempDir(), "notes.html")
	require.NoError(t, os.WriteFile(file, []byte(`<iframe src="`+pageOf(bed, linkTo(bed, "m", longTalk(t, bed)))+`?embed=1"></iframe>`), 0o600))
	framing(t, "file://"+file).reach("Long talk")
}

func TestALongBrandCoversNothingInANarrowEmbed(t *testing.T) {
	bed, tab := testbed.New(t, testbed.Setting(settings.BrandName, strings.Repeat("Long name ", 9)+"Long names")), newTab(t)
	bed.PutMessage("m", longTalk(t, bed))
	tab.do(chromedp.EmulateViewport(320, 300))
	const brandTop = `document.querySelector(".brand").getBoundingClientRect().top`
	tab.open(pageOf(bed, bed.As(author).Link("m")) + "?embed=1&t=250")
	assert.Greater(t, eval[float64](tab, brandTop), 270.0)
	assert.True(t, eval[bool](tab, litWordInView+` && [...CSS.highlights.get("spoken")][0].getBoundingClientRect().bottom < `+brandTop))
	tab.open(pageOf(bed, bed.As(author).Link("m", testbed.JSON{"password": password})) + "?embed=1")
	assert.True(t, eval[bool](tab, `document.querySelector(".action").getBoundingClientRect().bottom <= `+brandTop))
	tab.keepPicture("embed-long-brand")
}

//go:build browser

package browser

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

func (b *tab) submit(password string) int {
	b.t.Helper()
	b.until(`document.activeElement.id == "password"`)
	b.press(password)
	return b.load(chromedp.KeyEvent(kb.Enter))
}

func (b *tab) download(selector, name string) string {
	b.t.Helper()
	folder := b.t.TempDir()
	_, err := chromedp.CallBrowser(b.ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{
		Behavior: cdpbrowser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder,
	})
	require.NoError(b.t, err)
	b.click(selector)
	var content []byte
	require.Eventually(b.t, func() bool {
		content, _ = os.ReadFile(filepath.Join(folder, name)) // it is not there at first
		return len(content) > 0
	}, patience, 25*time.Millisecond, "no download named %s", name)
	return string(content)
}

// visibleDownload is the player's control, or the link that stands in for it without JavaScript.
func visibleDownload(tab *tab) string {
	if eval[bool](tab, `document.querySelector("#save").checkVisibility()`) {
		return "#save"
	}
	return "noscript a"
}

func TestDownload(t *testing.T) {
	withAndWithoutScript(t, func(t *testing.T, tab *tab) {
		bed := testbed.New(t)
		putUpdate(t, bed)
		tab.open(pageOf(bed, bed.As(author).Link("update")))
		assert.Equal(t, testbed.FileBytes, tab.download("a.attachment", "Résumé of week 1.pdf"))
		assert.True(t, strings.HasPrefix(tab.download(visibleDownload(tab), "recording.wav"), "RIFF"))
		assert.Equal(t, "Launch update", tab.text("h1"), "the page stays")
	})
}

func TestAnImageIsShownThroughTheSameChecksAndIsNoView(t *testing.T) {
	withAndWithoutScript(t, func(t *testing.T, tab *tab) {
		bed := testbed.New(t)
		bed.PutMessage("m", pictures(bed), testbed.JSON{"creator_id": author})
		link := bed.As(author).Link("m", testbed.JSON{"max_views": 1})
		tab.open(pageOf(bed, link))
		tab.load(tab.clickAt("button", 0.5))
		tab.until(`document.images[0].naturalWidth == 1200`)
		assert.Equal(t, "Picture: Chart.PNG", eval[string](tab, `document.images[0].alt`))
		assert.Equal(t, 1, viewsOf(bed, link))

		source := eval[string](tab, `document.images[0].src`)
		bed.Anonymous().Get(strings.Split(source, "?")[0]).Want(http.StatusForbidden)
		bed.As(author).Revoke(link)
		bed.Anonymous().Get(source).Want(http.StatusForbidden)
	})
}

func TestWrongThenRightPassword(t *testing.T) {
	const typed = "corrèct & horse+1"
	withAndWithoutScript(t, func(t *testing.T, tab *tab) {
		bed := testbed.New(t)
		putUpdate(t, bed)
		link := bed.As(author).Link("update", testbed.JSON{"password": typed, "max_views": 1})
		require.Equal(t, http.StatusOK, tab.open(pageOf(bed, link)))

		require.Equal(t, http.StatusForbidden, tab.submit("wrong guess"))
		assert.Contains(t, tab.text("[role=alert]"), "not the password")
		assert.NotContains(t, tab.text("body"), "Launch")

		require.Equal(t, http.StatusOK, tab.submit(typed))
		assert.Equal(t, "Launch update", tab.text("h1"))
		require.Equal(t, http.StatusOK, tab.load(chromedp.Reload()), "a reload needs no second view")
		tab.press(kb.Tab + " ")
		tab.hear(0)
		assert.Equal(t, testbed.FileBytes, tab.download("a.attachment", "Résumé of week 1.pdf"))
		assert.Zero(t, tab.sent(isCount), "the form counted the view")
		assert.Equal(t, 1, viewsOf(bed, link))

		assert.Equal(t, pageOf(bed, link), eval[string](tab, "location.href"), "the ticket has left the address")
		assert.Equal(t, http.StatusOK, tab.open(pageOf(bed, link)))
	})
}

func TestSecondClickSendsNoSecondForm(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	putUpdate(t, bed)
	tab.open(pageOf(bed, bed.As(author).Link("update", testbed.JSON{"max_views": 1})))
	stopped := eval[[]bool](tab, `{
		const stopped = [];
		addEventListener("submit", (event) => { stopped.push(event.defaultPrevented); event.preventDefault(); });
		document.querySelector("button").click();
		document.querySelector("button").click();
		stopped
	}`)
	assert.Equal(t, []bool{false, true}, stopped)
}

func TestRevokedLink(t *testing.T) {
	withAndWithoutScript(t, func(t *testing.T, tab *tab) {
		bed := testbed.New(t)
		putUpdate(t, bed)
		link := bed.As(author).Link("update")
		require.Equal(t, http.StatusOK, tab.open(pageOf(bed, link)))

		bed.As(author).Revoke(link)
		assert.Equal(t, http.StatusForbidden, tab.open(pageOf(bed, link)))
		assert.Equal(t, "This link was revoked", tab.text("h1"))
		assert.NotContains(t, tab.text("html"), "Launch")
	})
}

func TestEndIsInTheReadersZone(t *testing.T) {
	bed := testbed.New(t)
	putUpdate(t, bed)
	address := pageOf(bed, bed.As(author).Link("update", testbed.JSON{"end_access_at": "2030-01-09T20:30:00Z"}))

	tab := newTab(t)
	tab.open(address)
	assert.Equal(t, "2 Jan 2030", tab.text("time"))
	assert.Contains(t, tab.text("header"), "Link ends 10 Jan 2030, 05:30")
	tab.withoutScript().open(address)
	assert.Contains(t, tab.text("header"), "Link ends 9 Jan 2030, 20:30 UTC")
}

func TestMarkupStaysTextAndNothingElseIsLoaded(t *testing.T) {
	const markup = `</p></title><img src="/x"><script>document.title = 1</script> & "quotes"`
	bed, tab := testbed.New(t), newTab(t)
	address := pageOf(bed, linkTo(bed, "m", recording(t, bed, time.Minute), spoken(markup, `"><b>`, time.Second), testbed.JSON{
		"name": markup,
		"attachments": []testbed.JSON{
			{"_id": "a", "filename": markup, "link": "javascript:alert(1)"},
			{"_id": "b", "link": "data:text/html,hello"},
		},
	}))
	tab.open(address)

	for _, selector := range []string{"title", "h1", "#transcript p", "bdi"} {
		assert.Equal(t, markup, tab.text(selector), selector)
	}
	assert.Zero(t, eval[int](tab, `document.querySelectorAll("img, b, .attachments a").length`))
	assert.Equal(t, 1, tab.sent(func(request string) bool { return !strings.HasPrefix(request, "GET data:") }), "one request makes the page")
}

func TestRightToLeftText(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	tab.open(pageOf(bed, linkTo(bed, "m", recording(t, bed, time.Minute), spoken(arabic, "ar", time.Second))))
	assert.Equal(t, []string{"rtl", "rtl", "ltr"},
		eval[[]string](tab, `[...document.querySelectorAll("#transcript p")].map((p) => getComputedStyle(p).direction)`))
}

//go:build browser

package browser

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"path"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

const markedTextInView = `(({top, bottom}) => top >= document.querySelector("#player").getBoundingClientRect().bottom && bottom <= innerHeight)(
	document.querySelector(".passage[aria-current] p").getBoundingClientRect())`

func (v *visitor) awaitPlace(clock string) {
	v.t.Helper()
	v.until(`document.readyState == "complete" && !window.left && document.querySelector("#elapsed").textContent == %q`, clock)
}

func TestThePlaceSurvivesAReloadBackAndAChangeOfLanguage(t *testing.T) {
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bed := testbed.New(t)
		address := pageOf(bed, linkTo(bed, "m", longTalk(t, bed)))
		v.open(address + "?t=4:10")
		assert.Equal(t, "second250", eval[string](v, litWord))
		assert.True(t, eval[bool](v, litWordInView), "before Play")
		v.press("l")

		eval[any](v, "window.left = true; location.reload()")
		v.awaitPlace("4:25")
		v.press("l")
		eval[any](v, "location.href = %q", otherSite(t, ""))
		v.reach("Elsewhere")
		eval[any](v, "history.back()")
		v.awaitPlace("4:40")

		eval[any](v, `window.left = true; scrollTo({top: 0, behavior: "instant"})`)
		v.click(".languages [lang=es]")
		v.awaitPlace("4:40")
		assert.Contains(t, v.text("main"), "The sound is in the original language")
		v.click("#play")
		assert.InDelta(t, 280, v.hear(280), 30)

		v.press("k")
		v.until("%s.paused", audio)
		v.slide(0.755)
		left := v.text("#elapsed")
		eval[any](v, "window.left = true; history.back()")
		v.awaitPlace(left)

		v.open(address + "?t=20")
		v.awaitPlace("0:20")
		assert.NotContains(t, v.text("main"), "original language")
	})
}

func TestThePlaceAndTheLanguageSurviveSigningIn(t *testing.T) {
	withAndWithoutScript(t, func(t *testing.T, tab *tab) {
		var bed *testbed.Bed
		returns := make(chan string, 1)
		host := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			back := r.URL.Query().Get("return_to")
			returns <- back
			http.Redirect(w, r, back+"?ticket="+bed.As("teammate").Post(bed.Path(path.Base(back), "open"), nil).Text("ticket"), http.StatusFound) //nolint:gosec // the test checks it
		}))
		defer host.Close()
		bed = testbed.New(t, testbed.Setting(settings.SignInURL, host.URL))
		bed.PutMessage("m", longTalk(t, bed))
		address := pageOf(bed, bed.As(author).Link("m", testbed.Only("user", "teammate")))

		tab.open(address + "?t=4m&lang=es")
		tab.load(tab.clickAt(".action", 0.5))
		assert.Equal(t, address, <-returns)
		assert.Equal(t, "Una charla larga.", tab.text("#transcript"))
		tab.load(chromedp.Reload())
		assert.Equal(t, address+"?lang=es&t=240", eval[string](tab, "location.href"))
		tab.open(address)
		assert.Contains(t, tab.text("#transcript"), "second0", "the place is used once")
	})
}

func TestAnEmbedStartsWhereItsPageDoesAndLeadsOutToWhereItIs(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	address := pageOf(bed, linkTo(bed, "m", longTalk(t, bed)))
	tab.open(address + "?lang=es&t=100")
	discovered := eval[string](tab, `document.querySelector("link[rel=alternate]").href`)
	assert.Equal(t, bed.URL+"/oembed?url="+url.QueryEscape(address+"?lang=es&t=100"), discovered)

	v := framing(t, otherSite(t, bed.Anonymous().Get(discovered).Want(http.StatusOK).Text("html")))
	v.awaitPlace("1:40")
	assert.Equal(t, "Una charla larga.", v.text("#transcript"))
	v.click("#forward")
	assert.Equal(t, address+"?lang=es&t=115", eval[string](v, `document.querySelector("header a").href`))
}

func TestWithoutScriptATimeIsALinkThatShowsItsPassage(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t).withoutScript()
	tab.open(pageOf(bed, linkTo(bed, "m", longTalk(t, bed))))
	bed.Clock.Advance(time.Hour)
	tab.load(tab.clickAt(`[data-start="500000"] .stamp`, 0.5))
	assert.Equal(t, "second500", tab.text(".passage[aria-current] p"))
	tab.until(markedTextInView)
	eval[any](tab, audio+".focus()")
	tab.press(" ")
	assert.InDelta(t, 500, tab.hear(500), 30)
}

func TestASeekIntoASilenceMovesTheTranscript(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	tab.open(pageOf(bed, linkTo(bed, "m", longTalk(t, bed))))
	tab.slide(0.6)
	assert.Empty(t, eval[string](tab, litWord))
	assert.Equal(t, "second290", tab.text(".passage[aria-current] p"))
	assert.True(t, eval[bool](tab, markedTextInView))
}

func TestALengthThatIsNotTheRecordingsDropsNoTime(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	greeting := translated(t, bed)
	greeting["duration_ms"] = 10_000 // the original's
	address := pageOf(bed, linkTo(bed, "m", greeting))
	inSeconds := pageOf(bed, linkTo(bed, "seconds", recording(t, bed, 30*time.Second), testbed.JSON{"duration_ms": 30}))
	for start, want := range map[string]float64{address + "?lang=es&t=15": 15, inSeconds + "?t=15": 15, address + "?lang=es&t=500": 0} {
		tab.open(start)
		tab.press("k")
		assert.InDelta(t, want+2, tab.hear(0), 2, start)
	}
}

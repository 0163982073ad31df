//go:build browser

package browser

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// awaitHeard waits for the link's only view to show that many seconds, and returns it.
func awaitHeard(t *testing.T, bed *testbed.Bed, link string, seconds float64) sharing.ViewRecord {
	t.Helper()
	var listing sharing.ViewListing
	require.EventuallyWithT(t, func(c *assert.CollectT) {
		bed.As(author).Get(bed.Path("views", link)).Decode(&listing)
		require.Len(c, listing.Views, 1)
		assert.GreaterOrEqual(c, float64(listing.Views[0].HeardMS), 1000*seconds)
	}, patience, 50*time.Millisecond)
	return listing.Views[0]
}

func TestWhatIsReportedIsTheTimePlayedOverAReload(t *testing.T) {
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bed := testbed.New(t)
		link := linkTo(bed, "m", recording(t, bed, 10*time.Minute))
		v.open(pageOf(bed, link))
		v.slide(0.5)
		v.click("#play")
		v.hear(v.hear(200) + 1.2)
		v.until(`sessionStorage.getItem(sessionStorage.key(0)).match(/"ticket":"./)`)

		v.open(pageOf(bed, link) + "?t=60")
		before := awaitHeard(t, bed, link, 1)
		v.click("#play")
		v.hear(v.hear(60) + 1.2)
		v.open(otherSite(t, ""))
		after := awaitHeard(t, bed, link, float64(before.HeardMS)/1000+1)
		assert.Less(t, after.HeardMS, int64(60_000), "the position was far beyond")
		assert.Equal(t, 1, viewsOf(bed, link))
	})
}

func TestAStretchThatIsPlayedTwiceIsHeardOnceInFewCalls(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	link := linkTo(bed, "m", recording(t, bed, time.Minute))
	tab.open(pageOf(bed, link) + "?t=58")
	for range 2 {
		tab.click("#play")
		tab.until(`%s.ended && document.querySelector("#play").ariaLabel == "Play"`, audio)
		tab.slide(0.98)
	}
	tab.open(otherSite(t, ""))
	assert.InDelta(t, 2000, awaitHeard(t, bed, link, 1.9).HeardMS, 300)
	assert.InDelta(t, 1.5, strings.Count(bed.Logs(), "/progress"), 0.5, "one call or two")
}

func TestAKnownVisitorIsToldAndReportedOnWhileTheyListen(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	bed.PutMessage("m", recording(t, bed, 10*time.Minute), testbed.JSON{"creator_id": author})
	link := bed.As(author).Link("m", testbed.Only("user", "guest"))
	tab.open(pageOf(bed, link) + "?ticket=" + bed.As("guest").Post(bed.Path(link, "open"), nil).Text("ticket"))
	tab.until(`!location.search`)
	tab.load(chromedp.Reload())
	assert.Contains(t, tab.text("header"), "The sender can see that you opened this, and how much you heard")

	tab.click("#play")
	assert.EqualValues(t, "guest", awaitHeard(t, bed, link, 1).Viewer)
	assert.False(t, eval[bool](tab, "%s.paused", audio))
	assert.Equal(t, 1, strings.Count(bed.Logs(), "/progress"))
}

func TestAWrittenMessageCountsOnceItHasBeenSeenForThreeSeconds(t *testing.T) {
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bed := testbed.New(t)
		link := linkTo(bed, "m", testbed.JSON{"text": "Hello"})
		v.open(pageOf(bed, link))
		const count = `performance.getEntriesByType("resource").find(({name}) => name.endsWith("/open"))`
		v.until(count)
		assert.GreaterOrEqual(t, eval[float64](v, count+".startTime"), 3000.0)

		v.open(pageOf(bed, link) + "?t=1")
		v.until("performance.now() > 4000")
		assert.Equal(t, 1, viewsOf(bed, link))
	})
}

func TestNeitherAHiddenPageNorAnUnseenEmbedNorAnUnplayedRecordingCounts(t *testing.T) {
	bed := testbed.New(t)
	hidden, embedded, voice := linkTo(bed, "a", testbed.JSON{"text": "Hello"}), bed.As(author).Link("a"), linkTo(bed, "b", recording(t, bed, time.Minute))
	background, site := newTab(t), newStranger(t)
	background.open(pageOf(bed, hidden))
	background.setHidden(true)
	site.open(otherSite(t, fmt.Sprintf(`<iframe src="%s?embed=1"></iframe><p style="height: 500vh"></p><iframe src="%s?embed=1"></iframe>`, pageOf(bed, voice), pageOf(bed, embedded))))
	site.until("performance.now() > 4500")
	assert.Equal(t, []int{0, 0, 0}, []int{viewsOf(bed, hidden), viewsOf(bed, embedded), viewsOf(bed, voice)})

	background.setHidden(false)
	eval[any](site, "scrollTo(0, document.body.scrollHeight)")
	awaitHeard(t, bed, hidden, 0)
	awaitHeard(t, bed, embedded, 0)
}

func TestADownloadCounts(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	putUpdate(t, bed)
	link := bed.As(author).Link("update")
	tab.open(pageOf(bed, link))
	for range 2 {
		tab.download("a.attachment", "Résumé of week 1.pdf")
	}
	awaitHeard(t, bed, link, 0)
	assert.Equal(t, 1, tab.sent(isCount))
}

func TestThePagePlaysWhileViewsAreRefused(t *testing.T) {
	var layer faults.Layer
	bed, tab := testbed.New(t, testbed.WrapTransport(layer.Wrap), testbed.Setting(settings.CallTimeout, "5000")), newTab(t)
	link := linkTo(bed, "m", recording(t, bed, 10*time.Minute))
	layer.Set(faults.ThrottleByKey(0))
	require.Equal(t, http.StatusOK, tab.open(pageOf(bed, link)))
	tab.click("#play")
	tab.hear(0)
	require.Eventually(t, func() bool { return strings.Contains(bed.Logs(), "UNAVAILABLE") }, patience, 50*time.Millisecond)
	tab.hear(eval[float64](tab, "%s.currentTime", audio) + 0.5)

	layer.Heal()
	awaitHeard(t, bed, link, 0.5)
}

func TestReadingATranscriptIsAViewSoonerWithASignOfAPerson(t *testing.T) {
	bed := testbed.New(t)
	bed.PutMessage("m", longTalk(t, bed))
	still, scrolled, crawled := bed.As(author).Link("m"), bed.As(author).Link("m"), linkTo(bed, "text", testbed.JSON{"text": "Hello"})
	const countedAt = `performance.getEntriesByType("resource").find(({name}) => name.endsWith("/open"))?.startTime`
	idler, crawler, reader := newStranger(t), newStranger(t), newStranger(t)
	idler.open(pageOf(bed, still) + "?t=500") // which scrolls by itself
	send(crawler, emulation.SetUserAgentOverride, emulation.SetUserAgentOverrideParams{
		UserAgent: "Mozilla/5.0 AppleWebKit/537.36 (KHTML, like Gecko; compatible; ExampleBot/2.1) Chrome/140.0 Safari/537.36",
	})
	crawler.open(pageOf(bed, crawled))
	reader.open(pageOf(bed, scrolled))
	eval[any](reader, "scrollBy(0, 200)")

	assert.Zero(t, awaitHeard(t, bed, scrolled, 0).HeardMS)
	reader.until(countedAt)
	assert.GreaterOrEqual(t, eval[float64](reader, countedAt), 3000.0)
	assert.Zero(t, viewsOf(bed, still))
	idler.until(countedAt)
	assert.GreaterOrEqual(t, eval[float64](idler, countedAt), 15_000.0)
	assert.Equal(t, []int{1, 0}, []int{viewsOf(bed, still), viewsOf(bed, crawled)})
}

// listen plays on for that many seconds, and pauses.
func (v *visitor) listen(seconds float64) {
	v.t.Helper()
	v.click("#play")
	v.hear(v.hear(0) + seconds)
	v.click("#play")
}

func TestTabsAndRecordingsOfOneViewAddUp(t *testing.T) {
	bed := testbed.New(t)
	bed.PutMessage("m", translated(t, bed), testbed.JSON{"creator_id": author, "duration_ms": 40}) // in seconds
	link := bed.As(author).Link("m", testbed.JSON{"password": password})
	t.Run("first tab", func(t *testing.T) {
		tab := newTab(t)
		tab.open(pageOf(bed, link))
		tab.submit(password)
		tab.listen(1.5)
		awaitHeard(t, bed, link, 1.5)
	})
	tab := newTab(t)
	tab.open(pageOf(bed, link))
	tab.listen(1.5) // from where the first tab stopped
	awaitHeard(t, bed, link, 3)
	tab.open(pageOf(bed, link) + "?lang=es")
	tab.listen(1.5)
	assert.Less(t, awaitHeard(t, bed, link, 4.5).HeardMS, int64(20_000))
	assert.NotContains(t, eval[string](tab, "JSON.stringify(localStorage)"), link)
}

func TestACountThatIsLostIsSentAgainAndCountsOnce(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	front := newFront(t, bed)
	bed.PutMessage("m", longTalk(t, bed))
	for name, loss := range map[string]fault{"request": dropRequest, "reply": dropReply} {
		link, before := bed.As(author).Link("m"), tab.sent(isCount)
		front.spoil("/open", loss)
		tab.open(front.page(link))
		tab.listen(0.5)
		require.Greater(t, tab.sent(isCount), before)
		front.heal()
		if name == "reply" {
			tab.load(chromedp.Reload())
		}
		awaitHeard(t, bed, link, 0.5)
		assert.Equal(t, 1, viewsOf(bed, link), name)
	}
}

func TestTheBrowserThatLostTheReplyToAOneViewFormGetsIn(t *testing.T) {
	withAndWithoutScript(t, func(t *testing.T, tab *tab) {
		bed := testbed.New(t)
		front := newFront(t, bed)
		bed.PutMessage("m", longTalk(t, bed))
		link := bed.As(author).Link("m", testbed.JSON{"max_views": 1})
		front.spoil("POST", dropReply)
		tab.open(front.page(link))
		tab.click("button")
		tab.until(`location.protocol == "chrome-error:"`)
		require.Equal(t, 1, viewsOf(bed, link))
		front.heal()

		assert.Equal(t, http.StatusOK, tab.open(front.page(link)))
		assert.Contains(t, tab.text("main"), "uses no other")
		tab.keepPicture("opened-before")
		tab.load(tab.clickAt("button", 0.5))
		assert.Equal(t, "Long talk", tab.text("h1"))
		assert.Equal(t, 1, viewsOf(bed, link))
		assert.Equal(t, http.StatusForbidden, newStranger(t).open(front.page(link)))
	})
}

func TestATicketThatALockVoidedIsReplaced(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	bed.PutMessage("m", longTalk(t, bed))
	setPassword := func(link string, to any) {
		bed.As(author).Put(bed.Path(link, "access"), testbed.JSON{"access_type": "public", "password": to}).Want(http.StatusOK)
	}
	link := bed.As(author).Link("m")
	tab.open(pageOf(bed, link))
	tab.listen(0.5)
	awaitHeard(t, bed, link, 0.5)
	setPassword(link, password)
	setPassword(link, nil)
	tab.listen(1)
	awaitHeard(t, bed, link, 1.5)

	// This ticket's view was counted with the form's key, so the page can only begin another.
	locked := bed.As(author).Link("m", testbed.JSON{"password": password})
	tab.open(pageOf(bed, locked))
	tab.submit(password)
	setPassword(locked, nil)
	bed.Clock.Advance(time.Second) // so that the new view is listed first
	tab.listen(1)
	require.EventuallyWithT(t, func(c *assert.CollectT) {
		assert.Greater(c, bed.As(author).Get(bed.Path("views", locked)).Field("results.0.heard_ms"), 999.0)
	}, patience, 50*time.Millisecond)
	tab.load(chromedp.Reload())
	tab.listen(0.5)
	assert.Equal(t, 2, viewsOf(bed, locked), "a reload goes on with that one")
}

func TestWithStorageDeniedAReloadKeepsThePlaceAndTheView(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	send(tab, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{
		Source: `for (const area of ["sessionStorage", "localStorage"]) Object.defineProperty(window, area, {get() { throw new Error("denied") }})`,
	})
	link := linkTo(bed, "m", longTalk(t, bed))
	tab.open(pageOf(bed, link))
	tab.slide(0.5)
	tab.listen(0.5)
	awaitHeard(t, bed, link, 0.5)
	left := tab.text("#elapsed")
	eval[any](tab, "window.left = true; location.reload()")
	tab.awaitPlace(left)
	tab.listen(0.5)
	awaitHeard(t, bed, link, 1)
}

func TestListeningAgainTheNextDayIsAViewOfItsOwn(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	link := linkTo(bed, "m", longTalk(t, bed))
	tab.open(pageOf(bed, link))
	tab.listen(2.5)
	yesterday := awaitHeard(t, bed, link, 2.5)

	bed.Clock.Advance(13 * time.Hour)
	eval[any](tab, `{ const now = Date.now; void (Date.now = () => now() + 13 * 3600_000) }`)
	tab.press("j")
	tab.listen(0.5)
	var listing sharing.ViewListing
	require.EventuallyWithT(t, func(c *assert.CollectT) {
		bed.As(author).Get(bed.Path("views", link)).Decode(&listing)
		require.Len(c, listing.Views, 2)
		assert.Greater(c, listing.Views[0].HeardMS, int64(400))
	}, patience, 50*time.Millisecond)
	assert.Equal(t, yesterday, listing.Views[1])
	assert.InDelta(t, 1000*eval[float64](tab, "%s.currentTime", audio), listing.Views[0].HeardMS, 500)
}

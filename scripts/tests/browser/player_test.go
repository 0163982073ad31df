//go:build browser

package browser

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

func isCount(request string) bool {
	return strings.HasPrefix(request, "POST ") && strings.HasSuffix(request, "/open")
}

func TestPlayingAndSeeking(t *testing.T) { inEachBrowser(t, testPlayingAndSeeking) }

func testPlayingAndSeeking(t *testing.T, tab *visitor) {
	bed := testbed.New(t)
	// Words this slow cannot go by unseen on a busy machine.
	link := linkTo(bed, "m", recording(t, bed, 10*time.Minute), spoken("Alpha 😀bravo, <charlie> & delta.\r\n\r\nÉcho שלום golf", "en", time.Minute))
	tab.open(pageOf(bed, link))

	tab.click("#play")
	tab.hear(0)
	assert.Equal(t, "Alpha", eval[string](tab, litWord))
	for word, start := range map[string]float64{"bravo": 60, "charlie": 120, "delta": 240, "Écho": 300, "שלום": 360} {
		tab.clickWord(word)
		assert.InDelta(t, start, tab.hear(start), 30, word)
		assert.Equal(t, word, eval[string](tab, litWord))
	}

	tab.click("#play")
	tab.until("%s.paused", audio)
	tab.slide(0.75)
	assert.InDelta(t, 450, eval[float64](tab, "%s.currentTime", audio), 5)
	assert.Equal(t, "golf", eval[string](tab, litWord))
	tab.slide(0.95)
	assert.Empty(t, eval[string](tab, litWord), "nothing is said there")

	tab.click("#play")
	tab.hear(560)
	require.EventuallyWithT(t, func(c *assert.CollectT) { assert.Equal(c, 1, viewsOf(bed, link)) }, patience, 50*time.Millisecond)
	tab.hear(eval[float64](tab, "%s.currentTime", audio) + 0.5)
	assert.Equal(t, 1, strings.Count(bed.Logs(), "/open"), "only the first play counts")
}

func TestPlayingByKeyboard(t *testing.T) { inEachBrowser(t, testPlayingByKeyboard) }

func testPlayingByKeyboard(t *testing.T, tab *visitor) {
	bed := testbed.New(t)
	tab.open(pageOf(bed, linkTo(bed, "m", recording(t, bed, 10*time.Minute), spoken("One two\n\nthree", "en", time.Minute))))
	focused := func() string { return eval[string](tab, "document.activeElement.ariaLabel") }

	tab.press(kb.Tab + kb.Tab + kb.ArrowRight + kb.ArrowRight + kb.ArrowRight + kb.ArrowLeft)
	assert.Equal(t, "Position", focused())
	assert.Equal(t, "0:10 of 10:00", eval[string](tab, "document.activeElement.ariaValueText"))

	tab.press(kb.Tab + kb.Enter + strings.Repeat(kb.Tab, 6))
	assert.Equal(t, "Play from 2:00", focused())
	tab.press(kb.Enter)
	assert.InDelta(t, 120, tab.hear(120), 30)
	assert.InDelta(t, 1.25, eval[float64](tab, "%s.playbackRate", audio), 0)

	tab.press(" ")
	tab.until("%s.paused", audio)
	from := eval[float64](tab, "%s.currentTime", audio)
	assert.Greater(t, from, 120.0, "Space did not press the passage's time again")
	tab.press("llj" + kb.ArrowRight + ">")
	assert.InDelta(t, from+20, eval[float64](tab, "%s.currentTime", audio), 0.5)
	assert.Equal(t, "1.5×", tab.text("#rate"))
	tab.click("#back")
	tab.click("#back")
	tab.click("#forward")
	assert.InDelta(t, from+5, eval[float64](tab, "%s.currentTime", audio), 0.5)
	tab.press(" ") // the button was clicked, so it is not pressed again
	assert.InDelta(t, from+10, tab.hear(from+5), 5)
	tab.click("h1")
	tab.press("k")
	tab.until("%s.paused", audio)

	tab.click(".stamp")
	tab.press("llllllllll  ")
	assert.InDelta(t, 160, tab.hear(150), 10, "two passages on, Space still pauses and resumes")
}

func TestPlayingAgainAfterTheEnd(t *testing.T) { inEachBrowser(t, testPlayingAgainAfterTheEnd) }

func testPlayingAgainAfterTheEnd(t *testing.T, tab *visitor) {
	bed := testbed.New(t)
	tab.open(pageOf(bed, linkTo(bed, "m", recording(t, bed, time.Minute), spoken("One two", "en", 30*time.Second))))
	const ended = audio + `.ended && document.querySelector("#play").ariaLabel == "Play"`
	tab.slide(0.99)
	tab.click("#play")
	tab.until(ended)

	tab.click("#play")
	assert.Less(t, tab.hear(0), 30.0)

	tab.slide(0.99)
	tab.until(ended)
	tab.clickWord("two")
	assert.GreaterOrEqual(t, tab.hear(0), 30.0)
}

func TestPlayingWithoutScript(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t).withoutScript()
	link := linkTo(bed, "m", recording(t, bed, 10*time.Minute), spoken("One two three", "en", time.Minute))
	tab.open(pageOf(bed, link))
	assert.Equal(t, "One two three", tab.text("#transcript p"))
	assert.False(t, eval[bool](tab, `document.querySelector("#play").checkVisibility()`), "a button that would do nothing")

	tab.press(kb.Tab + " ")
	tab.hear(0)
	tab.do(tab.clickAt("audio", 0.6))
	tab.hear(200)
	assert.Zero(t, viewsOf(bed, link))
}

// The recording is too long to be fetched whole, so a seek needs the signed URL again.
func playLongRecording(t *testing.T, bed *testbed.Bed, tab *tab, fields ...testbed.JSON) {
	t.Helper()
	bed.PutMessage("m", recording(t, bed, 3*time.Hour), spoken("Early middle late", "en", time.Hour), testbed.JSON{"creator_id": author})
	link := bed.As(author).Link("m", fields...)
	address := pageOf(bed, link)
	if len(fields) > 0 {
		address += "?ticket=" + bed.As(author).Post(bed.Path(link, "open"), nil).Want(http.StatusOK).Text("ticket")
	}
	tab.open(address)
	tab.click("#play")
	tab.hear(0)
}

func TestPlaybackOutlivesItsSignedURL(t *testing.T) {
	for name, fields := range map[string][]testbed.JSON{"public": nil, "restricted": {testbed.Only("user", "teammate")}} {
		t.Run(name, func(t *testing.T) {
			bed, tab := testbed.New(t), newTab(t)
			playLongRecording(t, bed, tab, fields...)
			tab.click("#speed")
			signings := func() int {
				return tab.sent(func(request string) bool { return strings.Contains(request, "/"+testbed.AudioID) })
			}

			for _, next := range []struct {
				word  string
				start float64
			}{{"late", 7200}, {"middle", 3600}} {
				before := signings()
				bed.Clock.Advance(bed.Settings.SignedURLTTL + time.Minute)
				tab.clickWord(next.word)
				assert.InDelta(t, next.start, tab.hear(next.start), 60)
				assert.Greater(t, signings(), before, "the service was asked for a new URL")
			}
			assert.Contains(t, tab.mediaStatuses(), int64(http.StatusForbidden), "the bucket refused a lapsed URL")
			assert.InDelta(t, 1.25, eval[float64](tab, "%s.playbackRate", audio), 0)
			assert.False(t, eval[bool](tab, failureShown))
			assert.LessOrEqual(t, tab.sent(isCount), 1)
		})
	}
}

func TestThreeHourTranscript(t *testing.T) {
	const words = 27_000
	var text strings.Builder
	for i := range words {
		fmt.Fprintf(&text, "w%05d", i)
		if i%15 == 14 {
			text.WriteString(".")
		}
		text.WriteString(" ")
	}
	bed, tab := testbed.New(t), newTab(t)
	tab.open(pageOf(bed, linkTo(bed, "m", recording(t, bed, 3*time.Hour), spoken(text.String(), "en", 400*time.Millisecond))))
	assert.Less(t, eval[int](tab, `document.querySelectorAll("*").length`), words/10, "words must not be elements")

	tab.clickWord("w25000")
	assert.InDelta(t, 10_000, tab.hear(10_000), 60)

	tab.slide(0.5)
	tab.until(`%s.startsWith("w13") && %s`, litWord, litWordInView)

	assert.Zero(t, eval[int](tab, `{
		const before = scrollY;
		document.querySelector("#speed").scrollIntoView({block: "nearest", behavior: "instant"});
		scrollY - before
	}`), "reaching for the player must not move the page")

	eval[any](tab, `scrollTo({top: 0, behavior: "instant"})`)
	tab.hear(eval[float64](tab, "%s.currentTime", audio) + 1)
	assert.Zero(t, eval[int](tab, "scrollY"), "a reader who scrolls away is left there")
}

func TestTranscriptScrollsWithTheVoice(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	tab.open(pageOf(bed, linkTo(bed, "m", recording(t, bed, time.Minute), spoken(strings.Repeat("line\n", 20)+"last", "en", 200*time.Millisecond))))
	tab.click("#play")
	tab.until(`scrollY > 0 && %s.currentTime > 4`, audio)
}

// announceLate has sound start before the audio says that it has loaded, as Chromium does by itself now and then.
func announceLate(tab *tab) {
	eval[bool](tab, `{
		const audio = %s, announce = audio.onloadedmetadata;
		audio.onloadedmetadata = () => audio.addEventListener("timeupdate", function played() {
			if (!audio.currentTime) return;
			audio.removeEventListener("timeupdate", played);
			announce();
		});
		true
	}`, audio)
}

func TestThePlaceIsKeptWhenSoundStartsBeforeTheReloadIsAnnounced(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	playLongRecording(t, bed, tab)
	announceLate(tab)
	bed.Clock.Advance(bed.Settings.SignedURLTTL + time.Minute)
	tab.clickWord("late")
	assert.InDelta(t, 7200, tab.hear(7200), 60)
}

func TestThePlaceIsKeptWhenSoundStartsBeforeTheFirstLoadIsAnnounced(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	tab.open(pageOf(bed, linkTo(bed, "m", recording(t, bed, 10*time.Minute))) + "?t=300")
	announceLate(tab)
	tab.click("#play")
	assert.InDelta(t, 300, tab.hear(1), 60)
}

func TestThePlaceIsKeptWhenASeekBeforeCanPlayIsIgnored(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	tab.open(pageOf(bed, linkTo(bed, "m", recording(t, bed, 10*time.Minute))) + "?t=300")
	eval[any](tab, `{
		const audio = %s, {get, set} = Object.getOwnPropertyDescriptor(HTMLMediaElement.prototype, "currentTime");
		let ready = false;
		addEventListener("canplay", () => ready = true, true);
		void Object.defineProperty(audio, "currentTime", {get, set: (seconds) => ready && set.call(audio, seconds)});
	}`, audio)
	tab.click("#play")
	assert.InDelta(t, 300, tab.hear(1), 60)
}

func TestAWordThatASearchFoundPlaysAtTheFirstClickAndADragOnlySelects(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	tab.open(pageOf(bed, linkTo(bed, "m", recording(t, bed, 10*time.Minute), spoken("Alpha bravo charlie", "en", time.Minute))))
	from, to := tab.pointAt("#transcript p", 0.02), tab.pointAt("#transcript p", 0.12)
	dragTo := func(x float64) chromedp.Action[chromedp.Void] {
		return chromedp.MouseEvent(chromedp.MouseMoved, x, to.Y, chromedp.ButtonLeft, func(p *input.DispatchMouseEventParams) { p.Buttons = 1 })
	}
	tab.do(chromedp.MouseEvent(chromedp.MousePressed, from.X, from.Y, chromedp.ButtonLeft, chromedp.ClickCount(1)),
		dragTo(from.X+1), dragTo(to.X),
		chromedp.MouseEvent(chromedp.MouseReleased, to.X, to.Y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	require.Contains(t, eval[string](tab, "String(getSelection())"), "pha")
	assert.True(t, eval[bool](tab, "%s.paused", audio))

	require.True(t, eval[bool](tab, `find("charlie")`))
	tab.clickWord("charlie")
	assert.InDelta(t, 120, tab.hear(120), 30)
}

func TestTheLockScreenNamesTheMessageAndControlsIt(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	send(tab, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{
		Source: `actions = {}; navigator.mediaSession.setActionHandler = (name, handler) => actions[name] = handler`,
	})
	link := linkTo(bed, "m", recording(t, bed, 10*time.Minute), testbed.JSON{"name": `Q3 "plans"`, "creator_name": "Launch Team"})
	bed.As(author).Put(bed.Path(link, "access"), testbed.JSON{"access_type": "public", "password": password}).Want(http.StatusOK)
	tab.open(pageOf(bed, link))
	tab.submit(password)
	assert.Equal(t, []string{`Q3 "plans"`, "Launch Team"}, eval[[]string](tab, `[navigator.mediaSession.metadata.title, navigator.mediaSession.metadata.artist]`))
	eval[any](tab, `actions.seekto({seekTime: 100}); actions.seekforward({}); actions.seekbackward({seekOffset: 5}); actions.play()`)
	assert.InDelta(t, 112, tab.hear(110), 2.5)
	eval[any](tab, `actions.pause()`)
	tab.until("%s.paused", audio)
}

func TestTheControlsStayInReachOfAThumb(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	tab.open(pageOf(bed, linkTo(bed, "m", translated(t, bed), spoken(strings.Repeat("Word after word.\n\n", 40), "en", time.Second))))
	for _, screen := range [][2]int64{{320, 568}, {568, 320}, {844, 340}} {
		tab.do(chromedp.EmulateViewport(screen[0], screen[1]))
		eval[any](tab, `scrollTo({top: 1500, behavior: "instant"})`)
		assert.Empty(t, eval[[]string](tab, `[...document.querySelectorAll("a, button, input")].filter((control) => {
			const {width, height, top, bottom, right} = control.getBoundingClientRect();
			const outOfReach = control.closest("#player") && (top < 0 || bottom > innerHeight / 3 || right > innerWidth);
			return control.checkVisibility() && (width < 44 || height < 44 || outOfReach);
		}).map((control) => control.outerHTML)`), screen)
		tab.keepPicture(fmt.Sprint("reach-", screen[0]))
	}
}

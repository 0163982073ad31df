//go:build browser

package browser

import (
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

const failureShown = `document.querySelector("#failure").checkVisibility()`

func TestTheNextRecordingIsTried(t *testing.T) {
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bed := testbed.New(t)
		v.open(pageOf(bed, linkTo(bed, "m", recordings(stored(t, bed, "copy.mp3"), stored(t, bed, "alac.m4a")))) + "?t=12")
		assert.Contains(t, eval[string](v, "%s.src", audio), "alac.m4a", "the original comes first")
		v.click("#play")
		assert.InDelta(t, 15, v.hear(12), 5)
		assert.Contains(t, eval[string](v, "%s.src", audio), "copy.mp3")
		assert.False(t, eval[bool](v, failureShown))
	})
	t.Run("without JavaScript", func(t *testing.T) {
		bed, tab := testbed.New(t), newTab(t).withoutScript()
		tab.open(pageOf(bed, linkTo(bed, "m", recordings(stored(t, bed, "alac.m4a"), stored(t, bed, "copy.mp3")))))
		tab.press(kb.Tab + " ")
		tab.hear(0)
	})
}

func TestAFormatThatCannotBePlayedIsOfferedForDownload(t *testing.T) {
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bed := testbed.New(t)
		v.open(pageOf(bed, linkTo(bed, "m", recordings(stored(t, bed, "alac.m4a")))))
		v.click("#play")
		v.until(failureShown)
		assert.Regexp(t, "^This browser cannot play the recording.*format", v.text("#failure"))
		if tab, isChromium := v.driver.(*tab); isChromium {
			original, err := os.ReadFile("testdata/alac.m4a")
			require.NoError(t, err)
			assert.Equal(t, string(original), tab.download("#unsupported a", "recording.m4a"))
		}
	})
}

var playlist = testbed.JSON{"_id": "hls", "s3_key": "hls/index.m3u8", "is_original_audio": true}

func TestAPlaylistIsNeverPlayed(t *testing.T) {
	withAndWithoutScript(t, func(t *testing.T, tab *tab) {
		bed := testbed.New(t)
		tab.open(pageOf(bed, linkTo(bed, "only", recordings(playlist), spoken("Still readable", "en", time.Second))))
		assert.Regexp(t, `(?s)only available as a stream.*Still readable`, tab.text("main"))
		assert.False(t, eval[bool](tab, "!!%s", audio))

		tab.open(pageOf(bed, linkTo(bed, "both", recordings(playlist, stored(t, bed, "copy.mp3")))))
		tab.press(kb.Tab + " ")
		tab.hear(0)
		assert.Zero(t, tab.sent(func(request string) bool { return strings.HasSuffix(request, "/hls") }))
	})
}

func TestARecordingOfUnknownLength(t *testing.T) {
	const spokenPosition = `document.querySelector("#position").ariaValueText`
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bed := testbed.New(t)
		address := pageOf(bed, linkTo(bed, "m", recordings(stored(t, bed, "recorded.webm"))))
		v.open(address)
		v.press(kb.Tab + kb.Tab + kb.ArrowRight + kb.ArrowRight)
		assert.Equal(t, "0:10", eval[string](v, spokenPosition))
		v.click("#play")
		assert.InDelta(t, 15, v.hear(10), 5)
		v.until(`%s.endsWith(" of 0:40")`, spokenPosition)
		assert.Equal(t, "0:40", v.text("#length"))
		v.click("#play")
		before := eval[float64](v, "%s.currentTime", audio)
		v.press(kb.Tab + kb.ArrowRight)
		assert.InDelta(t, before+5, eval[float64](v, "%s.currentTime", audio), 0.5)

		v.open(address)
		v.slide(0.51)
		v.until(`%s == "0:20 of 0:40"`, spokenPosition)
		v.click("#play")
		assert.InDelta(t, 25, v.hear(20), 5)
	})
}

func TestARecordingThatWasUploadedAsHTML(t *testing.T) {
	const markup = "<h1>A page from the bucket</h1>"
	bed, tab := testbed.New(t), newTab(t)
	key := bed.Upload("text/html", []byte(markup))
	link := linkTo(bed, "markup", recordings(testbed.JSON{"_id": "a", "s3_key": key}))
	require.Equal(t, http.StatusOK, tab.open(otherSite(t, `<a href="`+bed.URL+bed.Path(link, "a")+`">Listen</a>`)))
	assert.Equal(t, markup, tab.download("a", strings.TrimPrefix(key, "uploads/")+".html"))
	assert.Equal(t, "Elsewhere", tab.text("h1"))

	sound, err := os.ReadFile("testdata/copy.mp3")
	require.NoError(t, err)
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		for mimeType, extension := range map[string]string{"text/html": "mp3", "audio/mp3": ""} { // both give a key with no extension
			v.open(pageOf(bed, linkTo(bed.For(t), "sound", recordings(testbed.JSON{"_id": "a", "s3_key": bed.Upload(mimeType, sound), "extension": extension}))))
			v.click("#play")
			v.hear(0)
		}
	})
}

func TestAnEditedTranscriptStillFollowsTheVoice(t *testing.T) {
	const said, written = "Many thanks. Agenda first then budget. Many thanks.", "Agenda: https://example.com/plan?a=1. First, then budget. Many thanks."
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bed := testbed.New(t)
		words := spoken(said, "en", time.Minute)
		words["text"], words["text_models"].([]sharing.TextModel)[0].Value = written, written
		v.open(pageOf(bed, linkTo(bed, "m", recording(t, bed, 10*time.Minute), words)))
		assert.Equal(t, written, v.text("#transcript p"))
		assert.Equal(t, []string{"https://example.com/plan?a=1"}, eval[[]string](v, `[...document.querySelectorAll("#transcript a")].map((a) => a.href)`))
		for word, start := range map[string]float64{"Agenda": 120, "First": 180, "budget": 300, "thanks": 420} {
			v.clickWord(word)
			assert.InDelta(t, start, v.hear(start), 30, word)
			assert.Equal(t, word, eval[string](v, litWord))
		}
	})
}

func TestChoosingATranslation(t *testing.T) {
	withAndWithoutScript(t, func(t *testing.T, tab *tab) {
		bed := testbed.New(t)
		tab.open(pageOf(bed, linkTo(bed, "m", translated(t, bed))))
		for _, want := range []struct{ tag, words, recording string }{
			{"es", "Buenos días", "copy.mp3"}, {"ja", "おはよう", "recorded.webm"}, {"en", "Good morning", "recorded.webm"},
		} {
			tab.load(tab.clickAt(".languages [lang="+want.tag+"]", 0.5))
			assert.Equal(t, want.words, tab.text("#transcript[lang="+want.tag+"] p"))
			assert.Equal(t, want.tag, eval[string](tab, `document.querySelector(".languages [aria-current] bdi").lang`))
			assert.True(t, strings.HasSuffix(eval[string](tab, "%s.src", audio), want.recording))
		}
	})
}

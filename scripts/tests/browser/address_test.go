//go:build browser

package browser

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

func TestBackAsksTheServiceAgain(t *testing.T) {
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bed := testbed.New(t)
		putUpdate(t, bed)
		link, elsewhere := bed.As(author).Link("update"), otherSite(t, "")
		leaveAndComeBack := func(meanwhile func()) {
			v.click("h1") // history skips a page that nobody touched
			eval[any](v, `addEventListener("pageshow", () => sessionStorage.restored = "[" + document.title + document.body.textContent + "]"); location.href = %q`, elsewhere)
			v.reach("Elsewhere")
			meanwhile()
			eval[any](v, "history.back()")
		}
		v.open(pageOf(bed, link))
		leaveAndComeBack(func() {})
		v.reach("Launch update")

		leaveAndComeBack(func() { bed.As(author).Revoke(link) })
		v.reach("This link was revoked")
		restored := eval[string](v, `sessionStorage.restored ?? "[]"`)
		assert.Equal(t, "[]", restored, "what was on the page when it came out of the cache")
		if _, isChromium := v.driver.(*tab); isChromium {
			assert.True(t, eval[bool](v, `"restored" in sessionStorage`), "the cache was not used, so this test shows nothing")
		}
	})
}

func TestUnlockingLetsInOnlyThatBrowser(t *testing.T) {
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bed := testbed.New(t)
		putUpdate(t, bed)
		link := bed.As(author).Link("update", testbed.JSON{"password": password + "\n", "max_views": 1})
		address := pageOf(bed, link)
		v.open(address + "?t=20")
		v.click("#password")
		v.press("wrong guess" + kb.Enter)
		v.until(`document.querySelector("#problem") && document.activeElement.id == "password"`)
		v.press(password + " " + kb.Enter)
		v.reach("Launch update")
		assert.Equal(t, address+"?t=20", eval[string](v, "location.href"))
		assert.Empty(t, eval[string](v, "document.cookie"))
		v.click("#play")
		v.hear(20)

		for _, again := range []string{address, address + ")."} {
			v.open(otherSite(t, `<a href="`+again+`">The first link</a>`))
			v.click("a")
			v.reach("Launch update")
		}
		assert.Equal(t, 1, viewsOf(bed, link))

		stranger := newStranger(t)
		assert.Equal(t, http.StatusForbidden, stranger.open(address+"?t=20"))
		assert.Equal(t, "This link is used up", stranger.text("h1"))
	})
}

func restrictedAddress(t *testing.T, bed *testbed.Bed) (bare, ticket string) {
	bed.PutMessage("m", translated(t, bed), testbed.JSON{"creator_id": author})
	link := bed.As(author).Link("m", testbed.Only("user", "teammate"))
	return pageOf(bed, link), bed.As("teammate").Post(bed.Path(link, "open"), nil).Want(http.StatusOK).Text("ticket")
}

func TestATicketFromTheHostLeavesTheAddress(t *testing.T) {
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bare, ticket := restrictedAddress(t, testbed.New(t))
		v.open(bare + "?ticket=" + ticket + "&t=5")
		v.until("location.href == %q", bare+"?t=5")
		assert.NotContains(t, eval[string](v, "document.body.innerHTML"), ticket)
		assert.Equal(t, "Shared with certain people.", v.text("footer"))
		assert.Equal(t, http.StatusOK, v.open(bare))
	})
}

func TestATicketStaysInTheAddressOfABrowserWithoutCookies(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	bare, ticket := restrictedAddress(t, bed)
	front := newFront(t, bed)
	front.spoil("", func(w http.ResponseWriter, r *http.Request, service http.Handler) {
		r.Header.Del("Cookie")
		service.ServeHTTP(w, r)
	})

	tab.open(strings.Replace(bare, bed.URL, front.URL, 1) + "?ticket=" + ticket)
	tab.until(`performance.getEntriesByType("resource").some(({name}) => name == location.href)`)
	assert.Equal(t, http.StatusOK, tab.load(chromedp.Reload()))
	assert.Equal(t, http.StatusOK, tab.load(tab.clickAt(".languages [lang=es]", 0.5)))
	assert.Contains(t, tab.text("footer"), "keep it to yourself")
}

func TestStrayCharactersAfterTheID(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	putUpdate(t, bed)
	address := pageOf(bed, bed.As(author).Link("update"))
	for _, end := range []string{".", ")", "\u200b", "/"} {
		assert.Equal(t, http.StatusOK, tab.open(address+end), end)
		assert.Equal(t, address, eval[string](tab, "location.href"))
	}
}

func TestAnAttachmentOfALinkThatHasEnded(t *testing.T) {
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bed := testbed.New(t)
		putUpdate(t, bed)
		link := bed.As(author).Link("update")
		v.open(pageOf(bed, link))
		bed.As(author).Revoke(link)
		v.click("a.attachment")
		v.reach("This link was revoked")
	})
}

func TestStartingAtAMoment(t *testing.T) {
	withAndWithoutScript(t, func(t *testing.T, tab *tab) {
		bed := testbed.New(t)
		address := pageOf(bed, linkTo(bed, "m", recording(t, bed, 10*time.Minute)))
		for query, start := range map[string]float64{"?t=300": 300, "?t=9999": 0} {
			tab.open(address + query)
			tab.press(kb.Tab + " ")
			assert.InDelta(t, start, tab.hear(0), 30, query)
		}
	})
}

func TestCopyingALinkToTheMoment(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	bare, ticket := restrictedAddress(t, bed)
	tab.open(bare + "?lang=es&t=11&ticket=" + ticket)
	assert.Equal(t, "días", eval[string](tab, litWord))
	assert.Equal(t, "Español", tab.text(".languages [aria-current]"))
	eval[any](tab, `void (navigator.clipboard.writeText = async (text) => window.written = text)`)
	tab.press(kb.ArrowRight)
	tab.click("#copy")
	tab.until(`document.querySelector("#copied").innerText == "Copied at 0:16"`)
	assert.Equal(t, bare+"?lang=es&t=16", eval[string](tab, "written"))

	eval[any](tab, `void (navigator.clipboard.writeText = () => Promise.reject(new Error("not allowed")))`)
	tab.click("#copy")
	tab.until(`document.activeElement.value == %q`, bare+"?lang=es&t=16")
}

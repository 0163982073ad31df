//go:build browser

package browser

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

const revokedNotice = "This link was revoked"

func (v *visitor) setHidden(hidden bool) {
	v.t.Helper()
	eval[any](v, `Object.defineProperty(document, "hidden", {value: %t, configurable: true}); document.dispatchEvent(new Event("visibilitychange"))`, hidden)
}

// reachNotice also makes sure that nothing of the message is left.
func (v *visitor) reachNotice(heading string) {
	v.t.Helper()
	v.reach(heading)
	assert.False(v.t, eval[bool](v, `!!%s || document.documentElement.innerText.includes("Long talk")`, audio))
}

func TestPlayOnALinkThatHasEndedShowsTheTrueNotice(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	talk := longTalk(t, bed)
	for name, ending := range map[string]struct {
		heading string
		end     func(id, link string)
	}{
		"revoked":   {revokedNotice, func(_, link string) { bed.As(author).Revoke(link) }},
		"expired":   {"This link has expired", func(_, _ string) { bed.Clock.Advance(time.Minute) }},
		"suspended": {"This link is turned off", func(id, _ string) { bed.Suspend(id) }},
		"blocked":   {"This link is blocked", func(id, _ string) { bed.PutPolicy(id, testbed.JSON{"public_links": "off"}) }},
		"deleted":   {"This message was deleted", func(id, _ string) { bed.DeleteMessage(id) }},
	} {
		for form, query := range map[string]string{"page": "", "embed": "?embed=1"} {
			id := name + "-" + form // of the message, its workspace and its sharer
			bed.PutMessage(id, talk, testbed.JSON{"workspace_ids": []string{id}, "channel_ids": []string{"team"}})
			bed.Join("team", id)
			link := bed.As(id).Link(id, testbed.JSON{"end_access_at": bed.Clock.In(time.Minute)})
			tab.open(pageOf(bed, link) + query)
			ending.end(id, link)
			tab.click("#play")
			tab.reachNotice(ending.heading)
		}
	}
}

func TestWhatIsBufferedEndsWithTheLink(t *testing.T) {
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bed := testbed.New(t)
		bed.PutMessage("m", longTalk(t, bed))
		for _, comeBack := range []func(){func() { v.click("#play") }, func() { v.setHidden(false) }} {
			link := bed.As(author).Link("m")
			v.open(pageOf(bed, link))
			v.click("#play")
			v.hear(0.2)
			v.click("#play")
			awaitHeard(t, bed, link, 0.2)
			bed.As(author).Revoke(link)
			comeBack()
			v.reachNotice(revokedNotice)
		}
	})
}

func TestAListenerWhoTouchesNothingIsStoppedToo(t *testing.T) {
	for name, retention := range map[string]string{"by a refused report": "90", "with no reports": "0"} {
		t.Run(name, func(t *testing.T) {
			bed, tab := testbed.New(t, testbed.Setting(settings.ViewRetention, retention)), newTab(t)
			link := linkTo(bed, "m", longTalk(t, bed))
			tab.open(pageOf(bed, link))
			tab.click("#play")
			tab.hear(0.5)
			bed.As(author).Revoke(link)
			tab.reachNotice(revokedNotice)
		})
	}
}

func TestANetworkFailureStaysOneAndASlowCheckDelaysNoSound(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	front := newFront(t, bed)
	tab.open(front.page(linkTo(bed, "m", longTalk(t, bed))))
	unavailable := func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		w.WriteHeader(http.StatusServiceUnavailable)
	}
	for advice, outage := range map[string]fault{"Check your connection": dropRequest, "The fault is on our side": unavailable} {
		front.spoil("", outage)
		tab.click("#play")
		tab.until(failureShown)
		assert.Contains(t, tab.text("#failure"), advice)
		assert.Equal(t, "Long talk", tab.text("h1"))
	}

	front.spoil("HEAD /s/", func(_ http.ResponseWriter, r *http.Request, _ http.Handler) { <-r.Context().Done() })
	tab.click("#play")
	tab.hear(0)
	assert.False(t, eval[bool](tab, failureShown))
	tab.open(otherSite(t, ""))
}

func TestARecordingThatWasReplacedBringsTheNewPage(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	tab.open(pageOf(bed, linkTo(bed, "m", longTalk(t, bed))))
	bed.PutMessage("m", recordings(stored(t, bed, "copy.mp3")), testbed.JSON{"creator_id": author, "name": "Second take"})
	tab.click("#play")
	tab.reach("Second take")
}

func TestALockThatIsSetMeanwhileKeepsTheListenersPlace(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t)
	link := linkTo(bed, "m", longTalk(t, bed))
	tab.open(pageOf(bed, link))
	tab.slide(0.75)
	bed.As(author).Put(bed.Path(link, "access"), testbed.JSON{"access_type": "public", "password": password}).Want(http.StatusOK)
	tab.click("#play")
	tab.reachNotice("This link needs a password")
	tab.submit(password)
	tab.click("#play")
	assert.InDelta(t, 450, tab.hear(400), 30)
}

func TestBackToAFormShowsOneOfOurPages(t *testing.T) {
	inEachBrowser(t, func(t *testing.T, v *visitor) {
		bed := testbed.New(t)
		bed.PutMessage("m", longTalk(t, bed))
		link := bed.As(author).Link("m", testbed.JSON{"password": password})
		v.open(pageOf(bed, link) + "?t=5")
		v.click("#password")
		v.press("wrong guess" + kb.Enter)
		v.until(`document.querySelector("#problem") && document.activeElement.id == "password"`)
		v.press(password + kb.Enter)
		v.reach("Long talk")
		eval[any](v, "document.querySelector('h1').textContent = 'Left'; history.back()")
		v.reach("Long talk")
		assert.Equal(t, 1, viewsOf(bed, link))
		assert.Equal(t, 2, strings.Count(bed.Logs(), "POST /s/"))

		link = bed.As(author).Link("m", testbed.JSON{"password": password})
		v.open(pageOf(bed, link))
		v.click("#password")
		eval[any](v, "location.href = %q", otherSite(t, ""))
		v.reach("Elsewhere")
		bed.As(author).Revoke(link)
		eval[any](v, "history.back()")
		v.reach(revokedNotice)
	})
}

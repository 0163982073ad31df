//go:build browser

package browser

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// patience is for a busy machine. A test that passes waits no longer than it must.
const patience = 45 * time.Second

// tab is a visitor. Any uncaught exception or breach of the page's policy fails the test.
type tab struct {
	t   *testing.T
	ctx context.Context

	mu        sync.Mutex
	requests  []string // "METHOD URL"
	statuses  []int64  // of media responses
	complaint []string
}

func newTab(t *testing.T) *tab {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(chromium)
	tab := &tab{t: t, ctx: ctx}
	t.Cleanup(func() {
		closeTab()
		tab.mu.Lock()
		defer tab.mu.Unlock()
		assert.Empty(t, tab.complaint, "the browser's complaints")
	})
	require.NoError(t, chromedp.Listen(ctx, tab.note))
	tab.do(chromedp.EmulateViewport(1280, 800))
	send(tab, emulation.SetTimezoneOverride, emulation.SetTimezoneOverrideParams{TimezoneID: "Asia/Tokyo"})
	send(tab, emulation.SetLocaleOverride, emulation.SetLocaleOverrideParams{Locale: "en-GB"})
	return tab
}

// withAndWithoutScript runs a test twice, the second time in a tab with JavaScript turned off.
func withAndWithoutScript(t *testing.T, test func(t *testing.T, tab *tab)) {
	t.Run("with JavaScript", func(t *testing.T) { test(t, newTab(t)) })
	t.Run("without JavaScript", func(t *testing.T) { test(t, newTab(t).withoutScript()) })
}

func (b *tab) withoutScript() *tab {
	send(b, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	return b
}

func (b *tab) note(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch event := event.(type) {
	case *network.EventRequestWillBeSent:
		b.requests = append(b.requests, event.Request.Method+" "+event.Request.URL)
	case *network.EventResponseReceived:
		if event.Type == network.ResourceTypeMedia {
			b.statuses = append(b.statuses, event.Response.Status)
		}
	case *runtime.EventExceptionThrown:
		b.complaint = append(b.complaint, (&chromedp.ExceptionError{ExceptionDetails: event.ExceptionDetails}).Error())
	case *log.EventEntryAdded:
		if event.Entry.Source == "security" {
			b.complaint = append(b.complaint, event.Entry.Text)
		}
	}
}

// sent counts the requests that match.
func (b *tab) sent(match func(request string) bool) int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(slices.DeleteFunc(slices.Clone(b.requests), func(request string) bool { return !match(request) }))
}

func (b *tab) mediaStatuses() []int64 {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.statuses)
}

func run[T any](b *tab, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	require.NoError(b.t, err)
	return result
}

func send[Params, Result any](b *tab, command cdp.Command[Params, Result], params Params) {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, command, params)
	require.NoError(b.t, err)
}

// eval works with the page's JavaScript off too, and is not bound by its policy.
func eval[T any](b *tab, format string, args ...any) T {
	b.t.Helper()
	return run(b, chromedp.Evaluate[T](fmt.Sprintf(format, args...), chromedp.EvalAwaitPromise))
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	run(b, chromedp.Steps(steps...))
}

// load does what leads to a new page, and returns that page's status.
func (b *tab) load(step chromedp.Action[chromedp.Void]) int {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	response, err := chromedp.RunResponse(ctx, step)
	require.NoError(b.t, err)
	return int(response.Status)
}

func (b *tab) open(url string) int {
	b.t.Helper()
	return b.load(chromedp.Navigate(url))
}

func (b *tab) until(format string, args ...any) {
	b.t.Helper()
	condition := fmt.Sprintf(format, args...)
	for deadline := time.Now().Add(patience); !eval[bool](b, "Boolean(%s)", condition); time.Sleep(25 * time.Millisecond) {
		require.True(b.t, time.Now().Before(deadline), "never came true: %s", condition)
	}
}

func (b *tab) text(selector string) string {
	b.t.Helper()
	return eval[string](b, "document.querySelector(%q).innerText", selector)
}

type point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// clickAt presses the mouse on an element, the given fraction of the way across it.
func (b *tab) clickAt(selector string, across float64) chromedp.Action[chromedp.Void] {
	b.t.Helper()
	at := eval[point](b, `{
		const element = document.querySelector(%q);
		element.scrollIntoView({block: "nearest", behavior: "instant"});
		const box = element.getBoundingClientRect();
		({x: box.left + box.width * %f, y: box.top + box.height / 2})
	}`, selector, across)
	return chromedp.MouseClickXY(at.X, at.Y)
}

func (b *tab) click(selector string) {
	b.t.Helper()
	b.do(b.clickAt(selector, 0.5))
}

// clickWord presses the mouse on a word where it first stands in the transcript.
func (b *tab) clickWord(word string) {
	b.t.Helper()
	at := eval[point](b, `{
		const word = %q, range = new Range();
		const paragraph = [...document.querySelectorAll("#transcript p")].find((p) => p.textContent.includes(word));
		paragraph.scrollIntoView({block: "center", behavior: "instant"});
		range.setStart(paragraph.firstChild, paragraph.textContent.indexOf(word));
		range.setEnd(paragraph.firstChild, range.startOffset + word.length);
		const box = range.getBoundingClientRect();
		({x: box.left + box.width / 2, y: box.top + box.height / 2})
	}`, word)
	b.do(chromedp.MouseClickXY(at.X, at.Y))
}

func (b *tab) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// Expressions for eval and until.
const (
	audio   = `document.querySelector("audio")`
	litWord = `String([...CSS.highlights.get("spoken") ?? []][0] ?? "")`
	// litWordInView holds when it is on the screen and clear of the player.
	litWordInView = `[...CSS.highlights.get("spoken") ?? []].map((range) => range.getBoundingClientRect()).some((box) =>
		box.top >= document.querySelector("#player").getBoundingClientRect().bottom && box.bottom <= innerHeight)`
)

// hear waits until the audio has played on past a time, and returns where it is.
func (b *tab) hear(seconds float64) float64 {
	b.t.Helper()
	b.until("!%s.paused && %[1]s.currentTime > %f", audio, seconds+0.1)
	return eval[float64](b, "%s.currentTime", audio)
}

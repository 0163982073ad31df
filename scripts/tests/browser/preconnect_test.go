//go:build browser

package browser

import (
	"net"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

func TestTheBucketGetsAConnectionBeforePlayAndNoRequest(t *testing.T) {
	bed := testbed.New(t)
	var connections, requests atomic.Int32
	bucket := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		bed.Stack.Bucket.ServeHTTP(w, r)
	}))
	bucket.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			connections.Add(1)
		}
	}
	bucket.Start()
	t.Cleanup(bucket.Close)
	page := bed.NewInstance(testbed.Setting(settings.S3Endpoint, bucket.URL)).URL + "/s/" + linkTo(bed, "m", recording(t, bed, time.Minute))

	tab := newTab(t)
	tab.open(page)
	require.Eventually(t, func() bool { return connections.Load() > 0 }, patience, 25*time.Millisecond, "on loading")
	assert.NotContains(t, eval[string](tab, "document.documentElement.outerHTML"), "X-Amz-")

	at := tab.pointAt("#play", 0.5)
	for name, sign := range map[string]func(){
		"a pointer": func() { tab.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, at.X, at.Y)) },
		"a key":     func() { tab.press(kb.Tab) },
		"coming back": func() {
			eval[bool](tab, `document.dispatchEvent(new Event("visibilitychange", {bubbles: true}))`)
		},
	} {
		before := connections.Load()
		bucket.CloseClientConnections()
		// The page heeds one sign a second.
		for deadline := time.Now().Add(patience); connections.Load() == before; time.Sleep(100 * time.Millisecond) {
			require.True(t, time.Now().Before(deadline), "no new connection after %s", name)
			sign()
		}
	}
	assert.Zero(t, requests.Load())

	early := connections.Load()
	tab.click("#play")
	tab.hear(0)
	assert.Equal(t, early, connections.Load(), "the sound came on the connection that was waiting")
}

func TestOnlyAPageThatCanPlayNamesTheBucket(t *testing.T) {
	bed := testbed.New(t)
	voice := linkTo(bed, "voice", recording(t, bed, time.Minute))
	hint := `<link rel="preconnect" href="` + bed.Settings.AWS.S3Endpoint + `">`
	for _, query := range []string{"", "?embed=1"} {
		page := func(link string) string { return string(bed.Anonymous().Get("/s/" + link + query).Body) }
		assert.Contains(t, page(voice), hint)
		for name, link := range map[string]string{
			"text":       linkTo(bed, "text", testbed.JSON{"text": "Hello"}),
			"a playlist": linkTo(bed, "stream", recordings(playlist)),
			"a notice":   bed.As(author).Link("voice", testbed.JSON{"password": password}),
		} {
			assert.NotContains(t, page(link), bed.Settings.AWS.S3Endpoint, name+query)
		}
	}
}

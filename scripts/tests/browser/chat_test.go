//go:build browser

package browser

import (
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/internal/localtest"
	"sharelinks/scripts/local"
	"sharelinks/shared/settings"
)

const (
	teamChannel  = "#demo-team"
	guestChannel = "#demo-guests"
	chatNotice   = "#chat [role=alert]"

	demoWords     = "Every message has a link"
	revokedBubble = "This forward was revoked."
)

// chatTab is someone at the start page's view of the demo's channels.
type chatTab struct {
	*tab
	address, api string
}

// inEachStack opens the start page of `make run` and of `make run-with-host`, with a changed base path.
func inEachStack(t *testing.T, test func(t *testing.T, chat chatTab)) {
	for name, sampleHost := range map[string]bool{"pushed": false, "sample host": true} {
		t.Run(name, func(t *testing.T) {
			ready, ended := make(chan string, 1), make(chan error, 1)
			server := local.Server{
				DataDir: t.TempDir(), SampleHost: sampleHost, Log: slog.New(slog.DiscardHandler),
				Getenv: local.Env{settings.BasePath: "api/links", settings.CallTimeout: "20000"}.Get,
				Ready:  func(serving local.Serving) { ready <- serving.URL },
			}
			go func() { ended <- server.Run(t.Context()) }()
			select {
			case address := <-ready:
				t.Cleanup(func() { assert.NoError(t, <-ended) })
				test(t, openChat(t, address, "/api/links"))
			case err := <-ended:
				require.FailNow(t, "the local stack did not start", "%v", err)
			}
		})
	}
}

func openChat(t *testing.T, address, api string) chatTab {
	chat := chatTab{newTab(t), address, api}
	require.Equal(t, http.StatusOK, chat.open(address))
	chat.sees(guestChannel, "author is not in this channel.")
	return chat
}

func (c chatTab) sees(selector, text string) {
	c.t.Helper()
	c.until("document.querySelector(%q).innerText.includes(%q)", selector, text)
}

func (c chatTab) count(selector string) int {
	c.t.Helper()
	return eval[int](c, "[...document.querySelectorAll(%q)].filter((element) => element.checkVisibility()).length", selector)
}

// become chooses a user, and waits for the drawing to replace a mark.
func (c chatTab) become(user string) {
	c.t.Helper()
	eval[any](c, `document.querySelector("#chat .closed").textContent = "not drawn"`)
	c.actAs(user)
	c.until(`document.querySelector("#chat .closed").textContent != "not drawn"`)
}

func (c chatTab) forward(channel, comment string) {
	c.t.Helper()
	c.click(channel + " [name=comment]")
	c.press(comment)
	c.click(channel + " form button")
	c.until(`!document.querySelector("#chat [aria-busy]")`)
}

// play presses the button at the start of the browser's own player.
func (c chatTab) play(bubble string) {
	c.t.Helper()
	at := c.pointAt(bubble+" audio", 0)
	// A new player lays out its buttons only after its first frame.
	eval[any](c, "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => requestAnimationFrame(done))))")
	c.mouse(point{at.X + 26, at.Y})
}

// elsewhere sends a request as curl would, with a token from the page, and returns the status.
func (c chatTab) elsewhere(caller, method, path, body string) int {
	c.t.Helper()
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.address+path, strings.NewReader(body))
	require.NoError(c.t, err)
	request.Header.Set("Authorization", "Bearer "+eval[string](c, "document.getElementById(%q).value", "token-"+caller))
	reply, err := http.DefaultClient.Do(request)
	require.NoError(c.t, err)
	defer reply.Body.Close()
	return reply.StatusCode
}

func (c chatTab) previewCalls() int {
	return c.sent(func(request string) bool { return request == "POST "+c.address+c.api+"/previews" })
}

func TestTheStartPagesChatForwardsPlaysAndRevokes(t *testing.T) {
	inEachStack(t, func(t *testing.T, chat chatTab) {
		assert.Zero(t, chat.count("#chat li"))
		chat.become("teammate")
		chat.forward(guestChannel, "Hear <i>this</i>")
		assert.Equal(t, "Hear <i>this</i>", chat.text(guestChannel+" .comment"))
		assert.Contains(t, chat.text(guestChannel+" blockquote"), demoWords)
		chat.sees("#events", "share.created")
		assert.Equal(t, 1, chat.previewCalls())

		chat.become("outsider")
		assert.Equal(t, "outsider is not in this channel.", chat.text(teamChannel+" .closed"))
		assert.Zero(t, chat.count(teamChannel+" form, #chat li button"))
		chat.play(guestChannel)
		chat.hear(0.5)
		assert.Equal(t, 2, chat.previewCalls())

		chat.become("teammate")
		chat.click(guestChannel + " li button")
		chat.sees(guestChannel+" blockquote", revokedBubble)
		chat.sees("#events", "share.revoked")
		assert.Zero(t, chat.count("#chat audio"))
		chat.forward(guestChannel, "Once more")
		chat.forward(teamChannel, "For the team")
		assert.Equal(t, 6, chat.previewCalls())

		chat.load(chromedp.Reload())
		chat.sees(teamChannel, "For the team")
		assert.Equal(t, 1, chat.count("#chat li button"), "the author may revoke another's forward")
		chat.become("teammate")
		assert.Equal(t, []string{"For the team", "Hear <i>this</i>", "Once more"},
			eval[[]string](chat, `[...document.querySelectorAll("#chat .comment")].map((comment) => comment.textContent)`))
		assert.Equal(t, revokedBubble, chat.text(guestChannel+" li:first-child blockquote"))
		assert.Equal(t, 2, chat.count("#chat audio"))
		assert.Equal(t, 8, chat.previewCalls(), "three bubbles take one call")

		chat.become("")
		assert.Equal(t, "Sign in to see this channel.", chat.text(guestChannel+" .closed"))
		assert.Zero(t, chat.count("#chat li, #chat form"))
		assert.Equal(t, 8, chat.previewCalls())
	})
}

func TestTheStartPagesChatFollowsWhatIsDoneElsewhere(t *testing.T) {
	inEachStack(t, func(t *testing.T, chat chatTab) {
		const comeBack = `dispatchEvent(new Event("focus"))`
		chat.become("outsider")
		require.Equal(t, 201, chat.elsewhere("teammate", "POST", chat.api,
			`{"shared_message_id":"demo-message","share_type":"forward","access_type":"forward","message_id":"demo-carrier"}`))
		eval[any](chat, comeBack)
		chat.sees(guestChannel, "Have a listen to this.")

		chat.forward(guestChannel, "Passing it on")
		assert.Contains(t, chat.text(chatNotice), "Could not forward: ")
		assert.Equal(t, 1, chat.count("#chat li"))
		assert.Equal(t, 1, chat.sent(func(request string) bool { return strings.HasPrefix(request, "DELETE ") }), "the carrier is taken back")

		require.Equal(t, 204, chat.elsewhere("author", "PUT", chat.api+"/revoke-access", `{"shared_message_id":"demo-message"}`))
		chat.play(guestChannel)
		chat.sees(guestChannel, revokedBubble)

		chat.become("teammate")
		assert.Empty(t, chat.text(chatNotice))
		chat.forward(teamChannel, "For the team")
		require.Equal(t, 204, chat.elsewhere("host", "DELETE", "/directory/messages/demo-carrier", ""))
		require.Equal(t, 204, chat.elsewhere("host", "DELETE", "/directory/messages/demo-message", ""))
		chat.execute("listOwnShares", "200")
		chat.sees(teamChannel, "The forwarded message was deleted.")
		assert.Zero(t, chat.count(guestChannel+" li"))
	})
}

func TestTheStartPagesChatIsAccessibleAndFitsAPhone(t *testing.T) {
	axe, err := os.ReadFile(os.Getenv("AXE"))
	require.NoError(t, err, "AXE must name axe.min.js, as `make test-browser` has it")
	chat := openStartPage(t)
	eval[any](chat, "%s; null", axe)
	eval[any](chat, `document.querySelector("#explorer").hidden = true`) // it would fill most of each picture
	check := func(name string, width int64, sideBySide bool) {
		look := fmt.Sprintf("chat-%s-%d", name, width)
		chat.do(chromedp.EmulateViewport(width, 900))
		assert.Empty(t, eval[[]string](chat, `axe.run("#chat").then(({violations}) =>
			violations.flatMap(({id, nodes}) => nodes.map((node) => id + " " + node.html + " " + node.failureSummary)))`), look)
		assert.False(t, eval[bool](chat, "document.body.scrollWidth > innerWidth"), "%s scrolls sideways", look)
		assert.Equal(t, sideBySide, eval[bool](chat, "document.querySelector(%q).offsetTop == document.querySelector(%q).offsetTop", teamChannel, guestChannel), look)
		chat.keepPicture(look)
	}

	chat.become("teammate")
	chat.forward(guestChannel, "Have a listen.")
	chat.click(guestChannel + " li button")
	chat.sees(guestChannel, revokedBubble)
	chat.forward(guestChannel, strings.Repeat("Quarterly_planning_", 4))
	chat.forward(teamChannel, "")
	check("member", 390, false)
	check("member", 1280, true)

	chat.become("outsider")
	chat.forward(guestChannel, "Passing it on")
	check("refused", 390, false)
	check("refused", 1280, true)
}

func TestTheStartPageHasNoChatWithAnotherIssuer(t *testing.T) {
	address := localtest.Serve(t, "", local.Env{settings.OIDCIssuer: otherSite(t, "")})
	tab := newTab(t)
	require.Equal(t, http.StatusOK, tab.open(address))
	tab.until(`document.querySelector("#explorer .opblock")`)
	assert.Contains(t, tab.text(".start"), "needs its users' tokens")
	assert.False(t, eval[bool](tab, `document.querySelector("#chat") != null`))
	assert.Equal(t, "own", eval[string](tab, `document.querySelector("[name=user]:checked").value`))
	assert.Contains(t, tab.text("#own"), "No token is sent")
}

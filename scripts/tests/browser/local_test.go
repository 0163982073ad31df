//go:build browser

package browser

import (
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/internal/localtest"
	"sharelinks/scripts/local"
	"sharelinks/shared/settings"
)

const publicLinkTerms = `{"shared_message_id":"demo-message","share_type":"link","access_type":"public"}`

func operationBlock(operation string) string { return `.opblock[id$="-` + operation + `"]` }

// unfold opens an operation of the explorer, and returns its selector.
func (b *tab) unfold(operation string) string {
	b.t.Helper()
	block := operationBlock(operation)
	b.until("document.querySelector(%q)", block)
	if !eval[bool](b, "document.querySelector(%q).matches('.is-open')", block) {
		b.click(block + " .opblock-summary-control")
	}
	b.until("document.querySelector(%q)", block+" .execute")
	b.until("(document.querySelector(%q)?.value ?? 'no body') !== ''", block+" textarea")
	return block
}

// execute sends an operation's example from the explorer, and checks how the status begins.
func (b *tab) execute(operation, status string) {
	b.t.Helper()
	block := b.unfold(operation)
	shown := block + " .live-responses-table .response .response-col_status"
	if eval[bool](b, "document.querySelector(%q) != null", shown) {
		b.click(block + " .btn-clear")
		b.until("!document.querySelector(%q)", shown)
	}
	// The explorer fills an operation in after it has drawn it, which also moves the button from under a mouse.
	b.until("[...document.querySelectorAll(%q)].every(({value}) => value !== '')", block+` tr[data-param-in="path"] input`)
	eval[any](b, "document.querySelector(%q).click()", block+" .execute")
	b.until("document.querySelector(%q)", shown)
	require.Regexp(b.t, "^"+status, b.text(shown), "%s: %s", operation, b.text(block+" .live-responses-table"))
}

// pickExample chooses one of an operation's named examples.
func (b *tab) pickExample(operation, name string) {
	b.t.Helper()
	eval[any](b, `{
		const select = document.querySelector(%q);
		select.value = %q;
		select.dispatchEvent(new Event("change", {bubbles: true}));
	}`, b.unfold(operation)+" .opblock-section-request-body .examples-select select", name)
}

func (b *tab) actAs(user string) {
	b.t.Helper()
	b.click(fmt.Sprintf("[name=user][value=%q]", user))
}

// pasteToken makes a token the choice, and waits for what the page says of it.
func (b *tab) pasteToken(token, verdict string) {
	b.t.Helper()
	b.actAs("own")
	eval[any](b, `document.querySelector("#token-own").select(); document.execCommand("insertText", false, %q)`, token)
	b.until(`document.querySelector("#own [role=status]").innerText.includes(%q)`, verdict)
}

func openStartPage(t *testing.T) chatTab {
	return openChat(t, localtest.Serve(t, "", nil), "/"+settings.DefaultBasePath)
}

func TestTheStartPagesExplorerCallsThisStackAsTheChosenUser(t *testing.T) {
	address := localtest.Serve(t, "", local.Env{settings.BasePath: "api/links"})
	tab := newTab(t)
	require.Equal(t, http.StatusOK, tab.open(address))
	assert.Contains(t, tab.text("#events"), "none yet")

	tab.execute("createShare", "201")
	tab.until(`document.querySelector("#events").innerText.includes("share.created")`)
	tab.execute("putMessage", "403")
	assert.Contains(t, tab.text(operationBlock("putMessage")+" .hint"), "Choose host")
	tab.actAs("host")
	tab.execute("putMessage", "200")
	tab.execute("revokeAccess", "204")
	tab.until(`/share.revoked\s+host/.test(document.querySelector("#events").innerText)`)
	tab.actAs("outsider")
	tab.execute("listShares", "403")
	tab.actAs("")
	tab.execute("listOwnShares", "401")
	tab.execute("putMessage", "401")

	assert.False(t, eval[bool](tab, `document.querySelector("#explorer :is(.authorize, .authorization__btn)") != null`), "a second choice of identity")
	assert.Equal(t, 1, tab.sent(func(request string) bool { return request == "POST "+address+"/api/links" }))
	assert.Zero(t, tab.sent(func(request string) bool {
		return !strings.Contains(request, " "+address) && !strings.Contains(request, " data:")
	}), "it must work offline")
}

func TestTheStartPageSendsAPastedTokenFromTheExplorerAndTheChat(t *testing.T) {
	page := openStartPage(t)
	tokenFor := func(request string) string {
		return eval[string](page, `fetch("/_dev/token", {method: "POST", body: %q}).then((reply) => reply.json()).then((reply) => reply.access_token)`, request)
	}

	page.pasteToken("Bearer "+tokenFor(`{"user_id":"outsider"}`), "belongs to outsider")
	page.sees(teamChannel, "outsider is not in this channel.")
	page.execute("listShares", "403")
	page.execute("revokeAccess", "403")

	page.pasteToken(tokenFor(`{"user_id":"author","ttl_seconds":-3600}`), "not accepted")
	page.sees(teamChannel, "Sign in")
	page.execute("listShares", "401")

	page.pasteToken(tokenFor(`{"user_id":"backend","scope":"sharelinks/directory"}`), "the host's")
	page.execute("getMessage", "200")

	page.click("[name=asKey]")
	page.pasteToken(tokenFor(`{"user_id":"teammate","opaque":true}`), "belongs to teammate")
	page.execute("listShares", "200")
	assert.Contains(t, page.text(operationBlock("listShares")+" .curl"), "x-api-key")
	assert.NotContains(t, page.text(operationBlock("listShares")+" .curl"), "Authorization")
	page.forward(guestChannel, "With a key")
	assert.Equal(t, "teammate", page.text(guestChannel+" .sender"))

	page.actAs("outsider")
	page.execute("listShares", "403")
	assert.Zero(t, page.count("#token-own"))
}

func TestTheStartPagesExplorerShowsTheCardAndPlaysARestrictedRecording(t *testing.T) {
	page := openStartPage(t)
	page.execute("getCard", "200")
	page.until("document.querySelector(%q)?.naturalWidth > 0", operationBlock("getCard")+" .live-responses-table img")

	page.pickExample("updateAccess", "narrow")
	page.execute("updateAccess", "200")
	page.actAs("teammate")
	page.execute("getAudio", "200")
	page.until("%s?.readyState > 0", audio)
	page.play(operationBlock("getAudio"))
	page.hear(0.5)

	page.execute("unlockPage", "200")
	page.actAs("")
	page.execute("getAudio", "403")
	page.execute("getPage", "403")
}

func TestTheStartPagesExamplesWorkOnANewStack(t *testing.T) {
	page := openStartPage(t)
	page.actAs("host")
	page.execute("getMessage", "200") // before putMessage

	operations := eval[[]string](page, `[...document.querySelectorAll(".opblock")].map(({id}) => id.split("-").pop())`)
	require.Contains(t, operations, "reportProgress")
	for _, operation := range operations {
		block := page.unfold(operation)
		examples := eval[[]string](page, "[...document.querySelectorAll(%q)].map(({value}) => value)", block+" .opblock-section-request-body .examples-select option")
		if len(examples) == 0 {
			examples = []string{""}
		}
		// The first is sent last, since it is the one that leaves the demo as it was.
		for _, example := range slices.Backward(examples) {
			switch {
			case strings.HasPrefix(page.text(block+" .opblock-summary-path"), "/directory"):
				page.actAs("host")
			case example == "forward" && operation != "createShare":
				continue // the carrier takes a message only once
			case example == "forward":
				page.actAs("teammate")
			default:
				page.actAs("author")
			}
			if example != "" {
				page.pickExample(operation, example)
			}
			if operation == "getMcp" || operation == "deleteMcp" { // they exist to say so
				page.execute(operation, "405")
			} else {
				page.execute(operation, "2")
			}
		}
		page.click(block + " .opblock-summary-control")
	}
}

func TestTheStartPagesEventsArriveWithoutMovingAnything(t *testing.T) {
	page := openStartPage(t)
	publish := func(times, rows int) {
		for range times {
			require.Equal(t, 201, page.elsewhere("author", "POST", page.api, publicLinkTerms))
		}
		page.until(`document.querySelectorAll("#events tbody tr").length == %d`, rows)
	}
	page.until(`document.querySelector(".opblock")`)
	publish(12, 12)
	eval[any](page, `window.link = document.querySelector("#events tbody tr:nth-child(10) a"); link.focus()`)
	const places = `[link, document.querySelector("#explorer")].map((element) => element.getBoundingClientRect().top)`
	before := eval[[]float64](page, places)

	publish(2, 14)
	assert.InDeltaSlice(t, before, eval[[]float64](page, places), 1)
	assert.True(t, eval[bool](page, "document.activeElement == link"))

	publish(89, 100)
	page.sees("#events", "3 older ones are not shown.")
	assert.Equal(t, 100, page.count("#events tbody tr"))

	eval[any](page, `window.realFetch = fetch; window.fetch = () => Promise.reject(new TypeError("Failed to fetch")); null`)
	page.sees("#events-title", "does not answer")
	eval[any](page, `window.fetch = realFetch; null`)
	page.until(`document.querySelector("#events-stalled").hidden`)
}

func TestTheStartPageIsAccessibleAndFitsAPhone(t *testing.T) {
	axe, err := os.ReadFile(os.Getenv("AXE"))
	require.NoError(t, err, "AXE must name axe.min.js, as `make test-browser` has it")
	page := openStartPage(t)
	eval[any](page, "%s; null", axe)
	page.execute("createShare", "201")
	page.execute("revokeAccess", "204")
	page.sees("#events", "share.revoked")
	page.pasteToken("nonsense", "not accepted")

	for _, width := range []int64{390, 1280} {
		page.do(chromedp.EmulateViewport(width, 800))
		eval[any](page, "scrollTo(0, 0)")
		assert.Empty(t, eval[[]string](page, `axe.run({exclude: "#explorer"}).then(({violations}) =>
			violations.flatMap(({id, nodes}) => nodes.map((node) => id + " " + node.html + " " + node.failureSummary)))`), width)
		assert.Empty(t, eval[[]string](page, `[...document.querySelectorAll("html, #identity, #events, .start td")]
			.filter((element) => element.scrollWidth > element.clientWidth).map((element) => element.id || element.tagName)`), "sideways at %d", width)
		assert.Greater(t, eval[int](page, `document.querySelector("#links td").offsetWidth`), 300)
		page.keepPicture(fmt.Sprintf("start-%d", width))

		eval[any](page, "document.querySelector(%q).scrollIntoView()", operationBlock("getCard"))
		assert.True(t, eval[bool](page, `[...document.querySelectorAll("#identity input")].every((input) => {
			const {x, y, width, height} = input.getBoundingClientRect();
			return document.elementFromPoint(x + width / 2, y + height / 2) == input;
		})`), "the choice is in view from the explorer at %d", width)
	}
}

func TestAFrontEndOnAnotherPortCanUseTheLocalStack(t *testing.T) {
	address := localtest.Serve(t, "", nil)
	tab := newTab(t)
	tab.open(otherSite(t, ""))

	assert.Equal(t, []int{201, 206, 200, 204, 403}, eval[[]int](tab, `(async () => {
		const send = (method, path, token, body) => fetch(%q + path, {
			method, body: JSON.stringify(body), headers: {"Authorization": "Bearer " + token, "Content-Type": "application/json"},
		});
		const tokenOf = async (user_id, scope) => (await (await send("POST", "/_dev/token", "", {user_id, scope})).json()).access_token;
		const author = await tokenOf("author"), host = await tokenOf("host", "sharelinks/directory");

		const created = await send("POST", "/message-sharelinks", author, {shared_message_id: "demo-message", share_type: "link", access_type: "public"});
		const share = await created.json();
		const audio = await fetch(share.shared_message.audio_models[0].url, {headers: {"Range": "bytes=0-9"}});
		const slot = await (await send("POST", "/directory/uploads", host, {})).json();
		const upload = await fetch(slot.url, {method: "PUT", body: "sound", headers: {"Content-Type": "audio/wav"}});
		const revoked = await send("PUT", "/message-sharelinks/revoke-access", author, {share_link_id: share._id});
		const refused = await send("GET", "/message-sharelinks/" + share._id, author);
		return [created, audio, upload, revoked, refused].map((reply) => reply.status);
	})()`, address))
}

package e2e

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

// The whole access matrix is in shared/internal/access/matrix_test.go. The grids here have a case of each
// answer and each kind of credentials, to show that every route asks the rules and obeys them.

// Who may open a live share, on every route that shows it. The sharer made it.
//
//	expired  sends a token that has run out, and host one with the directory scope
//	ticket   sends only the guest's ticket, and media only the ticket on the guest's media URLs
//
//	owner    is let in, and also sees the audience and the view count
//	plays    is let in on the media routes and by the check, and is anonymous on the others
//	locked   is let in only by way of /open
var whoOpens = parseGrid(`
	.               anonymous expired host   guest  sharer ticket media
	public          ok        ok      ok     ok     owner  ok     ok
	forward         denied    401     denied ok     owner  ok     plays
	users+password  denied    401     denied locked owner  ok     plays
`)

// What everyone gets once a request has ended or blocked a share.
var whatEnded = parseGrid(`
	.                      users+password forward
	revoked                revoked        forward-revoked
	all-revoked            revoked        forward-revoked
	all-revoked+relayed    revoked        -
	expired                expired        forward-expired
	deleted                gone           -
	account_deleted        gone           -
	deleted-at             gone           -
	carrier-deleted        -              gone
	by-author              blocked        -
	forwards-off           -              blocked
	sharer-erased          unknown        unknown
	sharer-erased+relayed  unknown        -
	author-erased          gone           gone
	author-erased+relayed  -              gone
`)

// What the guest gets once they are erased, before the relay and after it. Their tickets are from before.
var whatTheErasedOpen = parseGrid(`
	.               guest  ticket media
	public          ok     ok     ok
	forward         denied denied denied
	users+password  denied denied denied
`)

// Who opens a link once a patch has removed all of its audience. The tickets are from before.
var whoOpensAnEmptiedLink = parseGrid(`
	.      anonymous guest  ticket media  sharer
	users  denied    denied denied denied owner
`)

var matrixRefusals = map[string]string{
	"401":             "401 UNAUTHORIZED",
	"forbidden":       "403 FORBIDDEN",
	"denied":          "403 SHARE_LINK_ACCESS_DENIED",
	"locked":          "403 SHARE_LINK_LOCKED",
	"revoked":         "403 SHARED_MESSAGE_ACCESS_REVOKED",
	"expired":         "403 SHARED_MESSAGE_EXPIRED",
	"forward-revoked": "403 FORWARDED_MESSAGE_ACCESS_REVOKED",
	"forward-expired": "403 FORWARDED_MESSAGE_EXPIRED",
	"blocked":         "403 BLOCKED_BY_POLICY",
	"gone":            "404 MESSAGE_NOT_FOUND",
	"unknown":         "404 SHARE_LINK_NOT_FOUND",
}

// door is a route that shows a share, or leads to its files.
type door struct {
	name, method, path string
	admits             string
}

func (d door) givesMarkdown() bool { return d.name == "markdown" || d.name == "page as markdown" }

func (d door) lacksErrorCodes() bool {
	return d.name == "page" || d.name == "check" || d.method == http.MethodHead
}

// Whoever knocks at v3Door also asks for a preview and calls read_share, and is asked about by the host.
var v3Door = door{"v3", http.MethodGet, "/v3/message-sharelinks/{id}", "200"}

var matrixDoors = []door{
	{"v2", http.MethodGet, "/message-sharelinks/{id}", "200"},
	v3Door,
	{"v6", http.MethodGet, "/v6/message-sharelinks/{id}", "200"},
	{"simplified", http.MethodGet, "/simplified/message-sharelinks/{id}", "200"},
	{"media", http.MethodGet, "/message-sharelinks/{id}/attachments/signedurl/" + testbed.FileID, "200"},
	{"media", http.MethodGet, "/message-sharelinks/{id}/" + testbed.AudioID, "302"},
	{"media", http.MethodHead, "/message-sharelinks/{id}/" + testbed.AudioID, "302"},
	{"check", http.MethodGet, "/s/{id}?check=1", "204"},
	{"check", http.MethodHead, "/s/{id}?check=1", "204"},
	{"page", http.MethodGet, "/s/{id}", "200"},
	{"markdown", http.MethodGet, "/s/{id}/message.md", "200"},
	{"page as markdown", http.MethodGet, "/s/{id}", "200"},
	{"open", http.MethodPost, "/message-sharelinks/{id}/open", "200"},
}

func TestMatrixOfLiveShares(t *testing.T) {
	t.Parallel()
	for _, kind := range whoOpens.rows {
		t.Run(kind, func(t *testing.T) {
			o := newOffice(t)
			share := o.shareOfKind(kind)
			for actor, caller := range o.callersOf(share, whoOpens.columns) {
				for _, door := range matrixDoors {
					cell := whoOpens.at(kind, actor)
					// A ticket is for reads: it does not get its holder another.
					if cell == "plays" && door.name != "media" && door.name != "check" || caller.ticket != "" && door.name == "open" {
						cell = whoOpens.at(kind, "anonymous")
					}
					o.knock(door, share, caller, cell)
				}
			}
		})
	}
}

func TestMatrixOfEndedShares(t *testing.T) {
	t.Parallel()
	for _, state := range whatEnded.rows {
		t.Run(state, func(t *testing.T) {
			o := newOffice(t)
			var shares []matrixShare
			callers := map[string]map[string]matrixCaller{}
			for _, kind := range whatEnded.columns {
				if whatEnded.at(state, kind) != "-" {
					share := o.shareOfKind(kind)
					shares, callers[kind] = append(shares, share), o.callersOf(share, []string{"expired", "ticket", "author"})
					o.As("author").Get(o.Path(share.id)).Want(200) // so that whatever is cached is warm
				}
			}
			o.bringInto(state, shares)
			for _, share := range shares {
				for _, caller := range callers[share.kind] {
					for _, door := range matrixDoors {
						o.knock(door, share, caller, whatEnded.at(state, share.kind))
					}
				}
			}
		})
	}
}

func TestMatrixOfErasedVisitors(t *testing.T) {
	whatTheErasedOpen.eachRow(t, func(o office, kind string) {
		share := o.shareOfKind(kind)
		callers := o.callersOf(share, whatTheErasedOpen.columns)
		for _, state := range []string{"guest-erased", "relayed"} {
			o.bringInto(state, nil)
			for actor, caller := range callers {
				for _, door := range matrixDoors {
					o.knock(door, share, caller, whatTheErasedOpen.at(kind, actor))
				}
			}
			o.ticket("insider", share.id) // who is in the same audience, and still gets in
		}
	})
}

func TestMatrixOfEmptiedLinks(t *testing.T) {
	whoOpensAnEmptiedLink.eachRow(t, func(o office, kind string) {
		share := o.shareOfKind(kind)
		callers := o.callersOf(share, whoOpensAnEmptiedLink.columns)
		o.patch("sharer", share.id, fields{"remove": share.terms["specified_access"]}).Want(200)
		delete(share.terms, "specified_access")
		for actor, caller := range callers {
			for _, door := range matrixDoors {
				o.knock(door, share, caller, whoOpensAnEmptiedLink.at(kind, actor))
			}
		}
	})
}

func TestMatrixOfUnknownShares(t *testing.T) {
	o := newOffice(t)
	link := o.As("author").Link(memo)
	for _, id := range []string{"x", memo, strings.ToLower(link), link[:len(link)-1], link + "A", strings.Repeat("a", 3000)} {
		for _, door := range matrixDoors {
			o.knock(door, matrixShare{kind: "unknown", id: id}, o.callerNamed("expired"), "unknown")
		}
		o.knock(v3Door, matrixShare{kind: "unknown", id: id}, o.callerNamed("author"), "unknown")
	}
}

// knock tries one door, and holds the reply against a cell of the matrix.
func (o office) knock(door door, share matrixShare, caller matrixCaller, cell string) {
	o.t.Helper()
	target := strings.Replace(door.path, "{id}", share.id, 1)
	switch {
	case caller.ticket == "":
	case door.name == "check":
		target += "&ticket=" + caller.ticket
	default:
		target += "?ticket=" + caller.ticket
	}
	if door.name == "page as markdown" {
		caller.Client = caller.Header("Accept", "text/markdown")
	}
	var reply *testbed.Reply
	if door.name == "open" {
		reply = caller.Post(target, fields{"password": memoPassword})
	} else {
		o.writesNothing(func() { reply = caller.Do(door.method, target, nil) })
	}

	if door == v3Door {
		o.previewAgrees(share, caller, reply)
		o.explanationAgrees(share, caller, reply)
		o.readShareAgrees(share, caller, cell)
	}

	want, refused := matrixRefusals[cell]
	got, body := outcomeOf(reply), string(reply.Body)
	if door.givesMarkdown() {
		assert.Contains(o.t, reply.Header.Get("Content-Type"), "text/markdown", reply)
		if _, code, found := strings.Cut(body, "\nCode: `"); found {
			got += " " + strings.TrimSuffix(code, "`\n")
		}
	}
	switch {
	case cell == "locked" && door.givesMarkdown():
		want = "200 SHARE_LINK_LOCKED"
	case !refused, cell == "locked" && (door.name == "open" || door.name == "page"):
		want = door.admits
	case door.lacksErrorCodes():
		want, got = want[:3], got[:3]
	}
	where := []any{"%s on the %s share: %s", caller.name, share.kind, reply}
	if !assert.Equal(o.t, want, got, where...) {
		return
	}
	assert.Contains(o.t, reply.Header.Get("Cache-Control"), "no-store", where...)
	assert.Equal(o.t, !refused && !slices.Contains([]string{"media", "check", "open"}, door.name), strings.Contains(body, memoText), where...)
	assert.Equal(o.t, !refused && door.name == "media", strings.Contains(body+reply.Header.Get("Location"), "uploads/"), where...)

	if refused && door.givesMarkdown() {
		assert.NotRegexp(o.t, `numbers\.pdf|`+testbed.AudioID+`|`+testbed.FileID, body, where...)
	}
	if slices.Contains([]string{"v2", "v3", "v6", "simplified"}, door.name) {
		assert.Equal(o.t, cell == "owner" && share.restricted(), strings.Contains(body, `"specified_access"`), where...)
		assert.Equal(o.t, cell == "owner" && door.name != "simplified", strings.Contains(body, `"view_count"`), where...)
	}
	if !refused && (door.name == "v3" || door.name == "v6") {
		assert.Equal(o.t, caller.name == "sharer", reply.Field("has_channel_access"), where...)
	}
	switch {
	case door.name == "check":
		assert.Empty(o.t, body, where...)
	case door.lacksErrorCodes(), door.givesMarkdown():
	case cell == "denied":
		assert.Contains(o.t, reply.Text("message"), "User has no access to Share Link")
	case cell == "unknown":
		assert.Contains(o.t, reply.Text("message"), "ShareLink Not found")
	}
}

// previewAgrees holds a preview to the caller's v3 read. It takes credentials, and no ticket stands in for them.
func (o office) previewAgrees(share matrixShare, caller matrixCaller, read *testbed.Reply) {
	o.t.Helper()
	var reply *testbed.Reply
	o.writesNothing(func() {
		reply = caller.Post(o.Path("previews")+"?ticket="+caller.ticket, fields{"share_link_ids": []string{share.id}})
	})
	where := []any{"%s on the %s share: %s", caller.name, share.kind, reply}
	assert.Equal(o.t, "no-store", reply.Header.Get("Cache-Control"), where...)
	switch {
	case slices.Contains([]string{"anonymous", "expired", "ticket", "media"}, caller.name):
		assert.Equal(o.t, matrixRefusals["401"], outcomeOf(reply), where...)
	case read.Status != http.StatusOK:
		assert.Equal(o.t, fields{"_id": share.id, "code": read.Code()}, reply.Want(200).Field("0"), where...)
	default:
		assert.Nil(o.t, reply.Want(200).Field("0.code"), where...)
		assert.Equal(o.t, memoText, reply.Field("0.preview.text"), where...)
		assert.Equal(o.t, read.Field("has_channel_access"), reply.Field("0.preview.has_channel_access"), where...)
	}
}

// explainedCodes are the codes with which a read is refused, for each reason that an explanation gives.
var explainedCodes = map[string][]string{
	"owner": {""}, "public": {""}, "in_audience": {""}, "carrier_reader": {""},

	"sharer_erased":     {"SHARE_LINK_NOT_FOUND"},
	"message_deleted":   {"MESSAGE_NOT_FOUND"},
	"carrier_deleted":   {"MESSAGE_NOT_FOUND"},
	"revoked":           {"SHARED_MESSAGE_ACCESS_REVOKED", "FORWARDED_MESSAGE_ACCESS_REVOKED"},
	"expired":           {"SHARED_MESSAGE_EXPIRED", "FORWARDED_MESSAGE_EXPIRED"},
	"blocked_by_policy": {"BLOCKED_BY_POLICY"},
	"not_signed_in":     {"SHARE_LINK_ACCESS_DENIED"},
	"visitor_suspended": {"SHARE_LINK_ACCESS_DENIED"},
	"not_in_audience":   {"SHARE_LINK_ACCESS_DENIED"},
	"locked":            {"SHARE_LINK_LOCKED"},
}

// explanationAgrees holds what the host is told to the caller's read. It cannot ask about a ticket or a bad token.
func (o office) explanationAgrees(share matrixShare, caller matrixCaller, read *testbed.Reply) {
	o.t.Helper()
	user := caller.name
	switch user {
	case "expired", "ticket", "media":
		return
	case "anonymous":
		user = ""
	}
	var reply *testbed.Reply
	o.writesNothing(func() { reply = o.Explain(share.id, user) })
	where := []any{"%s on the %s share: %s", caller.name, share.kind, reply}
	if reply.Status != http.StatusOK {
		assert.Equal(o.t, matrixRefusals["unknown"], outcomeOf(reply), where...)
		assert.Equal(o.t, matrixRefusals["unknown"], outcomeOf(read), where...)
		return
	}
	assert.Equal(o.t, read.Status == http.StatusOK, reply.Field("access.allowed"), where...)
	assert.Contains(o.t, explainedCodes[reply.Text("access.reason")], read.Code(), where...)
	assert.NotContains(o.t, string(reply.Body), memoText, where...)
}

package e2e

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

func matrixUsers(ids ...string) []fields { return []fields{{"type": "user", "ids": ids}} }

// forTool gives the host the cell of a user with no rights, since its scope counts for nothing on /mcp.
func (g grid) forTool(row, actor, withoutRights string) string {
	if actor == "host" {
		actor = withoutRights
	}
	return g.at(row, actor)
}

// toolMeets holds a call against its route's cell, and returns the tool's result. One that is refused must write nothing.
func (o office) toolMeets(caller matrixCaller, cell, tool string, arguments fields) *testbed.Reply {
	o.t.Helper()
	before := o.writes.Load()
	reply := o.rpc(caller.Client, "tools/call", fields{"name": tool, "arguments": arguments})
	where := []any{"%s calls %s with %v: %s", caller.name, tool, arguments, reply}
	assert.Equal(o.t, "no-store", reply.Header.Get("Cache-Control"), where...)
	_, code, refused := strings.Cut(cmp.Or(matrixRefusals[cell], cell), " ")
	if refused {
		assert.Equal(o.t, before, o.writes.Load(), where...)
		assert.NotContains(o.t, string(reply.Body), memoText, where...)
	}
	if cell == "401" {
		assert.Equal(o.t, matrixRefusals[cell], outcomeOf(reply), where...)
		return reply
	}
	result := *reply.Want(200)
	result.Body = []byte(reply.Text("result.content.0.text"))
	assert.Equal(o.t, refused, reply.Field("result.isError") == true, where...)
	assert.Equal(o.t, code, result.Code(), where...)
	return &result
}

func (o office) attemptTool(actor, cell, tool string, arguments fields) {
	o.t.Helper()
	o.toolMeets(o.callerNamed(actor), cell, tool, arguments)
}

// attemptPatch sends the patch to the route and to the tool.
func (o office) attemptPatch(actor, cell, link string, patch fields) {
	o.t.Helper()
	o.attempt(actor, cell, func(c testbed.Client) *testbed.Reply { return c.Do(http.MethodPatch, o.Path(link, "access"), patch) })
	o.attemptTool(actor, cell, "change_link", overlaid(patch, fields{"link": link}))
}

// readShareAgrees holds the tool to the caller's cell. It takes credentials, and no ticket stands in for them.
func (o office) readShareAgrees(share matrixShare, caller matrixCaller, cell string) {
	o.t.Helper()
	if slices.Contains([]string{"anonymous", "expired", "ticket", "media"}, caller.name) {
		cell = "401"
	}
	if cell == "unknown" && (len(share.id) < 8 || len(share.id) > 1000) {
		cell = "400 VALIDATION_FAILED" // it is not taken for an id
	}
	var result *testbed.Reply
	o.writesNothing(func() {
		result = o.toolMeets(caller, cell, "read_share", fields{"link": o.URL + "/s/" + share.id + "?ticket=" + caller.ticket})
	})
	switch cell {
	case "locked":
		result = o.toolMeets(caller, "ok", "read_share", fields{"link": share.id, "password": memoPassword})
		fallthrough
	case "ok", "owner":
		assert.Contains(o.t, result.Text("markdown"), memoText)
	}
}

// listSharesAgrees holds the tool to the actor's list of the memo's live shares.
func (o office) listSharesAgrees(actor string) {
	o.t.Helper()
	cell := whoLists.forTool("public", actor, "guest")
	result := o.toolMeets(o.callerNamed(actor), cell, "list_shares", fields{"message_id": memo})
	if matrixRefusals[cell] != "" {
		return
	}
	route := o.As(actor).Get(o.Path("shared-links", memo)).Want(200)
	assert.Equal(o.t, shareIDsAt(route, "results"), shareIDsAt(result, "results"), actor)
	for _, ownersOnly := range []string{`"specified_access"`, `"view_count"`} {
		assert.Equal(o.t, strings.Count(string(route.Body), ownersOnly), strings.Count(string(result.Body), ownersOnly), "%s to %s", ownersOnly, actor)
	}
}

// A ticket in a pasted link lets nobody in, and what the tool revokes is revoked.
func TestMatrixOfPastedLinks(t *testing.T) {
	o := newOffice(t)
	share := o.shareOfKind("users+password")
	pasted := o.URL + "/s/" + share.id + "?ticket=" + o.ticket("guest", share.id)
	o.attemptTool("outsider", "denied", "read_share", fields{"link": pasted, "password": memoPassword})
	o.attemptTool("insider", "locked", "read_share", fields{"link": pasted})

	o.attemptTool("author", "204", "revoke_shares", fields{"link": pasted})
	o.knock(v3Door, share, o.callerNamed("guest"), "revoked")
	share = o.shareOfKind("forward")
	o.attemptTool("author", "204", "revoke_shares", fields{"shared_message_id": memo})
	o.knock(v3Door, share, o.callerNamed("guest"), "forward-revoked")
}

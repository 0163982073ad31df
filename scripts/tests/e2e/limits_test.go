package e2e

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

// bodyRoute is a route that takes a body, with a good one.
type bodyRoute struct {
	caller       testbed.Client
	method, path string
	body         fields
	status       int
}

func (r bodyRoute) send(body any) *testbed.Reply { return r.caller.Do(r.method, r.path, body) }

func (o office) bodyRoutes() []bodyRoute {
	o.t.Helper()
	link := o.As("author").Link(memo)
	access := fields{
		"access_type": "specified", "specified_access": []any{fields{"type": "user", "ids": []any{"guest"}}},
		"end_access_at": "2031-01-01T00:00:00Z", "password": memoPassword, "max_views": 5,
	}
	return []bodyRoute{
		{o.As("author"), http.MethodPost, o.Path(), overlaid(access, fields{"shared_message_id": memo, "share_type": "link"}), 201},
		{o.As("author"), http.MethodPut, o.Path(o.As("author").Link(memo), "access"), access, 200},
		{o.Anonymous(), http.MethodPost, o.Path(link, "open"), fields{"password": memoPassword}, 200},
		{o.As("author"), http.MethodPut, o.Path("revoke-access"), fields{"share_link_id": link}, 204},
		{o.As("author"), http.MethodPost, o.Path("by-message-ids"), fields{"message_ids": []any{memo}, "start_date": "2030-01-01", "end_date": "2030-02-01"}, 200},
		{o.Host(), http.MethodPut, testbed.MessagePath("full"), overlaid(fullMessage(nil), fields{"version": leftOut{}}), 200},
		{o.Host(), http.MethodPost, "/directory/memberships", fields{"changes": []any{joining("guest", "channel", "team", fields{"version": 1})}}, 204},
		{o.Host(), http.MethodPut, "/directory/workspace-groups/all", fields{"workspace_ids": []any{"acme"}, "version": 1}, 204},
		{o.Host(), http.MethodPost, "/directory/uploads", fields{"mime_type": "audio/mpeg"}, 201},
		{o.Host(), http.MethodPost, "/directory/shares", fields{"shares": []any{oldShare("an-imported-link")}}, 204},
	}
}

func TestABodyMayReachItsRoutesLimitButNotPassIt(t *testing.T) {
	o := newOffice(t)
	for _, route := range o.bodyRoutes() {
		limit := 256 << 10
		switch {
		case route.path == "/directory/uploads":
			limit = 4 << 20
		case strings.HasPrefix(route.path, "/directory/"):
			continue // large bodies are slow to test, so one route stands for these
		}
		good, err := json.Marshal(route.body)
		require.NoError(t, err)
		padded := string(good) + strings.Repeat(" ", limit-len(good))
		route.send(padded).Want(route.status)
		o.writesNothing(func() { o.refused(route.send(padded+" "), 413, "PAYLOAD_TOO_LARGE") })
	}
}

func TestABodyIsAtMost32LevelsDeep(t *testing.T) {
	o := newOffice(t)
	nested := func(levels int) *testbed.Reply {
		notes := strings.Repeat("[", levels-1) + strings.Repeat("]", levels-1)
		return o.Host().Put(testbed.MessagePath(memo), `{"creator_id": "author", "text": "[[[{{{", "notes": `+notes+`}`)
	}
	nested(32).Want(200)
	o.invalid("32", func() *testbed.Reply { return nested(33) })
	o.invalid("32", func() *testbed.Reply { return nested(100_000) })
}

func TestAnAudienceMayReachItsLimitsButNotPassThem(t *testing.T) {
	o := newOffice(t)
	link := o.As("author").Link(memo)
	of := func(kind string, ids []string) fields { return fields{"type": kind, "ids": ids} }
	for name, test := range map[string]struct{ most, oneMore fields }{
		"1,000 ids": {of("channel", numberedIDs(1000, 4)), of("user", []string{"x"})},
		"48 KB":     {of("channel", numberedIDs(48<<10/128, 128)), of("user", []string{"x"})},
		"20 groups": {of("workspace_group", numberedIDs(20, 2)), of("workspace_group", []string{"x"})},
	} {
		o.run(name, func(o office) {
			ids := test.most["ids"].([]string)
			last := ids[len(ids)-1]
			o.Join(last, "outsider")
			o.PutGroup(last, append(numberedIDs(999, 128), "partner")...)
			o.SetMembers("workspace", "partner", true, "outsider")

			full := o.As("author").Create(memo, fields{"access_type": "specified", "specified_access": []fields{test.most}}).Want(201)
			assert.Len(o.t, full.Field("specified_access.0.ids"), len(ids))
			o.As("outsider").Get(o.Path(full.Text("_id"))).Want(200)
			o.As("teammate").Get(o.Path(full.Text("_id"))).Want(403)

			over := fields{"access_type": "specified", "specified_access": []fields{test.most, test.oneMore}}
			o.invalid("specified_access", func() *testbed.Reply { return o.As("author").Create(memo, over) })
			o.invalid("specified_access", func() *testbed.Reply { return o.update("author", link, over) })
		})
	}
}

func TestTheDirectorysListsMayReachTheirLimitsButNotPassThem(t *testing.T) {
	o := newOffice(t)
	o.invalid("workspace_ids", func() *testbed.Reply {
		return o.Host().Put("/directory/workspace-groups/all", fields{"workspace_ids": numberedIDs(1001, 4)})
	})

	channels := numberedIDs(101, 128)
	o.invalid("channel_ids", func() *testbed.Reply {
		return o.Host().Put(testbed.MessagePath(memo), fields{"creator_id": "author", "channel_ids": channels})
	})
	o.PutMessage(memo, fields{"creator_id": "author", "channel_ids": channels[:100]})

	var changes, shares []fields
	for _, id := range numberedIDs(1001, 16) {
		changes, shares = append(changes, joining(id, "channel", channels[99])), append(shares, oldShare(id))
	}
	o.invalid("changes", func() *testbed.Reply { return o.applyChanges(changes...) })
	o.invalid("shares", func() *testbed.Reply { return o.importShares(shares[:101]...) })
	o.applyChanges(changes[:1000]...).Want(204)
	o.importShares(shares[:100]...).Want(204)
	assert.Len(t, o.listed(changes[999]["user_id"].(string), "?limit=100"), 100)
}

func TestAMessageIsRefusedUnlessItsRepliesFitLambdaAtFullSize(t *testing.T) {
	o := newOffice(t)
	link := o.As("author").Link(memo)
	put := func(text string) *testbed.Reply {
		return o.Host().Put(testbed.MessagePath(memo), fields{"creator_id": "author", "text": text})
	}
	// A text is in a reply twice, and a quote takes four bytes by the time that it leaves a function.
	o.writesNothing(func() { o.refused(put(strings.Repeat(`"`, 800_000)), 413, "PAYLOAD_TOO_LARGE") })
	put(strings.Repeat(`"`, 745_000)).Want(200)
	o.Anonymous().Get("/v3" + o.Path(link)).Want(200)
}

func TestListsOfTheLargestSharesFitLambdaAtFullSize(t *testing.T) {
	o := newOffice(t)
	other, audience := o.carrier("author"), testbed.Only("user", numberedIDs(48<<10/128, 128)...)
	o.linksOfOneInstant(110, func(i int) fields {
		return overlaid(audience, fields{"shared_message_id": []string{memo, other}[i/100]})
	})
	type shares []struct{}
	var page struct{ Results shares }
	o.As("author").Get(o.Path("shared-links", memo) + "?limit=100").Want(200).Decode(&page)
	assert.Len(t, page.Results, 100)

	var entries []struct {
		Sharelinks shares
		HasMore    bool `json:"has_more"`
	}
	reply := o.askAbout("author", []string{other, memo, "unknown"}).Want(200)
	reply.Decode(&entries)
	require.Len(t, entries, 3)
	assert.InDelta(t, 5_000_000, len(reply.Body), 250_000)
	assert.Len(t, entries[0].Sharelinks, 10)
	assert.Equal(t, []bool{false, true, false}, []bool{entries[0].HasMore, entries[1].HasMore, entries[2].HasMore})
}

package e2e

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/internal/importer"
	"sharelinks/scripts/internal/localtest"
	"sharelinks/scripts/testbed"
)

// exported follows every cursor, and gives the rows by kind.
func exported(instance *testbed.Instance, query string) (rows map[string][]fields, pages int) {
	rows = map[string][]fields{}
	for cursor := ""; pages == 0 || cursor != ""; pages++ {
		page := instance.Host().Get("/directory/export?cursor=" + cursor + query).Want(200).JSON()
		cursor, _ = page["next_cursor"].(string)
		for _, kind := range importer.ExportKinds {
			list, _ := page[kind].([]any)
			for _, row := range list {
				rows[kind] = append(rows[kind], row.(fields))
			}
		}
	}
	return rows, pages
}

func rowsBy(field string, rows []fields) map[string]fields {
	byID := map[string]fields{}
	for _, row := range rows {
		byID[row[field].(string)] = row
	}
	return byID
}

func assertSameRows(t *testing.T, want, got map[string][]fields) {
	t.Helper()
	for _, kind := range importer.ExportKinds {
		assert.ElementsMatch(t, want[kind], got[kind], kind)
	}
}

// withEveryState stores every kind of row, and returns a share in each state. The relay has not run.
func (o office) withEveryState() (byState map[string]string) {
	own := func(id string, changes ...fields) string {
		o.PutMessage(id, overlaid(fields{"creator_id": "author", "text": id}, changes...))
		return id
	}
	carrier := o.carrier("sharer")
	byState = map[string]string{
		"live":              o.As("sharer").Link(memo, fields{"password": memoPassword}),
		"used_up":           o.As("sharer").Link(memo, fields{"max_views": 1}),
		"expired":           o.As("sharer").Link(memo, fields{"end_access_at": o.Clock.In(time.Second)}),
		"revoked":           o.As("author").Link(own("leaked")),
		"message_deleted":   o.As("author").Link(own("erased")),
		"carrier_deleted":   o.As("sharer").Forward(memo, carrier),
		"sharer_suspended":  o.As("teammate").Link(memo, testbed.Only("workspace_group", "partners")),
		"blocked_by_policy": o.As("author").Link(own("strict", fields{"workspace_ids": []string{"bank"}, "version": 4})),
	}
	o.importShares(oldShare("an-imported-forward", forwardInto(o.carrier("sharer")))).Want(204)
	own("long", fields{"text": strings.Join(randomWords(4000), " ")})
	o.report(byState["live"], o.ticket("guest", byState["live"]), 700).Want(204)
	o.ticket("guest", byState["live"])
	o.ticket("", byState["used_up"])
	o.As("insider").Link(memo)
	o.Clock.Advance(time.Second)

	o.As("author").RevokeAll("leaked")
	o.As("author").Link("leaked") // in the same millisecond, and yet later
	o.Host().RevokeLinksOf("insider")
	o.DeleteMessage("erased")
	o.PutMessage(carrier, fields{"creator_id": "sharer", "status": "deleted"})
	o.PutUser("teammate", fields{"status": "suspended", "version": 2}).Want(204)
	o.PutPolicy("bank", fields{"public_links": "off", "max_link_days": 7})
	o.PutGroup("partners", "partner")
	o.Leave("team", "insider")
	return byState
}

func TestTheExportHasEveryKindOfRowInItsTrueState(t *testing.T) {
	o := newOffice(t)
	byState := o.withEveryState()
	var rows map[string][]fields
	o.writesNothing(func() { rows, _ = exported(o.Instance, "") })

	shares := rowsBy("_id", rows["shares"])
	assert.Len(t, shares, 11)
	for state, id := range byState {
		assert.Equal(t, state, shares[id]["state"])
	}
	now := o.Clock.In(0)
	assert.Subset(t, shares[byState["revoked"]], fields{"revoked_at": now, "revoked_by": "author"})
	assert.Subset(t, shares[byState["used_up"]], fields{"max_views": 1.0, "views_left": 0.0, "view_count": 1.0})
	assert.Subset(t, shares[byState["live"]], fields{"has_password": true, "view_count": 2.0})
	assert.NotEmpty(t, shares[byState["live"]]["password_hash"])
	assert.NotRegexp(t, "ticket|receipt|"+memoPassword, fmt.Sprint(rows))

	messages := rowsBy("message_id", rows["messages"])
	assert.Equal(t, fields{"message_id": "erased", "erased": true, "creator_id": "author"}, messages["erased"])
	for _, id := range []string{memo, "long", "strict"} {
		assert.Subset(t, messages[id], o.Host().Get(testbed.MessagePath(id)).JSON(), id)
	}
	assert.Len(t, rows["memberships"], 8)
	assert.Contains(t, rows["memberships"], joining("insider", "channel", "team", fields{"member": false, "written_at": now}))
	assert.Equal(t, []fields{{"group_id": "partners", "workspace_ids": []any{"partner"}}}, rows["groups"])
	assert.Equal(t, []fields{{"workspace_id": "bank", "public_links": "off", "max_link_days": 7.0}}, rows["policies"])
	assert.ElementsMatch(t, []fields{
		{"user_id": "teammate", "status": "suspended", "version": 2.0},
		{"user_id": "insider", "status": "active", "links_revoked_at": now, "links_revoked_by": "host"},
	}, rows["users"])
	assert.Len(t, rows["views"], 3)

	oneByOne, pages := exported(o.Instance, "&limit=1")
	assertSameRows(t, rows, oneByOne)
	assert.Greater(t, pages, 40)
	for _, kind := range importer.ExportKinds {
		only, _ := exported(o.Instance, "&kind="+kind)
		assertSameRows(t, map[string][]fields{kind: rows[kind]}, only)
	}
	bare, _ := exported(o.Instance, "&without_content=true")
	assert.NotContains(t, fmt.Sprint(bare), memoText)
	assert.Len(t, bare["messages"], len(messages))

	o.Clock.Advance(91 * 24 * time.Hour)
	rows, _ = exported(o.Instance, "")
	assert.Empty(t, rows["views"], "past their retention, though not yet deleted")
}

func TestAnExportComesBackTheSameFromAnEmptyStackAndFromItsOwn(t *testing.T) {
	o := newOffice(t)
	byState := o.withEveryState()
	oldTicket := o.ticket("guest", byState["live"])
	want, _ := exported(o.Instance, "")
	dir, other := localtest.Export(t, o.Instance), o.NewInstance(localtest.EmptyTable(t, o.Bed))

	for kind, counts := range localtest.Merge(t, other, dir) {
		assert.Equal(t, importer.Counts{importer.Created: len(want[kind])}, counts, kind)
	}
	got, _ := exported(other, "")
	assertSameRows(t, want, got)
	for kind, counts := range localtest.Merge(t, other, dir) {
		assert.Equal(t, importer.Counts{importer.Unchanged: len(want[kind])}, counts, kind)
	}
	for _, id := range byState {
		assert.Equal(t, outcomeOf(o.As("guest").Get(o.Path(id))), outcomeOf(other.As("guest").Get(o.Path(id))))
	}
	for _, user := range []string{"author", "teammate"} {
		list := o.Path("shared-links", memo) + "?include_inactive=true"
		assert.JSONEq(t, string(o.As(user).Get(list).Body), strings.ReplaceAll(string(other.As(user).Get(list).Body), other.URL, o.URL), user)
	}
	assert.Equal(t, o.As("author").Get(o.Path("views", byState["live"])).JSON(), other.As("author").Get(o.Path("views", byState["live"])).JSON())
	other.As("sharer").Create(memo, forwardInto("carrier-2")).Want(400, "MESSAGE_ALREADY_BEEN_SHARED")

	open := o.Path(byState["live"], "open")
	other.Anonymous().Get(o.Path(byState["live"])+"?ticket="+oldTicket).Want(403, "SHARE_LINK_LOCKED")
	other.Anonymous().Post(open, fields{"password": "another password"}).Want(403, "WRONG_PASSWORD")
	other.Anonymous().Post(open, fields{"password": memoPassword}).Want(200)

	o.Settle()
	want, _ = exported(o.Instance, "")
	localtest.Merge(t, o.Instance, dir)
	got, _ = exported(o.Instance, "")
	assertSameRows(t, want, got)
	o.Anonymous().Get(o.Path(byState["live"]) + "?ticket=" + oldTicket).Want(200)
}

func TestOnlyTheHostExportsMergesAndSyncs(t *testing.T) {
	o := newOffice(t)
	for client, outcome := range map[string]string{"": "401 UNAUTHORIZED", "author": "403 FORBIDDEN"} {
		assert.Equal(t, outcome, outcomeOf(o.As(client).Get("/directory/export")))
		assert.Equal(t, outcome, outcomeOf(o.As(client).Post("/directory/merge", fields{})))
		assert.Equal(t, outcome, outcomeOf(o.As(client).Post("/directory/sync", fields{"as_of": o.Clock.In(0)})))
	}
}

func TestABadExportQueryIsRefusedByName(t *testing.T) {
	o := newOffice(t)
	cursor := func(position string) string {
		return "cursor=" + base64.RawURLEncoding.EncodeToString([]byte(position))
	}
	for _, query := range []string{
		"limit=0", "limit=1001", "limit=all", "kind=links", "without_content=maybe", "cursor=***",
		cursor("one half"), cursor("\nshare"), cursor("share/\xff\nshare"), cursor("share/x\n" + strings.Repeat("x", 2000)),
	} {
		name, _, _ := strings.Cut(query, "=")
		o.invalid(name, func() *testbed.Reply { return o.Host().Get("/directory/export?" + query) })
	}
}

func TestMessagesOfTheLargestSizeAreExportedAndMergedAtFullSize(t *testing.T) {
	o := newOffice(t, testbed.Unchecked())
	// Every quote is escaped once in the row, and again on its way through Lambda.
	for id, text := range map[string]string{"quotes": strings.Repeat(`"`, 745_000), "a": strings.Repeat("a", 2_990_000), "b": strings.Repeat("b", 1_000_000)} {
		o.PutMessage(id, fields{"creator_id": "author", "text": text})
	}
	want, pages := exported(o.Instance, "")
	require.Greater(t, pages, 2)
	other := o.NewInstance(localtest.EmptyTable(t, o.Bed))
	localtest.Merge(t, other, localtest.Export(t, o.Instance))
	got, _ := exported(other, "")
	assert.True(t, assert.ObjectsAreEqual(rowsBy("message_id", want["messages"]), rowsBy("message_id", got["messages"])))
}

package guarantees

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

// pass is a ticket in its world.
type pass struct {
	ticket
	share   *record
	expires time.Time
	view    *listedView // nil for an owner's
	given   time.Time
	bases   []party
}

const badToken = "somebody with a bad token"

func (m *machine) drawVisitor(t *rapid.T) string {
	return draw(t, "visitor", m.users[2], anonymous, m.users[1], m.users[3], m.users[0], badToken)
}

// as returns the visitor's client, and what the model's answers become for them.
func (m *machine) as(visitor string, right answers) (testbed.Client, answers) {
	if visitor != badToken {
		return m.bed.As(visitor), right
	}
	if i := slices.Index(right, denied); i >= 0 {
		right[i] = unauthorized
	}
	return m.bed.Bearer("a.bad.token"), right
}

func (m *machine) read(t *rapid.T) { m.readAs(t, m.anyShare(t), m.drawVisitor(t)) }

func (m *machine) readAs(t *rapid.T, target *record, visitor string) {
	client, right := m.as(visitor, target.read(m.visit(target, visitor)))
	m.readSomehow(t, "read", target, right, m.countedAs(visitor), client, "")
	m.preview(t, target, client)
	m.explain(t, target, viewerID(visitor))
}

func (m *machine) readByTicket(t *rapid.T) {
	held, target, v := m.drawTicket(t)
	m.readSomehow(t, "read by ticket", target, target.read(v), anonymous, m.bed.Anonymous(), "?ticket="+url.QueryEscape(held.text))

	withCookie := m.bed.Anonymous().Header("Cookie", "sharelinks_ticket="+held.text)
	target.requirePage(t, withCookie.Get("/s/"+target.id), target.read(v))
	m.preview(t, target, withCookie)
}

// drawTicket returns a ticket, a share to try it on, and the visit that this makes.
func (m *machine) drawTicket(t *rapid.T) (pass, *record, visit) {
	if len(m.passes) == 0 {
		t.Skip("no ticket yet")
	}
	held := m.passes[len(m.passes)-1-rapid.IntRange(0, len(m.passes)-1).Draw(t, "ticket")]
	target := held.share
	if draw(t, "on any share", false, false, true) {
		target = m.anyShare(t)
	}
	v := m.visit(target, anonymous)
	if target == held.share && target.honours(held.number) && m.now.Before(held.expires) {
		v = m.visit(target, held.holder)
		v.ticket = !m.suspended[held.holder] || !target.ownedBy(held.holder)
		if m.asksMembers {
			v.included = v.user == held.holder && (m.named(target, v.user) || m.basisHolds(t, held))
		}
	}
	return held, target, v
}

func (m *machine) basisHolds(t *rapid.T, held pass) bool {
	holding := slices.DeleteFunc(slices.Clone(held.bases), func(p party) bool { return !m.stillHolds(held.share, membership{held.holder, p}, held.given) })
	if len(holding) > 0 && len(holding) < len(held.bases) {
		t.Skip("the ticket may rest on either place")
	}
	if held.bases != nil {
		m.tally.count("basis", answer(fmt.Sprint(len(holding) > 0)))
	}
	return len(holding) > 0
}

// preview gives whoever asks what an anonymous reader gets, and never a form.
func (m *machine) preview(t *rapid.T, target *record, client testbed.Client) {
	open := slices.Contains(target.read(m.visit(target, anonymous)), granted)
	route := draw(t, "preview", "/s/"+target.id+"?embed=1", "/oembed?url=/s/"+target.id)
	require.Equal(t, open, client.Get(route).Status == http.StatusOK, route)
}

func (s share) requirePage(t *rapid.T, page *testbed.Reply, right answers) {
	require.True(t, slices.ContainsFunc(right, func(a answer) bool { return s.pageStatus(a) == page.Status }), "the page is %d; want %v", page.Status, right)
}

// readSomehow takes any of the routes that show a share or its media: all give one answer.
func (m *machine) readSomehow(t *rapid.T, kind string, target *record, right answers, user string, client testbed.Client, query string) {
	path := m.bed.Path(target.id)
	route := draw(t, "route", path, "/v3"+path, "/v6"+path, "/simplified"+path, "/s/"+target.id, "/s/"+target.id+markdownFile,
		path+"/"+testbed.AudioID, path+"/attachments/signedurl/"+testbed.FileID)
	reply := client.Get(route + query)
	if strings.HasSuffix(route, testbed.AudioID) {
		status := reply.Status
		if status == http.StatusFound {
			status = http.StatusNoContent
		}
		client.Head("/s/" + target.id + "?check=1&" + strings.TrimPrefix(query, "?")).Want(status)
	}
	switch {
	case strings.HasPrefix(route, "/s/"):
		if target.requirePage(t, reply, right); strings.HasSuffix(route, markdownFile) {
			m.agree(t, kind, right, reply)
		}
	case !m.agree(t, kind, right, reply):
	case route == path:
		require.Equal(t, target.shownTo(user), bodyOf(reply).shown)
		m.requireOmits(t, target, reply)
	case route == "/v3"+path, route == "/v6"+path:
		if m.requireOmits(t, target, reply); query == "" {
			require.Equal(t, m.reads(user, target.message), reply.Field("has_channel_access"))
		}
	}
}

// pageStatus is the API's, except that a lock that can still be passed shows a form.
func (s share) pageStatus(a answer) int {
	switch {
	case a == granted, a == isLocked && !s.usedUp():
		return http.StatusOK
	case a == unauthorized:
		return http.StatusUnauthorized
	case a == noSuchMessage, a == noSuchShare:
		return http.StatusNotFound
	}
	return http.StatusForbidden
}

func (m *machine) open(t *rapid.T) {
	target, visitor := m.anyShare(t), m.drawVisitor(t)
	password := draw(t, "password", target.password, target.password, passwords[0], passwords[1], "")
	m.openAs(t, target, visitor, password, draw(t, "key", "", m.newKey()))
}

func (m *machine) openAs(t *rapid.T, target *record, visitor, password, key string) {
	v, first := m.visit(target, visitor), m.firstOpening(target, visitor, key)
	v.repeats = first != nil
	client, right := m.as(visitor, target.open(v, password))
	if key != "" {
		client = client.Header("Idempotency-Key", key)
	}
	var payload any
	if password != "" {
		payload = JSON{"password": password}
	}
	reply := client.From(freshAddress()).Post(m.bed.Path(target.id, "open"), payload)
	kind, began := "open", m.now
	if v.repeats {
		kind, began = fmt.Sprint("repeat, used up ", target.usedUp()), first.at
	}
	if !m.agree(t, kind, right, reply) {
		return
	}
	expires, err := time.Parse(time.RFC3339, reply.Text("expires_at"))
	require.NoError(t, err)
	number, visitor := len(m.passes), m.countedAs(visitor)
	life, bases := began.Add(12*time.Hour).Sub(m.now), m.bases(target, visitor)
	if bases != nil {
		life = min(life, time.Hour)
	}
	require.Equal(t, stamp(m.now.Add(life)), stamp(expires))
	var view *listedView
	if v.repeats {
		target.tickets, view = target.tickets|1<<number, first.view
	} else {
		target.opened(visitor, number)
		if view = m.noteView(target, visitor); view != nil && key != "" && number < maxTickets {
			m.openings = append(m.openings, opening{target, visitor, key, m.now, view, target.locked(), number})
		}
	}
	if number < maxTickets {
		m.passes = append(m.passes, pass{ticket{text: reply.Text("ticket"), holder: visitor, number: number}, target, expires, view, m.now, bases})
	}
}

func (m *machine) listedTo(user string, records []*record) []shown {
	views := []shown{}
	for _, r := range records {
		view := r.shownTo(user)
		view.BlockedBy = map[answer]string{linkSuspended: "suspension", linkBlocked: "policy"}[r.ended(m.visit(r, anonymous))]
		views = append(views, view)
	}
	return views
}

func (m *machine) list(t *rapid.T) {
	id, inactive := mostly(t, "message", m.ids[0], m.ids...), rapid.Bool().Draw(t, "inactive")
	m.listAs(t, mostly(t, "user", draw(t, "reader", m.users[0], m.users[1], host), m.users...), id, inactive)
}

func (m *machine) listAs(t *rapid.T, user, id string, inactive bool) {
	reply := clientOf(m.bed.Instance, user).Get(listPath(m.bed.Instance, id, inactive))
	if !m.agree(t, "list", m.mayList(user, id, inactive), reply) {
		return
	}
	listing := bodyOf(reply)
	want := m.newestFirst(func(r *record) bool { return r.message == id && r.listed(user, m.visit(r, user), inactive) })
	require.Equal(t, m.listedTo(user, want), m.asSwept(listing.Results))
	require.Equal(t, len(want), listing.Total)
	if !inactive {
		m.openAll(user, listing.Results)
	}

	limit, direction := rapid.IntRange(1, 3).Draw(t, "limit"), draw(t, "direction", "older", "newer")
	if direction == "newer" {
		slices.Reverse(want)
	}
	paged := fmt.Sprint(m.bed.Path("shared-links", id), "?limit=", limit, "&direction=", direction, "&include_inactive=", inactive)
	require.Equal(t, m.listedTo(user, want), m.asSwept(sharesByCursor(clientOf(m.bed.Instance, user), paged)))
}

// openAll holds the service to its own word, whatever the model says: what it lists as live opens.
func (m *machine) openAll(user string, listed []shown) {
	if user == host || m.suspended[user] { // they manage what they cannot open
		return
	}
	for _, share := range listed {
		m.bed.As(user).Get(m.bed.Path(share.ID)).Want(http.StatusOK)
	}
}

// listOwn may miss the shares that the index has not heard of, and nothing else may be stale.
func (m *machine) listOwn(t *rapid.T) {
	user := draw(t, "user", m.users...)
	caller, query := mostly(t, "caller", draw(t, "or the host", user, host), m.users...), "?limit=100"
	if caller != user {
		query += "&created_by=" + user
	}
	reply := clientOf(m.bed.Instance, caller).Get(m.bed.Path() + query)
	if !m.agree(t, "list own", mayName(caller, user), reply) {
		return
	}
	listed := bodyOf(reply).Results
	want := m.newestFirst(func(r *record) bool {
		due := slices.Index(m.shares, r) < m.indexed || slices.ContainsFunc(listed, func(s shown) bool { return s.ID == r.id })
		return r.sharer == user && m.live(r) && due
	})
	require.Equal(t, m.listedTo(user, want), listed)
	m.openAll(user, listed)
}

func (m *machine) summarise(t *rapid.T) {
	type summary struct {
		MessageID string  `json:"message_id"`
		IsPublic  bool    `json:"is_public_shared"`
		Shares    []shown `json:"sharelinks"`
	}
	user := draw(t, "user", host, m.users[0], host, m.users[1], m.users[2], m.users[3])
	var want, got []summary
	for _, id := range m.ids {
		live := m.newestFirst(func(r *record) bool { return r.message == id && m.live(r) })
		public := slices.ContainsFunc(live, func(r *record) bool { return !r.forward && r.audience.public() })
		forHost, err := m.bed.Service.MessageHasPublicAccessShareLink(t.Context(), sharing.MessageID(id))
		require.NoError(t, err)
		require.Equal(t, public, forHost, "MessageHasPublicAccessShareLink(%s)", id)
		if user != host && !m.wrote(user, id) {
			live, public = nil, false
		}
		want = append(want, summary{id, public, m.listedTo(user, live)})
	}
	clientOf(m.bed.Instance, user).Post(m.bed.Path("by-message-ids"), JSON{"message_ids": m.ids}).Want(http.StatusOK).Decode(&got)
	require.Equal(t, want, got)
	for _, entry := range got {
		m.openAll(user, entry.Shares)
	}
}

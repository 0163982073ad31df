package guarantees

import (
	"net/http"
	"slices"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sharelinks/scripts/testbed"
)

func (m *machine) patch(t *rapid.T) {
	target := m.anyShare(t)
	if links := m.newestFirst(func(r *record) bool { return !r.forward && m.live(r) }); links != nil {
		target = mostly(t, "link", links[0], m.shares...)
	}
	some := func(label string) []party {
		return rapid.SliceOfNDistinct(rapid.SampledFrom(m.parties()), 0, 3, rapid.ID).Draw(t, label)
	}
	asked := amendment{access: draw(t, "access", "", "specified", "", "public"), add: some("add")}
	if asked.remove = draw(t, "remove", target.audience.parties(), nil, some("removed")); mostly(t, "overlap", true, false) {
		asked.add = slices.DeleteFunc(asked.add, func(p party) bool { return slices.Contains(asked.remove, p) })
	}
	if rapid.Bool().Draw(t, "with limits") {
		asked.terms = m.drawTerms(t)
	}
	m.patchAs(t, mostly(t, "user", target.sharer, m.users...), target, asked)
	m.explain(t, target, draw(t, "explained", m.users...))
}

func (m *machine) patchAs(t *rapid.T, user string, target *record, asked amendment) {
	var reply *testbed.Reply
	if body := asked.body(); rapid.Bool().Draw(t, "by the tool") {
		body["link"] = target.id
		reply = useTool(m.bed.As(user), "change_link", body)
	} else {
		reply = m.bed.As(user).Do(http.MethodPatch, m.bed.Path(target.id, "access"), body)
	}
	whole := asked.on(target.share)
	if !m.agree(t, "patch", asked.answers(target.share, m.mayUpdate(user, target, whole)), reply) {
		return
	}
	m.apply(target, whole)
	require.Equal(t, target.shownTo(user), bodyOf(reply).shown)
	if !target.audience.public() && len(target.audience.parties()) == 0 {
		m.tally.count("patch", "to the owners alone")
	}
}

// readByTool passes a lock, with a key that is the user's own.
func (m *machine) readByTool(t *rapid.T) {
	target, user := m.anyShare(t), draw(t, "user", m.users[2], m.users[3], m.users[1], m.users[0])
	if rapid.Bool().Draw(t, "a new link") { // chance seldom comes to a lock that the user may pass
		m.create(t, m.users[0], m.ids[0], "", terms{maxViews: setTo(draw(t, "max_views", 1, 2)), password: setTo(draw(t, "password", "", passwords[0]))})
		target = m.shares[len(m.shares)-1]
	}
	for range 2 {
		password := mostly(t, "password", target.password, "", passwords[0], passwords[1])
		v, key := m.visit(target, user), user+" as "+m.countedAs(user)
		v.repeats = m.now.Before(target.toolViews[key].Add(12 * time.Hour))
		kind, right := "tool", target.read(v)
		if right.allow(denied) { // the tool would go on past the lock
			right = answers{denied}
		}
		opens := slices.Equal(right, answers{isLocked}) && (password != "" || target.password == "" || target.usedUp())
		if opens {
			kind, right = map[bool]string{false: "tool opening", true: "tool repeating"}[v.repeats], target.open(v, password)
		}
		reply := useTool(m.bed.As(user), "read_share", JSON{"link": target.id, "password": password})
		if m.agree(t, kind, right, reply) && opens && !v.repeats {
			target.opened(v.user, maxTickets)
			m.noteView(target, v.user)
			target.toolViews[key] = m.now
		}
		m.advance(7 * time.Second) // so that wrong passwords never add up to a 429
	}
	m.explain(t, target, user)
}

package guarantees

import (
	"cmp"

	"pgregory.net/rapid"
)

func drawShareableBy(t *rapid.T) string {
	return mostly(t, "shareable_by", "", "author", "nobody", "readers")
}

// changeLimit changes one thing that a share's limits turn on, and looks at once.
func (m *machine) changeLimit(t *rapid.T) {
	target := m.anyShare(t)
	if rapid.Bool().Draw(t, "of a forward") {
		target = draw(t, "forward", m.newestFirst(func(r *record) bool { return r.forward })...)
	}
	push := func(id string, change func(*message)) {
		if next := *m.messages[id]; !next.erased {
			change(&next)
			m.putMessage(t, id, next)
		}
	}
	move := func(id string) {
		push(id, func(next *message) {
			next.workspaces = draw(t, "workspaces", nil, m.workspaces[:1], m.workspaces[1:], m.workspaces)
		})
	}
	switch draw(t, "limit", "forwards", "shareable_by", "workspaces") {
	case "shareable_by":
		push(target.message, func(next *message) { next.shareableBy = draw(t, "value", "author", "", "nobody", "readers") })
	case "forwards":
		workspace := draw(t, "workspace", m.workspaces...)
		next := m.policies[workspace]
		next.publicLinks, next.forwards = cmp.Or(next.publicLinks, "allowed"), draw(t, "value", "same_workspace", "off", "same_workspace", "allowed", "")
		m.putPolicy(workspace, next)
		if target.forward {
			move(target.carrier)
		}
	default:
		move(draw(t, "moved", target.message, cmp.Or(target.carrier, target.message)))
	}
	m.readAs(t, target, target.sharer)
	m.previewAs(t, target.sharer, m.shares)
}

// limitAtHost changes shareable_by without a push. The author's next create fetches it, even if that is then refused.
func (m *machine) limitAtHost(t *rapid.T) {
	id := m.ids[0]
	if m.unpushed == nil || m.gone(id) || m.suspended[m.authorOf(id)] {
		t.Skip("the host would not be asked")
	}
	next, silent := *m.messages[id], m.silent
	fetch := func() {
		m.create(t, next.author, id, "", terms{audience: audience{{"user", m.users[2]}}})
		m.previewAs(t, m.users[1], m.shares)
		m.tick(t)
	}
	next.shareableBy = draw(t, "pushed", "nobody", "author")
	m.putMessage(t, id, next)
	fetch()
	// A limit that was fetched would last only until a silent host's next reply.
	if m.messages[id].shareableBy = "readers"; !silent {
		m.messages[id].shareableBy = draw(t, "fetched", shareableByValues...)
	}
	m.tally.count("limit at the host", answer(m.messages[id].shareableBy))
	m.silent = false
	fetch()
	m.silent = silent
}

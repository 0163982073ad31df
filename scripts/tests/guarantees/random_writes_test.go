package guarantees

import (
	"net/http"
	"slices"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

func (m *machine) drawEnd(t *rapid.T) patch[time.Time] {
	in := func(d time.Duration) patch[time.Time] { return setTo(m.now.Add(d)) }
	return mostly(t, "end", draw(t, "no end", patch[time.Time]{}, setTo(time.Time{})), in(5*time.Second), in(time.Hour), in(0), in(8*time.Hour), in(30*time.Hour))
}

func (m *machine) parties() []party {
	return []party{
		{"channel", m.channels[0]}, {"workspace_group", m.group}, {"user", m.users[2]}, {"workspace", m.workspaces[0]},
		{"channel", m.channels[1]}, {"user", m.users[3]},
	}
}

func (m *machine) drawTerms(t *rapid.T) terms {
	asked := terms{
		ends:     m.drawEnd(t),
		password: draw(t, "password", patch[string]{}, setTo(""), setTo(passwords[0]), patch[string]{}, setTo(passwords[1])),
		maxViews: draw(t, "max views", patch[int]{}, setTo(0), setTo(1), patch[int]{}, setTo(2)),
	}
	byKind := func(p party) string { return p.kind }
	if rapid.Bool().Draw(t, "restricted") {
		copy(asked.audience[:], rapid.SliceOfNDistinct(rapid.SampledFrom(m.parties()), 1, 2, byKind).Draw(t, "audience"))
	}
	return asked
}

func (m *machine) createLink(t *rapid.T) {
	id := mostly(t, "message", m.ids[0], m.ids...)
	m.create(t, mostly(t, "user", draw(t, "reader", m.users[1], m.authorOf(id)), m.users...), id, "", m.drawTerms(t))
}

func (m *machine) createForward(t *rapid.T) {
	id, carrier := draw(t, "message", m.ids...), draw(t, "carrier", m.ids[2], m.ids[0], m.ids[1], m.ids[3])
	m.create(t, mostly(t, "user", m.authorOf(carrier), m.users...), id, carrier, terms{ends: m.drawEnd(t)})
}

func (m *machine) create(t *rapid.T, user, id, carrier string, asked terms) {
	reply := m.bed.As(user).Post(m.bed.Path(), asked.creating(id, carrier))
	isMade := m.agree(t, "create", m.mayCreate(user, id, carrier, asked), reply)
	if m.noteCopies(t, user, isMade, id, carrier); isMade {
		made, _ := m.made(user, id, carrier, asked)
		made.id, m.shares = reply.Text("_id"), append(m.shares, made)
		require.Equal(t, made.shownTo(user), bodyOf(reply).shown)
		m.requireOmits(t, made, reply)
	}
}

// importForward is held to no limit until it is opened.
func (m *machine) importForward(t *rapid.T) {
	id, carrier := draw(t, "message", m.ids[2], m.ids[1], m.ids[0]), draw(t, "carrier", m.ids[:3]...)
	if id == carrier || m.gone(id) || m.gone(carrier) || m.forwarded(id, carrier) {
		return
	}
	made, _ := m.made(m.authorOf(carrier), id, carrier, terms{})
	made.id = "imported-" + id + "-in-" + carrier
	row := terms{}.creating(id, carrier)
	row["_id"], row["created_by"], row["created_at"] = made.id, made.sharer, stamp(m.now)
	m.agree(t, "import", answers{granted}, m.bed.Host().Post("/directory/shares", JSON{"shares": []JSON{row}}))
	m.shares = append(m.shares, made)
}

func (m *machine) update(t *rapid.T) {
	target := m.anyShare(t)
	if target.forward || target.revoked { // a second draw, since these can only be refused
		target = m.anyShare(t)
	}
	m.updateAs(t, mostly(t, "user", target.sharer, m.users...), target, m.drawTerms(t))
}

func (m *machine) updateAs(t *rapid.T, user string, target *record, asked terms) {
	reply := m.bed.As(user).Put(m.bed.Path(target.id, "access"), asked.body())
	if m.agree(t, "update", m.mayUpdate(user, target, asked), reply) {
		m.apply(target, asked)
		require.Equal(t, target.shownTo(user), bodyOf(reply).shown)
	}
}

func (m *machine) drawCaller(t *rapid.T) string {
	return draw(t, "caller", append(slices.Clone(m.users), host)...)
}

// revoking ends the shares in the model if the service agrees. The host may name an actor.
func (m *machine) revoking(t *rapid.T, caller, field, id string, right answers, ended func(*record) bool) {
	request, actor := JSON{field: id}, caller
	if caller == host && rapid.Bool().Draw(t, "with an actor") {
		actor = draw(t, "actor", "admin", m.users[2])
		request["actor_id"] = actor
	}
	if m.agree(t, "revoke by "+field, right, clientOf(m.bed.Instance, caller).Put(m.bed.Path("revoke-access"), request)) {
		for _, r := range m.newestFirst(ended) {
			m.revoke(actor, r)
		}
	}
}

func (m *machine) revokeOne(t *rapid.T) {
	target, caller := m.anyShare(t), m.drawCaller(t)
	m.revoking(t, caller, "share_link_id", target.id, m.mayRevoke(caller, target), func(r *record) bool { return r == target })
}

func (m *machine) revokeAll(t *rapid.T) {
	id, caller := mostly(t, "message", m.ids[0], m.ids...), m.drawCaller(t)
	m.revoking(t, caller, "shared_message_id", id, m.mayRevokeAll(caller, id), func(r *record) bool { return r.message == id })
}

func (m *machine) revokeLinksOf(t *rapid.T) {
	user, caller := draw(t, "user", m.users[:2]...), m.drawCaller(t)
	m.revoking(t, caller, "created_by", user, mayName(caller, user), func(r *record) bool { return r.sharer == user && !r.forward && !m.erased[user] })
}

func (m *machine) changeStatus(t *rapid.T) {
	user := draw(t, "user", m.users[1], m.users[0], m.users[2])
	m.bed.PutUser(user, statusBody(!m.suspended[user])).Want(http.StatusNoContent)
	m.suspended[user] = !m.suspended[user] || m.erased[user]
	if links := m.newestFirst(func(r *record) bool { return r.sharer == user && !r.forward }); links != nil && m.suspended[user] {
		m.agree(t, "read", links[0].read(m.visit(links[0], anonymous)), m.bed.Anonymous().Get(m.bed.Path(links[0].id)))
	}
}

func (m *machine) changePolicy(t *rapid.T) {
	m.putPolicy(draw(t, "workspace", m.workspaces...), policy{
		draw(t, "public links", "password", "allowed", "off"), mostly(t, "forwards", "", forwardsValues...), draw(t, "days", 0, 1, 2),
	})
}

func (m *machine) putPolicy(workspace string, next policy) {
	m.bed.PutPolicy(workspace, next.body())
	m.policies[workspace] = next
}

func (m *machine) changeMessage(t *rapid.T) {
	id := draw(t, "message", m.ids[1], m.ids[3], m.ids[0], m.ids[2])
	change := draw(t, "change", "move", "move", "mark as deleted", "move", "erase")
	if change == "erase" {
		m.bed.DeleteMessage(id)
		m.messages[id] = &message{author: m.authorOf(id), erased: true}
		m.listAs(t, host, id, true)
		m.tally.count("list of", "an erased message")
		return
	}
	m.putMessage(t, id, message{
		author: m.authorOf(id), shareableBy: drawShareableBy(t), channels: subset(t, m.channels), workspaces: subset(t, m.workspaces), deleted: change != "move",
	})
}

func (m *machine) putMessage(t *rapid.T, id string, next message) {
	fields := next.fields()
	if next.shareableBy == "nobody" && rapid.Bool().Draw(t, "as shareable: false") {
		delete(fields, "shareable_by")
		fields["shareable"] = false
	}
	if next.deleted {
		if fields["status"] = draw(t, "status", "deleted", "account-deleted", "account_deleted", "active"); fields["status"] == "active" {
			fields["deleted_at"] = "2029-09-24T10:00:00Z"
		}
	}
	erased := m.messages[id] != nil && m.messages[id].erased || m.erased[next.author]
	if m.agree(t, "put", refusals(map[answer]bool{noSuchMessage: erased}), m.bed.Host().Put(testbed.MessagePath(id), fields)) {
		m.messages[id] = &next
	}
}

func (m *machine) changeMembership(t *rapid.T) {
	place := draw(t, "place",
		party{"channel", m.channels[0]}, party{"workspace", m.workspaces[0]}, party{"channel", m.channels[1]}, party{"workspace", m.workspaces[1]})
	changed := membership{draw(t, "user", m.users[2], m.users[1], m.users[3], m.users[0]), place}
	if m.asksMembers && rapid.Bool().Draw(t, "not pushed") {
		m.members[changed] = !m.members[changed]
		return
	}
	m.setMember(changed, !m.members[changed])
}

func (m *machine) setMember(changed membership, member bool) {
	m.bed.SetMembers(sharing.PlaceType(changed.place.kind), changed.place.id, member, changed.user)
	if m.erased[changed.user] && !m.asksMembers {
		return
	}
	m.members[changed] = member
	if delete(m.removedAt, changed); !member {
		m.removedAt[changed] = m.now
	}
}

func (m *machine) changeGroup(t *rapid.T) {
	m.groups[m.group] = subset(t, m.workspaces)
	m.bed.PutGroup(m.group, m.groups[m.group]...)
}

func subset(t *rapid.T, all []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(id string) bool { return rapid.Bool().Draw(t, "without "+id) })
}

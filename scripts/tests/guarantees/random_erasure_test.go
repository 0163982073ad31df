package guarantees

import (
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sharelinks/scripts/testbed"
)

func (m *machine) explain(t *rapid.T, target *record, user string) {
	reply := m.bed.Explain(target.id, user)
	if !m.agree(t, "explain", m.unlessSwept(target, answers{granted}), reply) {
		return
	}
	got := explanationIn(reply)
	require.Equal(t, m.decide(target, user), got.Decision, "for %q: %s", user, reply)
	m.tally.count("explain", answer(got.Decision.Reason))

	got.RevokedBy = m.shownActor(got.RevokedBy)
	require.Equal(t, target.shownTo(host), got.shown)
	if last := &got.History[len(got.History)-1]; last.Action == "revoked" {
		last.Actor = m.shownActor(last.Actor)
	}
	require.Equal(t, target.history(), got.History, string(reply.Body))
	if len(target.updates) > 0 {
		m.tally.count("history of", "an update")
	}
	if target.revokedBy == erasedActor {
		m.tally.count("history of", "an erased actor")
	}
}

func (m *machine) drawErased(t *rapid.T) string {
	return draw(t, "erased", m.users[2], m.users[1], m.users[0], m.users[3])
}

// erase is rare, and spares the author of most shares. Otherwise the rest of a sequence would show little.
func (m *machine) erase(t *rapid.T) {
	if len(m.erased) > 0 || len(m.shares) < 6 {
		t.Skip("not now")
	}
	m.eraseUser(t, draw(t, "erased", m.users[3], m.users[1], m.users[2]))
}

func (m *machine) eraseUser(t *rapid.T, user string) {
	m.bed.EraseUser(user)
	m.noteErased(user)
	m.readAs(t, m.anyShare(t), user)
}

// eraseAndLook ends a sequence, when the users have left the most behind.
func (m *machine) eraseAndLook(t *rapid.T) {
	user := m.drawErased(t)
	m.leaveTraces(t, user)
	m.eraseUser(t, user)
	if last := m.shares[len(m.shares)-1]; rapid.Bool().Draw(t, "with a patch that keeps the audience") {
		m.patchAs(t, last.sharer, last, amendment{add: m.parties()[:1]})
	}
	m.lookAtAll(t)
	m.relay(t)
	m.lookAtAll(t)
}

// leaveTraces names the user in another's audience, history, views and revocation, which chance seldom does.
func (m *machine) leaveTraces(t *rapid.T, user string) {
	sharer, before := m.users[0], len(m.shares)
	m.tick(t)
	if m.create(t, sharer, m.ids[0], "", terms{audience: audience{{"user", m.users[3]}}}); len(m.shares) == before {
		return
	}
	link := m.shares[before]
	m.tick(t)
	m.updateAs(t, sharer, link, terms{audience: audience{{"user", user}}})
	m.openAs(t, link, user, "", m.newKey())
	m.tick(t)
	if rapid.Bool().Draw(t, "revoked in their name") {
		m.bed.Host().Put(m.bed.Path("revoke-access"), JSON{"share_link_id": link.id, "actor_id": user}).Want(http.StatusNoContent)
		m.revoke(user, link)
	}
}

func (m *machine) lookAtAll(t *rapid.T) {
	for _, user := range m.users {
		m.previewAs(t, user, m.shares)
	}
	for _, r := range m.shares {
		m.explain(t, r, draw(t, "explained", m.users...))
	}
	m.listAs(t, host, m.ids[0], true)
}

// requireForgotten lets the relay finish, and then sends all that could bring an erased user's id back.
func (m *machine) requireForgotten(t *rapid.T) {
	erased := slices.Sorted(maps.Keys(m.erased))
	if len(erased) == 0 {
		return
	}
	m.advance(time.Minute)
	m.relay(t)
	for _, user := range erased {
		require.Len(t, erasuresOf(t, m.bed, user), 1, user)
		m.pushAbout(t, user)
	}
	for _, user := range erased {
		require.Equal(t, tombstoneOf(user), itemsNaming(t, m.bed, user))
	}
}

// pushAbout takes a user who is erased. The model does not follow it, so it comes last.
func (m *machine) pushAbout(t *rapid.T, user string) {
	own, others, importing := m.group+"-own", m.group+"-others", terms{}.creating(m.group+"-others", "")
	m.bed.Join(m.channels[0], user)
	m.bed.PutUser(user, statusBody(false)).Want(http.StatusNoContent)
	m.bed.Host().Put(testbed.MessagePath(own), inTeam(user)).Want(http.StatusNotFound)
	m.bed.PutMessage(others, inTeam("newcomer"))
	importing["_id"], importing["created_by"] = "imported-for-"+m.group, user
	require.Less(t, m.bed.Host().Post("/directory/shares", JSON{"shares": []JSON{importing}}).Status, http.StatusBadRequest)
	m.bed.Host().Put(m.bed.Path("revoke-access"), JSON{"shared_message_id": others, "actor_id": user}).Want(http.StatusNoContent)
	m.bed.As(user).Header("Idempotency-Key", "key").Create(others).Want(http.StatusForbidden)
	require.GreaterOrEqual(t, m.bed.As(user).Create(m.ids[3]).Status, http.StatusBadRequest)
	m.bed.As("newcomer").Create(m.ids[3]) // which the host may still hand out, whoever wrote it
	if len(m.passes) > 0 {
		m.reportProgress(t)
	}
}

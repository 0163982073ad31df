package guarantees

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sharelinks/scripts/internal/importer"
	"sharelinks/scripts/internal/localtest"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// This is the runbook of docs/repair.md, on random histories. Half are merged into an empty table instead.
func TestARestoredTableAgreesWithTheModel(t *testing.T) {
	t.Parallel()
	owner, tally := t, newTally()
	paused := testbed.Setting(settings.Paused, "true")
	rapid.Check(t, func(t *rapid.T) {
		bed := testbed.New(owner, testbed.Unchecked()).For(t)
		m := newMachine(t, bed, nil, tally, "-1")
		m.changeAtRandom(t, 15)
		restored := localtest.Backup(t, bed)
		if rapid.Bool().Draw(t, "into an empty table") {
			restored = localtest.EmptyTable(t, bed)
		}
		m.changeAtRandom(t, 30)
		if rapid.Bool().Draw(t, "with an erasure") {
			user := m.drawErased(t)
			m.leaveTraces(t, user)
			m.eraseUser(t, user)
			// A merge passes over the shares that still name an erased author, which the model cannot follow.
			if slices.ContainsFunc(m.shares, func(r *record) bool { return m.erased[r.author] }) || rapid.Bool().Draw(t, "and the relay") {
				m.relay(t)
			}
			m.changeAtRandom(t, 3)
		}

		export := localtest.Export(owner, bed.NewInstance(paused))
		m.changeMembership(t) // these go to the old table, and so are lost
		m.putMessage(t, m.ids[3], message{author: m.users[3], channels: m.channels[:1], workspaces: m.workspaces})
		switched, resumed := bed.NewInstance(paused, restored), *bed
		resumed.Instance = bed.NewInstance(restored)
		m.bed, m.passes = &resumed, nil
		localtest.Merge(owner, switched, export)

		m.advance(31 * time.Second)
		job := importer.Sync{AsOf: sharing.TimeOf(m.now), Add: true, Force: true}
		messages, memberships := snapshotOf(t, &m.world, m.messageRow, m.membershipRow)
		localtest.Sync(owner, switched, importer.Messages, job, messages)
		localtest.Sync(owner, switched, importer.Memberships, job, memberships)
		m.eachRead(func(what string, right answers, got answer) {
			require.True(t, got != granted || right.allow(granted), "%s was let in", what)
		})

		// These were pushed with no version, so the merge kept whichever side was the stricter.
		for user, suspended := range m.suspended {
			switched.PutUser(user, statusBody(suspended)).Want(http.StatusNoContent)
		}
		for workspace, p := range m.policies {
			switched.PutPolicy(workspace, p.body())
		}
		switched.PutGroup(m.group, m.groups[m.group]...)
		m.eachRead(func(what string, right answers, got answer) { require.Contains(t, right, got, what) })
		if len(m.erased) > 0 {
			m.relay(t)
			m.deleteMessagesOfErased() // a merge or a sync leaves no tombstone for those that it passes over
		}
		m.lookAtAll(t)
		m.summarise(t)
		for _, id := range m.ids { // each reply says whether the message has carried a forward
			m.tick(t)
			m.create(t, m.authorOf(id), id, "", terms{audience: audience{{"user", m.users[2]}}})
		}
		m.tick(t)
		m.create(t, m.users[3], m.ids[3], "", terms{})
		for range 8 {
			m.tick(t)
			m.list(t)
			m.listViews(t)
			m.open(t)
		}
		m.requireForgotten(t)
	})
}

// The backup is from before an erasure that the old table has finished, which chance seldom comes to.
func TestARestoreKeepsWhatAnErasureLeft(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	d := newDeparture(bed)
	links := []string{d.ofTheirMessage, d.naming, bed.As(teammate).Link(d.othersMessage, testbed.Only("user", d.user, guest))}
	restored := *bed
	restored.Instance = bed.NewInstance(localtest.Backup(t, bed))
	links = append(links, bed.As(teammate).Link(d.theirMessage))
	bed.EraseUser(d.user)
	bed.Settle()

	localtest.Merge(t, restored.Instance, localtest.Export(t, bed.Instance))
	restored.Settle()
	require.Equal(t, tombstoneOf(d.user), itemsNaming(t, &restored, d.user))
	for _, link := range links {
		want, got := explanationIn(bed.Explain(link, guest)), explanationIn(restored.Explain(link, guest))
		want.Revision = got.Revision // a merge may move it
		require.Equal(t, want, got)
	}
}

func (m *machine) changeAtRandom(t *rapid.T, steps int) {
	changes := []func(*rapid.T){
		m.createLink, m.update, m.open, m.createLink, m.update, m.open, m.patch, m.open, m.createForward, m.revokeOne, m.revokeAll,
		m.revokeLinksOf, m.changeStatus, m.changePolicy, m.changeMessage, m.changeMembership, m.changeGroup, m.changeLimit, m.importForward,
	}
	for range steps {
		m.tick(t)
		changes[rapid.IntRange(0, len(changes)-1).Draw(t, "change")](t)
	}
	m.tick(t)
}

func (m *machine) deleteMessagesOfErased() {
	for _, id := range m.ids {
		if m.erased[m.authorOf(id)] {
			m.bed.DeleteMessage(id)
			m.messages[id] = &message{author: m.authorOf(id), erased: true}
		}
	}
}

func (m *machine) eachRead(check func(what string, right answers, got answer)) {
	for i, r := range m.shares {
		for _, user := range append([]string{anonymous}, m.users...) {
			check(fmt.Sprintf("%q on share %d", user, i), r.read(m.visit(r, user)), answerOf(m.bed.As(user).Get(m.bed.Path(r.id))))
		}
	}
}

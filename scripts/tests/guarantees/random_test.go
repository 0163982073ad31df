package guarantees

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
)

// worldsPerTable keeps short the Scans of an erasure.
const worldsPerTable = 4

type asks struct{ messages, memberships bool }

// newAskingBeds share one table, and differ in what they ask the host.
func newAskingBeds(t *testing.T, answering *modelHost) (map[asks]*testbed.Bed, *faults.Replica) {
	bed, replica := newLaggingBed(t)
	answering.userOf = bed.SampleHost().UserOf
	forMessages, forMemberships := bed.Asking(answering), askingForMemberships(t, answering.memberships)
	with := func(options ...testbed.Option) *testbed.Bed {
		asking, askingBed := newFaulty(bed, options...), *bed
		asking.Set(replica.Lag)
		askingBed.Instance = asking.Instance
		return &askingBed
	}
	return map[asks]*testbed.Bed{
		{}: bed, {messages: true}: with(forMessages), {memberships: true}: with(forMemberships), {true, true}: with(forMessages, forMemberships),
	}, replica
}

func TestRandomOperationsAgreeWithTheModel(t *testing.T) {
	t.Parallel()
	var beds map[asks]*testbed.Bed
	var replica *faults.Replica
	owner, answering, tally, worlds := t, &modelHost{}, newTally(), 0
	rapid.Check(t, func(t *rapid.T) {
		if worlds%worldsPerTable == 0 {
			beds, replica = newAskingBeds(owner, answering)
		}
		worlds++
		m := newMachine(t, beds[asks{}].For(t), replica, tally, fmt.Sprint("-", worlds))
		chosen := asks{rapid.Bool().Draw(t, "with MESSAGE_URL"), rapid.Bool().Draw(t, "with MEMBERSHIPS_URL")}
		m.bed = beds[chosen].For(t)
		if chosen.messages {
			m.askHost(t, answering)
		}
		if chosen.memberships {
			m.askForMemberships(t, answering)
		}
		actions := map[string]func(*rapid.T){"": m.tick}
		for _, action := range []struct {
			name   string
			weight int
			run    func(*rapid.T)
		}{
			{"link", 3, m.createLink}, {"forward", 2, m.createForward}, {"import", 1, m.importForward}, {"update", 3, m.update}, {"patch", 3, m.patch},
			{"revoke", 1, m.revokeOne}, {"revoke all", 1, m.revokeAll}, {"revoke a user's links", 1, m.revokeLinksOf},
			{"suspension", 1, m.changeStatus}, {"policy", 1, m.changePolicy},
			{"limit", 3, m.changeLimit}, {"limit at the host", 1, m.limitAtHost}, {"previews", 2, m.previews},
			{"put or delete a message", 2, m.changeMessage}, {"membership", 2, m.changeMembership}, {"group", 1, m.changeGroup},
			{"wait", 1, m.wait}, {"relay", 1, m.relay}, {"erase", 1, m.erase},
			{"read", 8, m.read}, {"open", 4, m.open}, {"open again", 2, m.openAgain}, {"open twice", 1, m.openTwice}, {"read by ticket", 3, m.readByTicket},
			{"read by the tool", 2, m.readByTool},
			{"list", 3, m.list}, {"list own", 1, m.listOwn}, {"summarise", 1, m.summarise},
			{"progress", 2, m.reportProgress}, {"list views", 2, m.listViews}, {"outstay", 2, m.outstay},
		} {
			for n := range action.weight {
				actions[fmt.Sprint(n, " ", action.name)] = action.run
			}
		}
		t.Repeat(actions)
		m.eraseAndLook(t)
		m.requireForgotten(t)
	})

	t.Logf("%d answers: %v", tally.requests, tally.answers)
	for _, reached := range []answer{granted, linkRevoked, denied, isLocked, linkSuspended, linkBlocked} {
		assert.Positive(t, tally.answers["read "+string(reached)], "reads that were answered %s", reached)
	}
	for _, reached := range []string{
		"preview granted", "preview " + string(isLocked), "blocked by shareable_by", "blocked by forwards off", "blocked by forwards same_workspace",
		"omits_forward true", "omits_forward false", "import granted", "limit at the host readers", "list of an erased message",
		"repeat, used up false granted", "repeat, used up true granted",
		"patch granted", "patch " + string(invalid), "patch to the owners alone", "tool granted", "tool opening granted", "tool repeating granted",
		"read " + string(noSuchShare), "explain sharer_erased", "explain memberships_unknown", "history of an update", "history of an erased actor",
	} {
		assert.Positive(t, tally.answers[reached], reached)
	}
	assert.Positive(t, tally.answers["basis true"], "tickets that rested on the host's answer")
	assert.Positive(t, tally.answers["basis false"], "tickets that had lost their place")
}

// machine does each operation to the service and to the model, and compares their answers.
type machine struct {
	world
	bed     *testbed.Bed
	replica *faults.Replica
	tally   *tally

	users, ids, channels, workspaces []string
	group                            string
	passes                           []pass
	openings                         []opening
	indexed                          int // how many of the shares the indexes have heard of
}

// newMachine ends every id with the suffix, so that worlds can share a table.
func newMachine(t *rapid.T, bed *testbed.Bed, replica *faults.Replica, tally *tally, suffix string) *machine {
	named := func(names ...string) []string {
		for i := range names {
			names[i] += suffix
		}
		return names
	}
	m := &machine{
		world: world{
			now: bed.Clock.Now(), messages: map[string]*message{}, members: map[membership]bool{}, groups: map[string][]string{},
			suspended: map[string]bool{}, policies: map[string]policy{}, removedAt: map[membership]time.Time{},
			erased: map[string]bool{}, swept: map[string]bool{},
		},
		bed: bed, replica: replica, tally: tally,
		users: named(author, teammate, guest, outsider), ids: named("first", "second", "third", "late"),
		channels: named(team, "other"), workspaces: named("north", "south"), group: "group" + suffix,
	}
	for i, id := range m.ids[:3] {
		m.putMessage(t, id, message{author: m.users[i], channels: m.channels[i/2 : i/2+1], workspaces: m.workspaces})
	}
	m.setMember(membership{m.users[1], party{"channel", m.channels[0]}}, true)
	m.setMember(membership{m.users[2], party{"workspace", m.workspaces[0]}}, true)
	m.create(t, m.users[1], m.ids[0], m.ids[1], terms{})
	m.tick(t)
	m.create(t, draw(t, "sharer", m.users[:2]...), m.ids[0], "", m.drawTerms(t))
	if rapid.Bool().Draw(t, "with a policy") {
		m.changePolicy(t)
	}
	return m
}

func draw[T any](t *rapid.T, label string, choices ...T) T {
	return rapid.SampledFrom(choices).Draw(t, label)
}

// agree stops the test unless the answer is right, and reports whether the request was granted.
func (m *machine) agree(t *rapid.T, kind string, right answers, reply *testbed.Reply) bool {
	t.Helper()
	got := answerOf(reply)
	require.Contains(t, right, got, reply.String())
	m.tally.count(kind, got)
	return got == granted
}

func (m *machine) tick(*rapid.T) { m.advance(time.Second) }

func (m *machine) wait(t *rapid.T) { m.advance(draw(t, "time", time.Minute, 2*time.Hour, 7*time.Hour)) }

func (m *machine) advance(d time.Duration) {
	m.bed.Clock.Advance(d)
	m.now = m.bed.Clock.Now()
}

// relay must change no answer, except by taking away what was an erased user's.
func (m *machine) relay(t *rapid.T) {
	if m.replica != nil {
		require.NoError(t, m.replica.CatchUp(t.Context()))
	}
	m.indexed = len(m.shares)
	require.NoError(t, m.bed.RelayOnSchedule())
	m.sweep()
}

// anyShare prefers the newest.
func (m *machine) anyShare(t *rapid.T) *record {
	return m.shares[len(m.shares)-1-rapid.IntRange(0, len(m.shares)-1).Draw(t, "share")]
}

// mostly draws the likely one more often than not, so that most requests are granted.
func mostly[T any](t *rapid.T, label string, likely T, others ...T) T {
	if rapid.Bool().Draw(t, "any "+label) && rapid.Bool().Draw(t, "really") {
		return draw(t, label, others...)
	}
	return likely
}

func (m *machine) authorOf(id string) string {
	if stored := m.messages[id]; stored != nil && stored.author != "" {
		return stored.author
	}
	return m.users[3]
}

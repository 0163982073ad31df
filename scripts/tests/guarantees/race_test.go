package guarantees

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
)

const (
	racers           = 5
	requestsPerRound = 100
	roundsPerBed     = 10
)

// arena is two pairs of warm instances over one table whose indexes lag. The second of each pair asks the host for
// messages, and both of the second pair ask it for memberships.
type arena struct {
	t       *testing.T
	bed     *testbed.Bed
	replica *faults.Replica
	pairs   [2][]faulty
	rounds  uint64
	source  *source

	membership, suspension, policy register
	revokingLinks                  sync.Mutex

	tally *tally
}

// tally counts answers by kind of request, to show that the races reach every case.
type tally struct {
	mutex    sync.Mutex
	requests int
	answers  map[string]int
}

func newTally() *tally { return &tally{answers: map[string]int{}} }

func (t *tally) count(kind string, got answer) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.requests++
	t.answers[kind+" "+string(got)]++
}

func newArena(t *testing.T, tally *tally) *arena {
	bed, replica := newLaggingBed(t, testbed.Unchecked())
	bed.Join(team, teammate)
	a := &arena{t: t, bed: bed, replica: replica, source: &source{}, tally: tally}
	forMessages, forMemberships := bed.Asking(a.source), askingForMemberships(t, a.memberships(bed.SampleHost().UserOf))
	a.pairs = [2][]faulty{
		{newFaulty(bed), newFaulty(bed, forMessages)},
		{newFaulty(bed, forMemberships), newFaulty(bed, forMemberships, forMessages)},
	}
	return a
}

// inflict puts the faults above the lag of all instances.
func (a *arena) inflict(above ...faults.Fault) {
	for _, instance := range slices.Concat(a.pairs[:]...) {
		instance.Set(append(slices.Clone(above), a.replica.Lag)...)
	}
}

func (a *arena) catchUp() { assert.NoError(a.t, a.replica.CatchUp(a.t.Context())) }

// round is the race over one message.
type round struct {
	*arena
	history
	instances []faulty
	// asksMembers says that its instances have a MEMBERSHIPS_URL.
	asksMembers bool
	message     string
	forwards    []*racedShare
	original    *original

	mutex             sync.Mutex
	racedShares, made []*racedShare
}

func (a *arena) newRound() *round {
	pair := a.rounds % 2
	a.rounds++
	r := &round{arena: a, instances: a.pairs[pair], asksMembers: pair == 1, message: fmt.Sprint("message-", a.rounds)}
	r.original = a.source.add(r.message, a.rounds%3 == 0)
	a.bed.PutMessage(r.message, r.original.fields())
	for n := range 3 {
		r.forwards = append(r.forwards, r.newForward(n == 0))
	}
	r.racedShares = slices.Clone(r.forwards)
	a.catchUp()
	return r
}

// race runs the clients side by side, and returns what is wrong with the histories.
func (r *round) race(seed uint64) []string {
	if r.asksMembers { // once undisturbed, since in the race its link may end first
		r.racer(rand.NewPCG(seed, 0)).outstay()
	}
	var wait sync.WaitGroup
	for n := range uint64(racers) {
		racer := r.racer(rand.NewPCG(seed, r.rounds*racers+n))
		wait.Go(func() {
			for i := range requestsPerRound / racers {
				racer.act(i >= requestsPerRound/racers*3/4)
			}
		})
	}
	wait.Wait()
	r.audit()
	r.auditParts()
	return r.violations()
}

func (r *round) violations() (found []string) {
	for _, share := range r.racedShares {
		if violation := r.violation(share); violation != "" {
			found = append(found, violation)
		}
	}
	return found
}

// audit lets the relay finish, and ends each history with the share's events and its count of views.
func (r *round) audit() {
	for range 2 {
		r.catchUp()
		require.NoError(r.t, r.bed.RelayOnSchedule())
		r.bed.Clock.Advance(2 * time.Minute)
	}
	events := map[string]int{}
	for _, named := range reports(r.t, r.bed) {
		events[named]++
	}
	listing := r.bed.As(author).Get(listPath(r.bed.Instance, r.message, true))
	views := map[string]int{}
	for _, share := range bodyOf(listing).Results {
		views[share.ID] = *share.ViewCount
	}
	published := distinctEvents(r.t, r.bed)
	for _, made := range r.made {
		made.events = toldOf(r.t, published, made.id)
		creations, revocations, counted := events[report(created, made.id)], events[report(revoked, made.id)], views[made.id]
		firstViews, recorded := events[report(firstViewed, made.id)], 0
		if _, listed := views[made.id]; listed {
			recorded = len(viewsOf(r.bed.As(author), r.bed.Instance, made.id))
		}
		text := fmt.Sprintf("in the end: %d created, %d first_viewed and %d revoked events, %d views, %d records", creations, firstViews, revocations, counted, recorded)
		r.add(made, r.tick(), fmt.Sprint(text, "; by revision: ", made.events), func(_ *racedShare, s *state) bool {
			return s.toldAll(made) && creations == 1 && revocations <= 1 && (revocations == 1) == s.revoked &&
				firstViews == min(s.views, 1) && (s.messageGone || counted == s.views && recorded == s.views)
		})
	}
}

func TestRacesAreLinearizable(t *testing.T) {
	t.Parallel()
	tally := newTally()
	for n := range sized[uint64](1, 100_000/(roundsPerBed*requestsPerRound)) {
		bedSeed := *seed*1000 + n // so that no two soaks share one
		passed := t.Run(fmt.Sprint("seed ", bedSeed), func(t *testing.T) {
			a := newArena(t, tally)
			failBatch := faults.FailEntries(func(string) bool { return true })
			mishaps := faults.Sometimes(bedSeed, 25, faults.LoseReply, faults.LoseReply, faults.Throttle, faults.LeaveKeys, failBatch)
			a.inflict(faults.When(func(call faults.Call) bool { return toAWS(call) && !faults.Host.Takes(call) }, mishaps))
			for range roundsPerBed {
				if found := a.newRound().race(bedSeed); found != nil {
					t.Fatal(found[0])
				}
			}
		})
		require.True(t, passed)
	}
	t.Logf("%d requests: %v", tally.requests, tally.answers)
	for _, reached := range []answer{granted, linkRevoked, denied, isLocked, linkSuspended, linkBlocked} {
		assert.Positive(t, tally.answers["read "+string(reached)], "reads that were answered %s", reached)
	}
	for _, kind := range []string{"preview ", "forward "} {
		assert.Positive(t, tally.answers[kind+string(granted)], kind)
		assert.Positive(t, tally.answers[kind+string(linkBlocked)], kind)
	}
	assert.Positive(t, tally.answers["fetch "+string(granted)])
	assert.Positive(t, tally.answers["patch "+string(granted)])
	assert.Positive(t, tally.answers["open "+string(granted)])
	assert.Positive(t, tally.answers["read by ticket "+string(granted)])
	assert.Positive(t, tally.answers["read by basis "+string(granted)])
	assert.Positive(t, tally.answers["read by basis "+string(denied)])
}

// A check is worth only what it can catch.
func TestTheRaceCheckFailsWithoutConsistentReads(t *testing.T) {
	t.Parallel()
	t.Run("in a race", func(t *testing.T) {
		a := newArena(t, newTally())
		// A writer that keeps losing to what it cannot see would only make the test slow.
		catchUpOnConflict := func(call faults.Call, send faults.Send) (faults.Reply, error) {
			reply, err := send(call)
			if reply.Status == http.StatusBadRequest {
				a.catchUp()
			}
			return reply, err
		}
		a.inflict(catchUpOnConflict, faults.DropConsistency)
		assert.NotEmpty(t, a.newRound().race(*seed))
	})

	t.Run("for one read after one revocation", func(t *testing.T) {
		r := newArena(t, newTally()).newRound()
		r.inflict(faults.DropConsistency)
		c := r.racer(rand.NewPCG(*seed, 0))
		link := &racedShare{sharer: author}
		c.create(link, terms{})
		r.catchUp()
		c.read(link, anonymous)
		c.revoke(link, author)
		require.Empty(t, r.violations())

		c.read(link, anonymous)
		require.Equal(t, 2, r.tally.answers["read granted"], "the stale read lets the visitor in")
		assert.Len(t, r.violations(), 1)
	})
}

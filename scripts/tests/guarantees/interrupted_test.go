package guarantees

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/routes"
)

func TestAFunctionWithNoExampleIsInterruptedToo(t *testing.T) {
	for _, function := range routes.Table {
		if len(function.Routes) == 0 {
			assert.True(t, slices.ContainsFunc(writes, func(w write) bool { return w.function == function.Name }), function.Name)
		}
	}
}

// Each write is first run undisturbed: never, once and twice. Then each of its outside calls goes wrong
// in each way, and what is left after the relay must be one of those outcomes.
func TestInterruptedWrites(t *testing.T) {
	t.Parallel()
	for _, write := range slices.Concat(exampleWrites(t), writes) {
		t.Run(fmt.Sprint(write.function, ": ", write.name), func(t *testing.T) {
			t.Parallel()
			trial := newTrial(t, write)
			for n := 1; n <= trial.calls && !t.Failed(); n++ {
				trial.loseReply(n)
				trial.retryAfter(fmt.Sprint("cut off at call ", n), faults.CutOffAfter(n))
				trial.retryAfter(fmt.Sprint("call ", n, " refused"), faults.At(n, faults.Reject))
				if !write.batch && write.function != routes.Relay {
					trial.abandon(n)
				}
			}
			t.Logf("%d calls, %d tries", trial.calls, trial.stages)
		})
	}
}

type trial struct {
	write
	t        *testing.T
	bed      *testbed.Bed
	instance faulty
	stages   int

	calls              int
	secondStatus       int
	never, once, twice snapshot
	stored             []string // by an example's undisturbed run
}

func newTrial(t *testing.T, w write) *trial {
	bed := testbed.New(t, testbed.Unchecked())
	trial := &trial{write: w, t: t, bed: bed, instance: newFaulty(bed)}
	bed.Join(team, teammate)

	var calls faults.Counter
	var status int
	trial.once = trial.try(func(s *stage) { status = trial.runWith(s, calls.Count) })
	trial.never = trial.try(func(*stage) {})
	trial.twice = trial.try(func(s *stage) { w.run(s); trial.secondStatus = w.run(s) })
	trial.calls = calls.Calls()
	if w.isExample {
		require.Less(t, status, http.StatusBadRequest)
		require.NotEqual(t, trial.never, trial.once, "the example changes nothing")
		trial.status = status
		return trial
	}

	require.Equal(t, w.status, status)
	var events []string
	for _, event := range trial.once.Events {
		events = append(events, strings.Fields(event)[0])
	}
	require.ElementsMatch(t, w.events, events)
	require.Equal(t, w.moved, trial.once.Moved)
	require.Equal(t, w.forwards, trial.once.Carries)
	require.False(t, trial.never.Carries)
	if w.function != routes.Relay {
		require.NotEqual(t, trial.never, trial.once, "the snapshot does not show the write")
	}
	if !w.counted {
		require.Equal(t, trial.once, trial.twice, "sending it again changes something")
	}
	return trial
}

func (r *trial) try(act func(*stage)) snapshot {
	r.stages++
	s := newStage(r.t, r.bed, r.instance, r.stages)
	if r.prepare != nil {
		r.prepare(s)
	}
	r.instance.Heal()
	act(s)
	seen := s.settle(r.write)
	if r.function == routes.PutMessage || r.function == routes.DeleteMessage {
		seen.Parts = s.countParts()
	}
	if r.isExample {
		stored := s.storedAttributes()
		if r.stored == nil {
			r.stored = stored
		}
		seen.Missing = slices.DeleteFunc(slices.Clone(r.stored), func(name string) bool { return slices.Contains(stored, name) })
	}
	return seen
}

// runWith spares the relay's looks at its eight shards, which would otherwise be most of the tries.
// TestTheRelayReportsAnOutboxThatItCannotRead has those. It spares its checks on earlier stages' users too.
func (r *trial) runWith(s *stage, fault faults.Fault) int {
	r.instance.Set(faults.When(func(c faults.Call) bool {
		return toAWS(c) && !c.Mentions(`"IndexName":"outbox"`) && (!c.Mentions(leaver) || c.Mentions(s.suffix))
	}, fault))
	defer r.instance.Heal()
	return r.run(s)
}

// loseReply is mended by the SDK, unseen by the client: nothing may happen twice, not even a view.
func (r *trial) loseReply(n int) {
	what := fmt.Sprint("the reply to call ", n, " lost")
	seen := r.try(func(s *stage) { assert.Equal(r.t, r.status, r.runWith(s, faults.At(n, faults.LoseReply)), what) })
	assert.Equal(r.t, r.once, seen, what)
}

// retryAfter sends the request again if it failed, as a client would.
func (r *trial) retryAfter(what string, fault faults.Fault) {
	retried := false
	seen := r.try(func(s *stage) {
		if status := r.runWith(s, fault); status != r.status {
			assert.Equal(r.t, http.StatusServiceUnavailable, status, what)
			assert.Contains(r.t, []int{r.status, r.secondStatus}, r.run(s), "%s, then sent again", what)
			retried = true
		}
	})
	if !retried || !assert.ObjectsAreEqual(r.twice, seen) {
		assert.Equal(r.t, r.once, seen, what)
	}
}

// abandon leaves everything to the relay. The write happened with all that follows from it, or not at all.
func (r *trial) abandon(n int) {
	var status int
	seen := r.try(func(s *stage) { status = r.runWith(s, faults.CutOffAfter(n)) })
	never, once := r.never, r.once
	seen.Parts, never.Parts, once.Parts = 0, 0, 0 // the next write to the message removes what this one left
	if status != r.status {
		seen.Missing, never.Missing, once.Missing = nil, nil, nil // nobody was told that it is stored
		never.Carries = seen.Carries                              // the mark comes first, so it may be there without the forward, but not the reverse
	}
	if status == r.status || !assert.ObjectsAreEqual(never, seen) {
		assert.Equal(r.t, once, seen, "cut off at call %d and never sent again", n)
	}
}

package guarantees

import (
	"fmt"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

// Each patch swaps one user for another, by which its entry is known.
func TestRacingPatchesAllTakeEffect(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t, testbed.Unchecked())
	bed.PutMessage("message", inTeam(author))
	count := sized(40, 100)
	var before, after []string
	var want []changes
	for n := range count {
		before, after = append(before, fmt.Sprintf("old-%03d", n)), append(after, fmt.Sprintf("new-%03d", n))
		var swap changes
		swap.Audience.Added, swap.Audience.Removed = []shownParty{{"user", after[n:]}}, []shownParty{{"user", before[n:]}}
		want = append(want, swap)
	}
	link := bed.As(author).Link("message", testbed.Only("user", before...))

	attempts := make([]faults.Counter, count)
	countAttempts := func(call faults.Call, send faults.Send) (faults.Reply, error) {
		if toHistory(call) {
			return attempts[slices.IndexFunc(after, call.Mentions)].Count(call, send)
		}
		return send(call)
	}
	var clients []testbed.Client
	for n := range uint64(4) {
		instance := newFaulty(bed)
		instance.Set(countAttempts, faults.When(toAWS, faults.Sometimes(*seed+n, 100, faults.LoseReply, faults.Throttle)))
		clients = append(clients, instance.As(author))
	}
	var all sync.WaitGroup
	for n, swap := range want {
		all.Go(func() {
			reply, err := clients[n%len(clients)].Try(http.MethodPatch, bed.Path(link, "access"), JSON{"add": swap.Audience.Added, "remove": swap.Audience.Removed})
			if assert.NoError(t, err) {
				assert.Equal(t, http.StatusOK, reply.Status, reply)
			}
		})
	}
	all.Wait()
	most, total := 0, 0
	for n := range attempts {
		most, total = max(most, attempts[n].Calls()), total+attempts[n].Calls()
	}
	t.Logf("%d patches took %d attempts, and one of them %d", count, total, most)
	assert.Greater(t, most, 1, "no patch lost a race")

	got := explanationIn(bed.Explain(link, anonymous))
	require.Len(t, got.Audience, 1)
	assert.ElementsMatch(t, after, got.Audience[0].IDs)
	assert.Equal(t, count, got.Revision)
	var recorded []changes
	for _, update := range got.History[1:] {
		recorded = append(recorded, *update.Changes)
	}
	assert.ElementsMatch(t, want, recorded)

	bed.Settle()
	events := distinctEvents(t, bed)
	assert.Greater(t, len(toldOf(t, events, link)), 1)
	assert.True(t, slices.ContainsFunc(events, func(e sharing.Event) bool { return e.Type == updated && int(e.Revision) == count }), "the last patch's event")
}

// A patch adds the outsider to the guest and a third user. Before each of its calls in turn, that user loses access.
func TestAPatchThatIsOvertakenUndoesNothing(t *testing.T) {
	t.Parallel()
	send := func(method string, body func(user string) JSON) func(*testbed.Bed, string, string) {
		return func(bed *testbed.Bed, link, user string) {
			bed.As(author).Do(method, bed.Path(link, "access"), body(user)).Want(http.StatusOK)
		}
	}
	for name, c := range map[string]struct {
		overtake func(bed *testbed.Bed, link, user string)
		refusal  answer
		erases   bool
	}{
		"a removal":    {send(http.MethodPatch, func(user string) JSON { return amendment{remove: []party{{"user", user}}}.body() }), denied, false},
		"a narrowing":  {send(http.MethodPut, func(string) JSON { return testbed.Only("user", guest, outsider) }), denied, false},
		"a revoke":     {func(bed *testbed.Bed, link, _ string) { bed.As(author).Revoke(link) }, linkRevoked, false},
		"a revoke-all": {func(bed *testbed.Bed, _, _ string) { bed.As(author).RevokeAll("message") }, linkRevoked, false},
		"an erasure":   {func(bed *testbed.Bed, _, user string) { bed.EraseUser(user); assert.NoError(t, bed.RelayOnSchedule()) }, denied, true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			bed := testbed.New(t, testbed.Unchecked())
			bed.PutMessage("message", inTeam(author))
			slow := newFaulty(bed)
			for n := 1; ; n++ {
				user := fmt.Sprintf("%s-%02d", leaver, n)
				link, client := bed.As(author).Link("message", testbed.Only("user", guest, user)), slow.As(author)
				var reply *testbed.Reply
				var err error
				reached := overtakeAt(n, slow, func() {
					reply, err = client.Try(http.MethodPatch, bed.Path(link, "access"), amendment{add: []party{{"user", outsider}}}.body())
				}, func() { c.overtake(bed, link, user) })
				require.NoError(t, err)
				if !reached {
					require.Greater(t, n, 3, "a patch reads, and writes twice")
					break
				}

				what := fmt.Sprint("before call ", n)
				assert.Equal(t, c.refusal, answerOf(bed.As(user).Get(bed.Path(link))), what)
				bed.Settle()
				assert.Equal(t, c.refusal, answerOf(bed.As(user).Get(bed.Path(link))), what)
				got := explanationIn(bed.Explain(link, anonymous))
				if c.refusal == linkRevoked {
					assert.Contains(t, answers{granted, linkRevoked}, answerOf(reply), what)
					assert.Equal(t, answerOf(reply) == granted, slices.Contains(got.Audience[0].IDs, outsider), what)
					assert.Equal(t, "revoked", got.History[len(got.History)-1].Action, what)
					continue
				}
				assert.Equal(t, granted, answerOf(reply), what)
				assert.Equal(t, []shownParty{{"user", []string{guest, outsider}}}, got.Audience, what)
				if c.erases {
					assert.Equal(t, tombstoneOf(user), itemsNaming(t, bed, user), what)
				}
			}
		})
	}
}

// overtakeAt holds back the request's nth call to AWS until meanwhile is done. It reports whether there was such a call.
func overtakeAt(n int, instance faulty, request, meanwhile func()) (reached bool) {
	held, release, done := make(chan struct{}), make(chan struct{}), make(chan struct{})
	instance.Set(faults.When(toAWS, faults.At(n, func(call faults.Call, send faults.Send) (faults.Reply, error) {
		close(held)
		<-release
		return send(call)
	})))
	go func() { defer close(done); request() }()
	defer func() { close(release); <-done }()
	select {
	case <-held:
		meanwhile()
		return true
	case <-done:
		return false
	}
}

// If it kept them, it could write them back after the relay had taken them out.
func TestAPatchDropsAnErasedUserWhomItDoesNotName(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutMessage("message", inTeam(author))
	link := bed.As(author).Link("message", testbed.Only("user", guest, leaver))
	bed.EraseUser(leaver)
	reply := bed.As(author).Do(http.MethodPatch, bed.Path(link, "access"), JSON{"end_access_at": bed.Clock.In(time.Hour)})
	assert.Equal(t, []shownParty{{"user", []string{guest}}}, bodyOf(reply.Want(http.StatusOK)).Audience)
}

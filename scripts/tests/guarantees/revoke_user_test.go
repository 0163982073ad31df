package guarantees

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

func TestRevokingManyLinksOfAUser(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t, testbed.Unchecked())
	instance := newFaulty(bed, testbed.Tune(func(s *sharing.Service) { s.SweepPages = sized(1, s.SweepPages) }))
	bed.Join(team, teammate)
	bed.PutMessage("message", inTeam(author))
	old := bed.ImportLinks("message", teammate, sized(250, 10_000))
	want := map[string]ending{}
	for _, id := range old {
		want[id] = ending{bed.Clock.In(0), host}
	}

	var writes faults.Counter
	instance.Set(faults.When(faults.Call.Writes, writes.Count))
	instance.Host().RevokeLinksOf(teammate)
	require.Equal(t, 1, writes.Calls())
	require.Equal(t, want, endingsOfOwnShares(bed, teammate))
	require.NoError(t, instance.RelayOnSchedule())
	require.Len(t, bed.EventsOf(sharing.ShareRevoked), instance.Service.SweepPages*100, "one run's share of the work")

	// A second revocation overtakes the first, and ends a link that its pass has gone by.
	bed.Clock.Advance(time.Minute)
	want[bed.As(teammate).Link("message")] = ending{bed.Clock.In(0), teammate}
	bed.As(teammate).RevokeLinksOf(teammate)
	after := bed.As(teammate).Link("message")
	for runs := 0; runs == 0 || oldestPending(t, bed) > 0; runs++ {
		require.Less(t, runs, 20, "the relay does not finish")
		bed.Clock.Advance(time.Minute)
		require.NoError(t, instance.RelayOnSchedule())
	}
	reported := map[string]ending{}
	for _, event := range bed.EventsOf(sharing.ShareRevoked) {
		reported[string(event.ShareID)] = ending{event.At.String(), string(event.Actor)}
	}
	assert.Equal(t, want, reported)
	bed.Anonymous().Get(bed.Path(after)).Want(http.StatusOK)
}

func TestALinkIsMarkedRevokedHoweverLateTheIndexShowsIt(t *testing.T) {
	t.Parallel()
	for _, lag := range []time.Duration{time.Minute, time.Hour, 400 * 24 * time.Hour} {
		bed, layer := newFaultyBed(t)
		replica, err := faults.NewReplica(t.Context(), bed.Stack.DynamoDB, bed.Settings.TableName)
		require.NoError(t, err)
		layer.Set(faults.When(func(c faults.Call) bool { return !c.Mentions(`"IndexName":"outbox"`) }, replica.Lag))
		bed.PutMessage("message", inTeam(author))
		early := bed.As(author).Link("message")
		require.NoError(t, replica.CatchUp(t.Context()))
		late := bed.As(author).Link("message")

		bed.Host().RevokeLinksOf(author)
		bed.Anonymous().Get(bed.Path(late)).Want(http.StatusForbidden, string(linkRevoked))
		for range 4 {
			bed.Clock.Advance(lag / 4)
			require.NoError(t, bed.RelayOnSchedule())
			require.Zero(t, oldestPending(t, bed))
		}
		require.Contains(t, reports(t, bed), report(revoked, early))
		require.NotContains(t, reports(t, bed), report(revoked, late))

		require.NoError(t, replica.CatchUp(t.Context()))
		bed.Clock.Advance(max(lag/30, time.Minute))
		require.NoError(t, bed.RelayOnSchedule())
		assert.Contains(t, reports(t, bed), report(revoked, late), lag)
	}
}

func TestAUsersLinkThatCannotBeMarkedRevokedDelaysOnlyItself(t *testing.T) {
	t.Parallel()
	bed, layer := newFaultyBed(t)
	var links []string
	for _, message := range []string{"unreadable", "second", "third"} {
		bed.PutMessage(message, inTeam(author))
		links = append(links, bed.As(author).Link(message))
	}
	bed.Host().RevokeLinksOf(author)
	layer.Set(faults.ShortPages(2), faults.When(func(c faults.Call) bool { return c.Mentions("message/unreadable") }, faults.Reject))
	bed.Clock.Advance(time.Minute)
	require.NoError(t, bed.RelayOnSchedule())
	require.Len(t, bed.EventsOf(sharing.ShareRevoked), 2)
	assert.Positive(t, oldestPending(t, bed))

	layer.Heal()
	require.NoError(t, bed.RelayOnSchedule())
	assert.Contains(t, reports(t, bed), report(revoked, links[0]))
}

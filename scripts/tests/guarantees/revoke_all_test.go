package guarantees

import (
	"errors"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

// ending is when and by whom a share was revoked.
type ending struct{ at, by string }

func TestRevokeAllOfManyShares(t *testing.T) {
	t.Parallel()
	const message, sharesPerPage = "popular", 100
	bed := testbed.New(t, testbed.Unchecked())
	instance := newFaulty(bed, testbed.Tune(func(s *sharing.Service) { s.SweepPages = sized(1, s.SweepPages) }))
	bed.Join(team, teammate)
	bed.PutMessage(message, inTeam(author))
	old := bed.ImportLinks(message, teammate, sized(350, 10_000))
	want := map[string]ending{}
	end := func(by string, ids ...string) {
		for _, id := range ids {
			if _, ended := want[id]; !ended {
				want[id] = ending{bed.Clock.In(0), by}
			}
		}
		bed.Clock.Advance(time.Second)
	}
	early := old[len(old)/2]
	bed.As(teammate).Revoke(early)
	end(teammate, early)

	instance.Set(dieAtFirstWrite()...)
	instance.As(author).Put(bed.Path("revoke-access"), JSON{"shared_message_id": message})
	end(author, old...)
	for _, id := range old {
		bed.Anonymous().Get(bed.Path(id)).Want(http.StatusForbidden, string(linkRevoked))
	}
	require.Empty(t, bodyOf(bed.As(author).Get(listPath(bed.Instance, message, false)).Want(http.StatusOK)).Results)

	runs, totalMarked := 0, 0
	runRelay := func() {
		var marked faults.Counter
		instance.Set(faults.When(func(c faults.Call) bool { return c.Writes() && c.Mentions("revoked_by") }, marked.Count))
		require.NoError(t, instance.RelayOnSchedule())
		require.LessOrEqual(t, marked.Calls(), instance.Service.SweepPages*sharesPerPage, "shares marked revoked in one run")
		runs, totalMarked = runs+1, totalMarked+marked.Calls()
		bed.Clock.Advance(time.Minute)
	}

	// A second revoke-all overtakes the first, and shares are made before and after it.
	between := bed.As(teammate).Link(message)
	runRelay()
	require.Less(t, totalMarked, len(old)/2, "the first run was to leave most of the work")
	assert.Positive(t, oldestPending(t, bed))
	bed.As(author).RevokeAll(message)
	end(author, between)
	after := bed.As(teammate).Link(message)
	bed.As(teammate).Revoke(old[len(old)-1]) // not marked yet, but revoked all the same

	for runRelay(); oldestPending(t, bed) > 0; runRelay() {
		require.Less(t, runs, 100, "the relay does not finish")
	}
	t.Logf("%d shares marked revoked in %d runs", totalMarked, runs)
	bed.Anonymous().Get(bed.Path(after)).Want(http.StatusOK)

	reported := map[string]ending{}
	events := slices.DeleteFunc(distinctEvents(t, bed), func(e sharing.Event) bool { return e.Type != sharing.ShareRevoked })
	for _, event := range events {
		reported[string(event.ShareID)] = ending{event.At.String(), string(event.Actor)}
	}
	assert.Len(t, events, len(want))
	assert.Equal(t, want, reported, "the events")
	want[after] = ending{}
	assert.Equal(t, want, endingsOfOwnShares(bed, teammate), "the shares")
}

func endingsOfOwnShares(bed *testbed.Bed, user string) map[string]ending {
	endings := map[string]ending{}
	for cursor := ""; ; {
		reply := bed.As(user).Get(bed.Path() + "?include_inactive=true&limit=100" + cursor).Want(http.StatusOK)
		for _, share := range bodyOf(reply).Results {
			endings[share.ID] = ending{share.RevokedAt, share.RevokedBy}
		}
		next, more := reply.Field("next_cursor").(string)
		if !more {
			return endings
		}
		cursor = "&cursor=" + next
	}
}

func TestRevokeAllIsOneWrite(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	instance := newFaulty(bed)
	bed.PutMessage("message", inTeam(author))
	bed.ImportLinks("message", teammate, 20)

	var writes faults.Counter
	instance.Set(faults.When(faults.Call.Writes, writes.Count))
	instance.As(author).RevokeAll("message")
	assert.Equal(t, 1, writes.Calls())
}

// The share is written after the relay's first pass, by a request that read the message before the
// revoke-all. Only the last pass can find it.
func TestRevokeAllReachesAShareThatWasBeingMade(t *testing.T) {
	t.Parallel()
	for _, overtaken := range []struct {
		write, operation string
		number           int
	}{{"its roster entry", "PutItem", 1}, {"the message's mark", "UpdateItem", 1}, {"the share itself", "PutItem", 2}} {
		t.Run("before "+overtaken.write, func(t *testing.T) {
			bed := testbed.New(t)
			slow := newFaulty(bed)
			bed.PutMessage("message", inTeam(author))
			slow.Set(faults.When(func(c faults.Call) bool { return c.Operation == overtaken.operation },
				faults.At(overtaken.number, func(call faults.Call, send faults.Send) (faults.Reply, error) {
					_, err := bed.As(author).Try(http.MethodPut, bed.Path("revoke-access"), JSON{"shared_message_id": "message"})
					assert.NoError(t, errors.Join(err, bed.RelayOnTopic()))
					return send(call)
				})))

			link := slow.As(author).Link("message")
			bed.Anonymous().Get(bed.Path(link)).Want(http.StatusForbidden, string(linkRevoked))
			require.Empty(t, bed.EventsOf(sharing.ShareRevoked))
			bed.Settle()
			revoked := bed.EventsOf(sharing.ShareRevoked)
			require.Len(t, revoked, 1)
			assert.EqualValues(t, link, revoked[0].ShareID)
		})
	}
}

func TestRevokeAllIsNotDelayedBySharesRevokedLongAgo(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	instance := newFaulty(bed, testbed.Tune(func(s *sharing.Service) { s.SweepPages = 1 }))
	bed.PutMessage("message", inTeam(author))
	bed.ImportLinks("message", teammate, 10)
	bed.As(author).RevokeAll("message")
	bed.Settle()

	link := bed.As(author).Link("message")
	bed.As(author).RevokeAll("message")
	instance.Set(faults.ShortPages(2))
	require.NoError(t, instance.RelayOnSchedule())
	assert.Contains(t, reports(t, bed), report(revoked, link))
}

func TestASweepComesBackForAShareThatItMissedOnAnEarlyPage(t *testing.T) {
	t.Parallel()
	bed, layer := newFaultyBed(t)
	bed.PutMessage("message", inTeam(author))
	links := bed.ImportLinks("message", teammate, 6)
	bed.As(author).RevokeAll("message")

	layer.Set(faults.ShortPages(2), faults.When(func(c faults.Call) bool { return c.Writes() && c.Mentions("share/"+links[0]) }, faults.Reject))
	bed.Clock.Advance(time.Hour) // so that this would be the last pass
	require.NoError(t, bed.RelayOnSchedule())
	require.Len(t, bed.EventsOf(sharing.ShareRevoked), len(links)-1)

	layer.Heal()
	require.NoError(t, bed.RelayOnSchedule())
	assert.Contains(t, reports(t, bed), report(revoked, links[0]))
}

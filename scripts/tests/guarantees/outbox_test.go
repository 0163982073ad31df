package guarantees

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/relay"
	"sharelinks/shared/sharing"
)

// reports names each distinct event by its type and its share.
func reports(t *testing.T, bed *testbed.Bed) (named []string) {
	for _, event := range distinctEvents(t, bed) {
		named = append(named, report(string(event.Type), string(event.ShareID)))
	}
	return named
}

func report(kind, share string) string { return kind + " " + share }

func TestEventsOutlastAnHourWithoutSNS(t *testing.T) {
	t.Parallel()
	bed, layer := newFaultyBed(t)
	bed.PutMessage("kept", inTeam(author))
	layer.Set(faults.When(faults.SNS.Takes, faults.Down))

	var want []string
	step := time.Hour / time.Duration(sized(3, 12))
	for elapsed := step; elapsed <= time.Hour; elapsed += step {
		swept := fmt.Sprint("swept after ", elapsed)
		bed.PutMessage(swept, inTeam(author))
		link, forward := bed.As(author).Link("kept"), bed.As(author).Forward(swept, "kept")
		bed.As(author).Put(bed.Path(link, "access"), testbed.Only("user", guest)).Want(http.StatusOK)
		bed.As(author).Revoke(link)
		bed.As(author).RevokeAll(swept)
		bed.As(guest).Get(bed.Path(link)).Want(http.StatusForbidden, string(linkRevoked))
		bed.As(author).Get(bed.Path(forward)).Want(http.StatusForbidden, string(forwardRevoked))
		want = append(want, report(created, link), report(updated, link), report(revoked, link),
			report(created, forward), report(revokedAll, ""), report(revoked, forward))

		bed.Clock.Advance(step)
		require.NoError(t, bed.RelayOnSchedule())
		require.Equal(t, elapsed.Seconds(), oldestPending(t, bed))
	}
	require.Empty(t, bed.Events())

	layer.Heal()
	require.NoError(t, bed.RelayOnSchedule())
	assert.ElementsMatch(t, want, reports(t, bed))
	assert.Zero(t, oldestPending(t, bed))
	for _, event := range bed.Events() {
		assert.Less(t, event.At, sharing.TimeOf(bed.Clock.Now()), "an event says when it happened, not when it was sent")
	}

	published := len(bed.Events())
	bed.Settle()
	assert.Len(t, bed.Events(), published, "nothing is left to send")
}

func TestOneBadItemHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	mentioning := func(service faults.Service, id string) faults.Fault {
		return faults.When(func(c faults.Call) bool {
			return c.Service == service && c.Mentions(id) && c.Operation != "Query"
		}, faults.Reject)
	}
	for name, spoil := range map[string]func(share string) faults.Fault{
		"SNS fails its entry": func(id string) faults.Fault {
			return faults.FailEntries(func(event string) bool { return strings.Contains(event, id) })
		},
		"SNS refuses any batch that holds it": func(id string) faults.Fault { return mentioning(faults.SNS, id) },
		"DynamoDB refuses any call about it":  func(id string) faults.Fault { return mentioning(faults.DynamoDB, id) },
	} {
		for _, swept := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s/revoke-all %t", name, swept), func(t *testing.T) {
				t.Parallel()
				bed, layer := newFaultyBed(t)
				bed.PutMessage("message", inTeam(author))
				// More links than shards, so that some wait behind the bad one.
				links := bed.ImportLinks("message", teammate, 24)
				layer.Set(faults.When(faults.SNS.Takes, faults.Reject))
				var others []string
				if swept {
					bed.As(author).RevokeAll("message")
					others = append(others, report(revokedAll, ""))
				}
				for _, link := range links {
					if others = append(others, report(revoked, link)); !swept {
						bed.As(author).Revoke(link)
					}
				}
				bad, others := links[len(links)-1], others[:len(others)-1]

				layer.Set(spoil(bad))
				for minutes := 1; minutes <= 3; minutes++ {
					bed.Clock.Advance(time.Minute)
					require.NoError(t, bed.RelayOnSchedule())
				}
				assert.ElementsMatch(t, others, reports(t, bed))
				assert.Equal(t, (3 * time.Minute).Seconds(), oldestPending(t, bed))

				layer.Heal()
				bed.Settle()
				assert.ElementsMatch(t, append(others, report(revoked, bad)), reports(t, bed))
				assert.Zero(t, oldestPending(t, bed))
			})
		}
	}
}

// A metric of zero would silence the alarm just when the relay is blind.
func TestTheRelayReportsAnOutboxThatItCannotRead(t *testing.T) {
	t.Parallel()
	bed, layer := newFaultyBed(t)
	bed.PutMessage("message", inTeam(author))
	layer.Set(faults.When(faults.SNS.Takes, faults.Reject))
	link := bed.As(author).Link("message")

	layer.Set(faults.Reject)
	require.Error(t, bed.RelayOnSchedule())
	assert.NotContains(t, bed.Logs(), relay.AgeMetric)

	layer.Heal()
	require.NoError(t, bed.RelayOnSchedule())
	assert.Equal(t, []string{report(created, link)}, reports(t, bed))
}

func TestEventsWaitForALaggingOutboxIndex(t *testing.T) {
	t.Parallel()
	bed, replica := newLaggingBed(t)
	instance := newFaulty(bed)
	bed.PutMessage("message", inTeam(author))
	instance.Set(faults.When(faults.SNS.Takes, faults.Reject), replica.Lag)
	link := instance.As(author).Link("message")
	instance.As(author).RevokeAll("message")

	bed.Clock.Advance(time.Hour)
	bed.Settle()
	require.Empty(t, bed.Events(), "the index has heard of nothing yet")

	require.NoError(t, replica.CatchUp(t.Context()))
	bed.Settle()
	assert.ElementsMatch(t, []string{report(created, link), report(revokedAll, ""), report(revoked, link)}, reports(t, bed))

	published := len(bed.Events())
	bed.Settle()
	assert.Len(t, bed.Events(), published, "an index that still shows finished work causes no repeat")
}

// Clients fetch a message again whenever its time moves.
func TestARevocationMovesItsMessagesOnceWhileSNSIsDown(t *testing.T) {
	t.Parallel()
	bed, layer := newFaultyBed(t)
	bed.PutMessage("message", inTeam(author))
	bed.PutMessage("carrier", inTeam(author))
	shares := []string{bed.As(author).Link("message"), bed.As(author).Forward("message", "carrier")}
	times := func() (times []any) {
		for _, id := range []string{"message", "carrier"} {
			times = append(times, bed.Host().Get(testbed.MessagePath(id)).Want(http.StatusOK).Field("last_updated_at"))
		}
		return times
	}
	revokeEach := func() {
		for _, id := range shares {
			bed.Clock.Advance(time.Minute)
			bed.As(author).Revoke(id)
		}
	}

	layer.Set(faults.When(faults.SNS.Takes, faults.Reject))
	revokeEach()
	moved := times()
	require.Equal(t, []any{bed.Clock.In(0), bed.Clock.In(0)}, moved)
	revokeEach()
	require.NoError(t, bed.RelayOnSchedule())
	layer.Heal()
	bed.Settle()
	assert.Equal(t, moved, times())
	assert.Len(t, bed.EventsOf(sharing.ShareRevoked), len(shares))
}

func TestTheRelayGoesThroughALongOutbox(t *testing.T) {
	t.Parallel()
	bed, layer := newFaultyBed(t)
	bed.PutMessage("message", inTeam(author))
	bed.PutMessage("swept", inTeam(author))
	swept := bed.As(author).Link("swept")
	layer.Set(faults.When(faults.SNS.Takes, faults.Reject))
	bed.As(author).RevokeAll("swept")
	bed.Clock.Advance(time.Second)
	want := []string{report(created, swept), report(revokedAll, ""), report(revoked, swept)}
	for _, link := range bed.ImportLinks("message", teammate, 24) {
		bed.As(author).Revoke(link)
		want = append(want, report(revoked, link))
	}

	laterPages := func(c faults.Call) bool { return c.Mentions(`"IndexName":"outbox"`) && c.Mentions("ExclusiveStartKey") }
	layer.Set(faults.ShortPages(1), faults.When(laterPages, faults.Reject))
	require.Error(t, bed.RelayOnSchedule())
	assert.Subset(t, reports(t, bed), want[:3], "what came before the page that failed")

	layer.Set(faults.ShortPages(1))
	require.NoError(t, bed.RelayOnSchedule())
	assert.ElementsMatch(t, want, reports(t, bed))
}

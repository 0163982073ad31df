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
	"sharelinks/shared/settings"
)

// turnstile opens links with idempotency keys, through the bed's own instance and two that can go wrong.
type turnstile struct {
	*testbed.Bed
	t           *testing.T
	first, next faulty
	keepsViews  bool
}

// withEachRetention runs the test with records of views, and with only their markers.
func withEachRetention(t *testing.T, test func(turnstile)) {
	t.Parallel()
	for _, days := range []string{"90", "0"} {
		t.Run(days+" days", func(t *testing.T) {
			t.Parallel()
			retention := testbed.Setting(settings.ViewRetention, days)
			bed := testbed.New(t, retention, testbed.Unchecked())
			bed.PutMessage("message", withMedia(inTeam(author)))
			test(turnstile{bed, t, newFaulty(bed, retention), newFaulty(bed, retention), days != "0"})
		})
	}
}

// linkKind is a way in which a view is counted: with the first event, on the counter, or against a limit.
type linkKind struct{ limit, views int }

// linkKinds has two of the four when the tests are quick, and the other two under the other retention.
func (s turnstile) linkKinds() []linkKind {
	switch kinds := []linkKind{{0, 1}, {1, 0}, {0, 0}, {9, 1}}; {
	case *soak:
		return kinds
	case s.keepsViews:
		return kinds[:2]
	default:
		return kinds[2:]
	}
}

func (s turnstile) link(kind linkKind) string {
	link := s.As(author).Link("message", terms{maxViews: setTo(kind.limit)}.body())
	for range kind.views {
		openOnce(s.Instance, link)
	}
	return link
}

// try may be called from any goroutine.
func (s turnstile) try(instance *testbed.Instance, link, key string) *testbed.Reply {
	reply, err := instance.As(guest).Header("Idempotency-Key", key).Try(http.MethodPost, s.Path(link, "open"), nil)
	if !assert.NoError(s.t, err) {
		return &testbed.Reply{}
	}
	return reply
}

func (s turnstile) ticket(instance *testbed.Instance, link string) string {
	reply := s.try(instance, link, "key")
	assert.Equal(s.t, http.StatusOK, reply.Status, reply)
	return bodyOf(reply).Ticket
}

func (s turnstile) wantViews(link string, views int, what ...any) {
	s.t.Helper()
	assert.Equal(s.t, views, *bodyOf(s.As(author).Get(s.Path(link))).ViewCount, what...)
	if s.keepsViews {
		assert.Len(s.t, viewsOf(s.As(author), s.Instance, link), views, what...)
	}
}

// bindOnly leaves the key bound to a view that is not counted.
func (s turnstile) bindOnly(link string) {
	s.first.Set(dieAtFirstWrite()...)
	s.try(s.first.Instance, link, "key").Want(http.StatusServiceUnavailable)
	s.first.Heal()
}

// eachCall runs the test on a new link for each call to the table that the instance "first" makes in it. The test
// says by "at" what becomes of that call.
func (s turnstile) eachCall(kind linkKind, prepare func(link string), test func(link string, n int, at func(faults.Fault))) {
	for n, reached := 1, true; reached && !s.t.Failed(); n++ {
		var calls faults.Counter
		link := s.link(kind)
		prepare(link)
		test(link, n, func(fault faults.Fault) {
			s.first.Set(faults.When(faults.DynamoDB.Takes, calls.Count), faults.When(faults.DynamoDB.Takes, faults.At(n, fault)))
		})
		reached = calls.Calls() >= n
	}
}

// before does something just before a call is sent.
func before(meanwhile func()) faults.Fault {
	return func(call faults.Call, send faults.Send) (faults.Reply, error) {
		meanwhile()
		return send(call)
	}
}

func counts(call faults.Call) bool { return call.Writes() && call.Mentions("ADD #view_count") }

func TestManyTriesOfOneKeyCountOneView(t *testing.T) {
	withEachRetention(t, func(s turnstile) {
		for _, kind := range s.linkKinds() {
			link := s.link(kind)
			tickets := s.race(link, 8, 1)
			require.Len(s.t, tickets["0"], 8, kind)
			assert.Len(s.t, slices.Compact(tickets["0"]), 1, kind)
			s.wantViews(link, kind.views+1, kind)
		}
	})
}

func TestOfSeveralKeysOneGetsTheOnlyViewEveryTime(t *testing.T) {
	withEachRetention(t, func(s turnstile) {
		for range sized(3, 100) {
			link := s.link(linkKind{limit: 1})
			tickets := s.race(link, 3, 3)
			require.Len(s.t, tickets, 1)
			for _, won := range tickets {
				assert.Equal(s.t, []string{won[0], won[0], won[0]}, won)
			}
			s.wantViews(link, 1)
		}
	})
}

// race sends each key several times at once, loses some replies, and returns the tickets that each key got.
func (s turnstile) race(link string, tries, keys int) map[string][]string {
	instances, replies := []faulty{s.first, s.next}, make([]*testbed.Reply, tries*keys)
	for _, instance := range instances {
		instance.Set(faults.When(faults.Call.Writes, faults.Sometimes(*seed, 4, faults.LoseReply)))
	}
	var wait sync.WaitGroup
	for n := range replies {
		wait.Go(func() { replies[n] = s.try(instances[n%2].Instance, link, fmt.Sprint(n%keys)) })
	}
	wait.Wait()
	tickets := map[string][]string{}
	for n, reply := range replies {
		if key := fmt.Sprint(n % keys); answerOf(reply) != usedUp {
			tickets[key] = append(tickets[key], reply.Want(http.StatusOK).Text("ticket"))
		}
	}
	return tickets
}

// Only the retry's receipt stops it.
func TestAFirstTryThatIsOvertakenAtAnyCallCountsNothingMore(t *testing.T) {
	withEachRetention(t, func(s turnstile) {
		for _, kind := range s.linkKinds() {
			s.eachCall(kind, func(string) {}, func(link string, n int, at func(faults.Fault)) {
				var overtaking string
				at(before(func() { overtaking = s.ticket(s.Instance, link) }))
				if ticket := s.ticket(s.first.Instance, link); overtaking != "" {
					assert.Equal(s.t, overtaking, ticket)
				}
				s.wantViews(link, kind.views+1, "%+v, call %d", kind, n)
			})
		}
	})
}

// The first try leaves no receipt, so only the count that the retry saw stops it.
func TestARetryThatTheFirstTryOvertakesAtAnyCallCountsNothingMore(t *testing.T) {
	withEachRetention(t, func(s turnstile) {
		for _, kind := range s.linkKinds() {
			var finishFirst func() string
			s.eachCall(kind, func(link string) { finishFirst = s.pauseBeforeCounting(link) }, func(link string, n int, at func(faults.Fault)) {
				at(before(func() { finishFirst() }))
				assert.Equal(s.t, s.ticket(s.first.Instance, link), finishFirst())
				s.wantViews(link, kind.views+1, "%+v, call %d", kind, n)
			})
		}
	})
}

// pauseBeforeCounting begins a try, and returns what lets it finish.
func (s turnstile) pauseBeforeCounting(link string) (finish func() (ticket string)) {
	paused, resume, done := make(chan struct{}), make(chan struct{}), make(chan string)
	s.next.Set(faults.When(counts, faults.At(1, before(func() { close(paused); <-resume }))))
	go func() { done <- s.ticket(s.next.Instance, link) }()
	select {
	case <-paused:
	case <-done:
		s.t.Fatal("the try counted nothing")
	}
	return sync.OnceValue(func() string { close(resume); return <-done })
}

func TestAWriteOfAFailedTryThatLandsLateCountsNothingMore(t *testing.T) {
	withEachRetention(t, func(s turnstile) {
		for _, kind := range s.linkKinds() {
			s.eachCall(kind, func(string) {}, func(link string, n int, at func(faults.Fault)) {
				var late faults.Straggler
				var held faults.Counter
				at(func(call faults.Call, send faults.Send) (faults.Reply, error) {
					return held.Count(call, func(call faults.Call) (faults.Reply, error) { return late.Hold(call, send) })
				})
				s.try(s.first.Instance, link, "key")
				s.Clock.Advance(20 * time.Second)
				ticket := s.ticket(s.Instance, link)
				if held.Calls() > 0 {
					_, err := late.Land()
					require.NoError(s.t, err)
				}
				assert.Equal(s.t, ticket, s.ticket(s.Instance, link))
				s.wantViews(link, kind.views+1, "%+v, call %d", kind, n)
			})
		}
	})
}

func TestATryThatIsKilledCountsOnceWhoeverMovesItsView(t *testing.T) {
	withEachRetention(t, func(s turnstile) {
		for _, kind := range s.linkKinds() {
			for n := 1; n <= 5; n++ { // a first view has the most writes
				link, others := s.link(kind), kind.views
				s.first.Set(faults.When(faults.Call.Writes, faults.CutOffAfter(n)), faults.When(faults.SNS.Takes, faults.Reject))
				s.try(s.first.Instance, link, "key")
				s.Clock.Advance(5 * time.Minute)
				if kind.views == 0 {
					require.NoError(s.t, s.RelayOnSchedule())
				} else {
					openOnce(s.Instance, link)
					others++
				}
				ticket := s.ticket(s.Instance, link)
				s.Anonymous().Get(s.Path(link) + "?ticket=" + ticket).Want(http.StatusOK)
				s.wantViews(link, others+1, "%+v, write %d", kind, n)
			}
		}
	})
}

func TestAKeyThatWasBoundButNotCountedDoesNotPassAUsedUpLink(t *testing.T) {
	withEachRetention(t, func(s turnstile) {
		link := s.link(linkKind{limit: 1})
		s.bindOnly(link)
		openOnce(s.Instance, link)
		s.try(s.Instance, link, "key").Want(http.StatusForbidden, string(usedUp))
		s.wantViews(link, 1)
	})
}

func TestAViewThatIsCountedHoursAfterItsFirstTryIsANewOne(t *testing.T) {
	withEachRetention(t, func(s turnstile) {
		link := s.link(linkKind{limit: 1})
		s.bindOnly(link)
		s.Clock.Advance(12*time.Hour - time.Second)
		pass := bodyOf(s.try(s.Instance, link, "key").Want(http.StatusOK))
		assert.Equal(s.t, s.Clock.In(12*time.Hour), pass.Expires)
		s.Clock.Advance(time.Hour)
		assert.Equal(s.t, pass.Ticket, s.ticket(s.Instance, link))
		s.wantViews(link, 1)
	})
}

func TestTwoRetriesCountOnceAsTheirViewGivesWayToANewOne(t *testing.T) {
	withEachRetention(t, func(s turnstile) {
		kind := linkKind{views: 1}
		for _, retries := range []struct{ slow, overtaking time.Duration }{{119 * time.Second, 2 * time.Second}, {2 * time.Minute, 0}} {
			s.eachCall(kind, s.bindOnly, func(link string, n int, at func(faults.Fault)) {
				s.Clock.Advance(retries.slow)
				at(before(func() { s.Clock.Advance(retries.overtaking); s.ticket(s.Instance, link) }))
				assert.Equal(s.t, s.ticket(s.first.Instance, link), s.ticket(s.Instance, link))
				s.wantViews(link, 2, "%+v, call %d", retries, n)
			})
		}

		// The new view is about to be bound when the old one is tried again, and that try counts first.
		link := s.link(kind)
		s.bindOnly(link)
		s.Clock.Advance(2 * time.Minute)
		var finishRetry func() string
		s.first.Set(faults.When(faults.Call.Writes, faults.At(2, before(func() {
			s.Clock.Advance(-time.Second) // another instance's clock
			finishRetry = s.pauseBeforeCounting(link)
			s.Clock.Advance(time.Second)
		}))), faults.When(counts, before(func() { finishRetry() })))
		assert.Equal(s.t, s.ticket(s.first.Instance, link), finishRetry())
		s.wantViews(link, 2)
	})
}

func TestAKeyWorksWhileRecordsCannotBeWrittenAndOnceTheyCan(t *testing.T) {
	withEachRetention(t, func(s turnstile) {
		const bound = 50
		link := s.link(linkKind{limit: 1000, views: 1})
		s.first.Set(faults.When(func(call faults.Call) bool {
			return toViews(call) || call.Mentions("idempotency/view/") && call.Writes()
		}, faults.Reject))
		assert.Equal(s.t, s.ticket(s.first.Instance, link), s.ticket(s.first.Instance, link))
		for n := range bound - 1 {
			s.try(s.first.Instance, link, fmt.Sprint(n)).Want(http.StatusOK)
		}
		s.next.Set(dieAtFirstWrite()...)
		s.try(s.next.Instance, link, "waiting").Want(http.StatusServiceUnavailable)

		s.Clock.Advance(30 * time.Second)
		s.try(s.Instance, link, "waiting").Want(http.StatusOK)
		s.wantViews(link, 1+bound+1)
	})
}

package guarantees

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
)

// errand is a request that races an erasure, with the answer that it must get afterwards.
type errand struct {
	name, caller, method, path string
	body                       any
	after                      answer // any answer but granted, if empty
}

func (d departure) errands(bed *testbed.Bed, ticket string, n int64) []errand {
	const get, put, post = http.MethodGet, http.MethodPut, http.MethodPost
	fresh := fmt.Sprint(d.theirMessage, "-", n)
	joining := JSON{"changes": []JSON{{"user_id": d.user, "type": "channel", "id": fresh, "member": true}}}
	naming := terms{}.creating(d.othersMessage, "")
	maps.Copy(naming, testbed.Only("user", d.user))
	return []errand{
		{"read their link", guest, get, bed.Path(d.theirLink), nil, noSuchShare},
		{"open their link", guest, post, bed.Path(d.theirLink, "open"), nil, noSuchShare},
		{"read their message", guest, get, bed.Path(d.ofTheirMessage), nil, noSuchMessage},
		{"open as them", d.user, post, bed.Path(d.naming, "open"), nil, denied},
		{"read by their ticket", anonymous, get, bed.Path(d.naming) + "?ticket=" + ticket, nil, denied},
		{"report by their ticket", anonymous, post, bed.Path(d.naming, "progress") + "?ticket=" + ticket, JSON{"heard_ms": n}, denied},
		{"update as them", d.user, put, bed.Path(d.theirLink, "access"), terms{maxViews: setTo(1000)}.body(), ""},
		{"read by the tool as them", d.user, post, mcpPath, toolCall("read_share", JSON{"link": d.naming}), denied},
		{"create as them", d.user, post, bed.Path(), terms{}.creating(d.othersMessage, ""), forbidden},
		{"share their message", teammate, post, bed.Path(), terms{}.creating(d.theirMessage, ""), noSuchMessage},
		{"push their message", host, put, testbed.MessagePath(fresh), inTeam(d.user), noSuchMessage},

		{"push their membership", host, post, "/directory/memberships", joining, granted},
		{"create for them", teammate, post, bed.Path(), naming, granted},
		{"update for them", teammate, put, bed.Path(d.naming, "access"), testbed.Only("user", d.user, guest, fresh), granted},
		{"patch beside them", teammate, http.MethodPatch, bed.Path(d.naming, "access"), amendment{add: []party{{"user", fresh}}}.body(), granted},
		{"patch for them", teammate, http.MethodPatch, bed.Path(d.naming, "access"), amendment{add: []party{{"user", d.user}}}.body(), granted},
		{"open beside them", guest, post, bed.Path(d.naming, "open"), nil, granted},
		{"read as an outsider", outsider, get, bed.Path(d.naming), nil, denied},
	}
}

// Clients go on from before the DELETE until after user.erased, while two relays run side by side.
func TestRacesWithAnErasure(t *testing.T) {
	t.Parallel()
	for round := range sized[uint64](2, 40) {
		t.Run(fmt.Sprint(round), func(t *testing.T) { raceAnErasure(t, *seed<<32+round) })
	}
}

func raceAnErasure(t *testing.T, seed uint64) {
	bed := testbed.New(t, testbed.Unchecked())
	d := newDeparture(bed)
	ticket := bed.As(d.user).Post(bed.Path(d.naming, "open"), nil).Want(http.StatusOK).Text("ticket")
	instances := []faulty{newFaulty(bed), newFaulty(bed)}
	for n, instance := range instances {
		instance.Set(neverEarly(t, bed, d.user), faults.When(toAWS, faults.Sometimes(2*seed+uint64(n), 40, faults.LoseReply, faults.Throttle)))
	}

	var erased atomic.Bool
	var serial atomic.Int64
	send := func(instance faulty, e errand) {
		after := erased.Load()
		reply, err := clientOf(instance.Instance, e.caller).Try(e.method, e.path, e.body)
		switch {
		case !assert.NoError(t, err):
		case e.after == granted, after && e.after != "", e.caller == outsider:
			assert.Equal(t, e.after, answerOf(unwrapped(reply)), "%s, after the erasure: %t", e.name, after)
		case after:
			assert.NotEqual(t, granted, answerOf(reply), e.name)
		}
	}
	// crowd has each client make every request once, and does something else when a few have been answered.
	crowd := func(phase uint64, meanwhile ...func()) {
		var all sync.WaitGroup
		answered := make(chan struct{}, racers*len(d.errands(bed, ticket, 0)))
		for n := range uint64(racers) {
			all.Go(func() {
				errands := d.errands(bed, ticket, serial.Add(1))
				for _, i := range rand.New(rand.NewPCG(seed, phase*racers+n)).Perm(len(errands)) {
					send(instances[n%2], errands[i])
					answered <- struct{}{}
				}
			})
		}
		for range 4 * racers {
			<-answered
		}
		for _, act := range meanwhile {
			all.Go(act)
		}
		all.Wait()
	}
	relay := func(n int) func() { return func() { assert.NoError(t, instances[n].RelayOnSchedule()) } }

	crowd(0, relay(1), func() {
		reply, err := instances[0].Host().Try(http.MethodDelete, "/directory/users/"+d.user, nil)
		erased.Store(assert.NoError(t, err) && assert.Equal(t, http.StatusAccepted, reply.Status))
		relay(0)()
	})
	require.Empty(t, erasuresOf(t, bed, d.user))
	bed.Clock.Advance(2 * time.Minute) // between requests, since none can last so long
	crowd(1, relay(0), relay(1))
	relay(0)() // a run may have given way to the other, and that one to a client

	assert.Len(t, erasuresOf(t, bed, d.user), 1)
	assert.Equal(t, tombstoneOf(d.user), itemsNaming(t, bed, d.user))
}

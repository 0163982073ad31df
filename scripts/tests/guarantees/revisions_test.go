package guarantees

import (
	"cmp"
	"encoding/json"
	"math/rand/v2"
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

// told is what an event says of its share.
type told struct{ kind, sharer, access, ends string }

func (s share) event(kind string) told { return told{kind, s.sharer, s.accessType(), stamp(s.ends)} }

// toldOf gives a share's events in the order of their revisions, no two of which may be the same.
func toldOf(t *testing.T, events []sharing.Event, id string) (ordered []told) {
	t.Helper()
	events = slices.DeleteFunc(slices.Clone(events), func(e sharing.Event) bool { return string(e.ShareID) != id })
	slices.SortFunc(events, func(a, b sharing.Event) int { return cmp.Compare(a.Revision, b.Revision) })
	for i, event := range events {
		require.True(t, i == 0 || event.Revision > events[i-1].Revision, "two events with one revision: %+v", events)
		var sent struct {
			Sharer string `json:"created_by"`
			Access string `json:"access_type"`
			Ends   string `json:"end_access_at"`
		}
		encoded, err := json.Marshal(event)
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(encoded, &sent))
		ordered = append(ordered, told{string(event.Type), sent.Sharer, sent.Access, sent.Ends})
	}
	return ordered
}

// A link is made, updated, viewed, updated and revoked, with SNS down for each subset of those steps.
func TestALateEventTellsOfItsShareAsItWas(t *testing.T) {
	t.Parallel()
	bed, layer := newFaultyBed(t, testbed.Unchecked())
	bed.PutMessage("message", inTeam(author))
	bed.Join(team, teammate)
	in := func(days int) patch[time.Time] { return setTo(bed.Clock.Now().AddDate(0, 0, days)) }
	changes, random := map[string][]told{}, rand.New(rand.NewPCG(*seed, 0))
	for stuck := range 1 << 5 {
		link, id := share{sharer: teammate}, ""
		var made []told
		step := func(kind string, send func()) {
			if layer.Heal(); stuck>>len(made)&1 == 1 {
				layer.Set(faults.When(faults.SNS.Takes, faults.Reject))
			}
			bed.Clock.Advance(time.Second)
			send()
			made = append(made, link.event(kind))
		}
		update := func(asked terms) {
			link.change(asked)
			step(updated, func() { bed.As(teammate).Put(bed.Path(id, "access"), asked.body()).Want(http.StatusOK) })
		}
		first := terms{ends: oneOf(random, in(1), patch[time.Time]{})}
		link.change(first)
		step(created, func() {
			id = bed.As(teammate).Post(bed.Path(), first.creating("message", "")).Want(http.StatusCreated).Text("_id")
		})
		update(terms{audience: audience{{"user", guest}}, ends: in(2)})
		step(firstViewed, func() { bed.As(guest).Post(bed.Path(id, "open"), nil).Want(http.StatusOK) })
		update(terms{ends: oneOf(random, setTo(time.Time{}), in(3))})
		step(revoked, []func(){
			func() { bed.As(author).Revoke(id) }, func() { bed.As(author).RevokeAll("message") }, func() { bed.Host().RevokeLinksOf(teammate) },
		}[stuck%3])
		changes[id] = made
	}
	layer.Heal()
	bed.Clock.Advance(2 * time.Minute)
	bed.Settle()

	events := distinctEvents(t, bed)
	for id, want := range changes {
		got := toldOf(t, events, id)
		if len(got) < len(want) { // the second update may replace the first one's event
			want = slices.Delete(want, 1, 2)
		}
		assert.Equal(t, want, got)
	}
}

func TestAForwardsLateEventsAreInOrder(t *testing.T) {
	t.Parallel()
	bed, layer := newFaultyBed(t)
	bed.PutMessage("message", inTeam(author))
	bed.PutMessage("carrier", inTeam(teammate))
	bed.Join(team, teammate, guest)
	layer.Set(faults.When(faults.SNS.Takes, faults.Reject))
	forward := share{forward: true, sharer: teammate, ends: bed.Clock.Now().AddDate(0, 0, 1)}
	id := bed.As(teammate).Forward("message", "carrier", JSON{"end_access_at": stamp(forward.ends)})
	bed.As(guest).Post(bed.Path(id, "open"), nil).Want(http.StatusOK)
	bed.As(author).RevokeAll("message")
	layer.Heal()
	bed.Clock.Advance(2 * time.Minute)
	bed.Settle()
	assert.Equal(t, []told{forward.event(created), forward.event(firstViewed), forward.event(revoked)}, toldOf(t, distinctEvents(t, bed), id))
}

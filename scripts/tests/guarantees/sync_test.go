package guarantees

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/internal/importer"
	"sharelinks/scripts/internal/localtest"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

func TestOneSyncOfEachKindMendsLostPushesWhilePushesGoOn(t *testing.T) {
	t.Parallel()
	for round := range sized[uint64](2, 20) {
		versioned := round%2 == 0
		t.Run(fmt.Sprint(round, " versioned=", versioned), func(t *testing.T) {
			t.Parallel()
			h := newLossyHost(t, rand.New(rand.NewPCG(*seed, round)), versioned)
			for range 300 {
				h.change(h.random.IntN(3) == 0)
			}
			require.NotEmpty(t, h.wrongAnswers(), "the lost pushes must show")
			h.bed.Clock.Advance(31 * time.Second)
			job, messages, memberships := h.snapshot()

			// Pushes go on beside the syncs, and one lands just before each of their calls to the table.
			syncing, done := newFaulty(h.bed), make(chan struct{})
			syncing.Set(func(call faults.Call, send faults.Send) (faults.Reply, error) {
				h.change(false)
				return send(call)
			})
			var pushes sync.WaitGroup
			pushes.Go(func() {
				for n := 0; n < 20 && !isClosed(done); n++ {
					h.change(false)
				}
			})
			ofMessages := localtest.Sync(t, syncing.Instance, importer.Messages, job, messages)
			ofMemberships := localtest.Sync(t, syncing.Instance, importer.Memberships, job, memberships)
			close(done)
			pushes.Wait()
			t.Logf("messages: %v; memberships: %v", ofMessages.Counts, ofMemberships.Counts)
			assert.Empty(t, h.wrongAnswers())

			h.bed.Clock.Advance(31 * time.Second)
			job, messages, memberships = h.snapshot()
			job.DryRun, job.OnDifference = true, func(d importer.Difference) { t.Errorf("still differs: %+v", d) }
			localtest.Sync(t, h.bed.Instance, importer.Memberships, job, memberships)
			localtest.Sync(t, h.bed.Instance, importer.Messages, job, messages)
		})
	}
}

func isClosed(done chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

// lossyHost changes the model, and pushes each change unless it is to be lost.
type lossyHost struct {
	world
	t         *testing.T
	bed       *testbed.Bed
	random    *rand.Rand
	versioned bool

	mutex    sync.Mutex
	users    []string
	places   []party
	ids      []string
	texts    map[string]string
	changes  int
	versions map[any]int // by message id or membership
}

func newLossyHost(t *testing.T, random *rand.Rand, versioned bool) *lossyHost {
	h := &lossyHost{
		world: world{messages: map[string]*message{}, members: map[membership]bool{}},
		t:     t, bed: testbed.New(t, testbed.Unchecked()), random: random, versioned: versioned,
		texts: map[string]string{}, versions: map[any]int{},
	}
	for n := range 10 {
		h.users = append(h.users, fmt.Sprint("user-", n))
		h.places = append(h.places, party{[]string{"channel", "channel", "workspace"}[n%3], fmt.Sprint("place-", n)})
	}
	for range 40 {
		h.editMessage(h.newMessage(), false)
	}
	for i, id := range h.ids {
		r := &record{share: share{sharer: h.messages[id].author, author: h.messages[id].author}, message: id}
		switch i % 4 {
		case 0:
			r.forward, r.carrier = true, h.ids[i+1]
			r.sharer = h.messages[r.carrier].author
			h.setMember(membership{r.sharer, party{"channel", h.messages[id].channels[0]}}, true, false)
		case 1, 2:
			r.audience = audience{pick(random, h.places)}
		}
		r.id = h.bed.As(r.sharer).Post(h.bed.Path(), terms{audience: r.audience}.creating(id, r.carrier)).Want(http.StatusCreated).Text("_id")
		h.shares = append(h.shares, r)
	}
	h.policies = map[string]policy{workspace: {publicLinks: "allowed", forwards: "same_workspace"}}
	h.bed.PutPolicy(workspace, h.policies[workspace].body())
	return h
}

func pick[T any](random *rand.Rand, choices []T) T { return choices[random.IntN(len(choices))] }

func (h *lossyHost) newMessage() string {
	id := fmt.Sprint("message-", len(h.ids))
	h.ids, h.messages[id] = append(h.ids, id), &message{author: pick(h.random, h.users)}
	return id
}

// change is safe in any goroutine, so it only reports a failure.
func (h *lossyHost) change(lost bool) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.bed.Clock.Advance(time.Duration(h.random.IntN(200)) * time.Millisecond)
	switch id, choice := pick(h.random, h.ids), h.random.IntN(60); {
	case choice < 40:
		changed := membership{pick(h.random, h.users), pick(h.random, h.places)}
		h.setMember(changed, !h.members[changed], lost)
	case choice == 40:
		h.editMessage(h.newMessage(), lost)
	case h.messages[id].erased:
	case choice == 41:
		h.messages[id].erased = true
		h.push(lost, http.MethodDelete, testbed.MessagePath(id), nil)
	default:
		h.messages[id].deleted = choice < 45
		h.messages[id].shareableBy = oneOf(h.random, "", "", "readers", "author", "nobody")
		h.messages[id].workspaces = oneOf(h.random, nil, []string{workspace}, []string{"south"}, []string{workspace, "south"})
		h.editMessage(id, lost)
	}
}

func (h *lossyHost) setMember(changed membership, member, lost bool) {
	h.changes++
	h.members[changed], h.versions[changed] = member, h.changes
	h.push(lost, http.MethodPost, "/directory/memberships", JSON{"changes": []JSON{h.membershipRow(changed)}})
}

func (h *lossyHost) editMessage(id string, lost bool) {
	h.changes++
	h.messages[id].channels = []string{h.places[3*h.random.IntN(4)].id}
	h.texts[id], h.versions[id] = fmt.Sprint("edit ", h.changes), h.changes
	h.push(lost, http.MethodPut, testbed.MessagePath(id), h.messageRow(id))
}

func (h *lossyHost) push(lost bool, method, path string, body any) {
	if lost {
		return
	}
	if reply, err := h.bed.Host().Try(method, path, body); assert.NoError(h.t, err) {
		assert.Less(h.t, reply.Status, http.StatusBadRequest, reply)
	}
}

func (h *lossyHost) withVersion(row JSON, of any) JSON {
	if h.versioned {
		row["version"] = h.versions[of]
	}
	return row
}

func (h *lossyHost) membershipRow(m membership) JSON {
	return h.withVersion(h.world.membershipRow(m), m)
}

func (h *lossyHost) messageRow(id string) JSON {
	row := h.world.messageRow(id)
	row["text"] = h.texts[id]
	return h.withVersion(row, id)
}

func (w *world) membershipRow(m membership) JSON {
	return JSON{"user_id": m.user, "type": m.place.kind, "id": m.place.id, "member": w.members[m]}
}

func (w *world) messageRow(id string) JSON {
	row := w.messages[id].fields()
	if row["message_id"] = id; w.messages[id].deleted {
		row["status"] = "deleted"
	}
	return row
}

// snapshotOf lists what a host's database would: no erased message, and nobody who has left.
func snapshotOf(t testbed.T, w *world, messageRow func(string) JSON, membershipRow func(membership) JSON) (messages, memberships []string) {
	encoded := func(row JSON) string {
		text, err := json.Marshal(row)
		require.NoError(t, err)
		return string(text)
	}
	for _, id := range slices.Sorted(maps.Keys(w.messages)) {
		if !w.messages[id].erased {
			messages = append(messages, encoded(messageRow(id)))
		}
	}
	for m, member := range w.members {
		if member {
			memberships = append(memberships, encoded(membershipRow(m)))
		}
	}
	slices.Sort(memberships)
	return messages, memberships
}

func (h *lossyHost) snapshot() (job importer.Sync, messages, memberships []string) {
	messages, memberships = snapshotOf(h.t, &h.world, h.messageRow, h.membershipRow)
	return importer.Sync{AsOf: sharing.TimeOf(h.bed.Clock.Now()), Add: true, Force: true}, messages, memberships
}

// wrongAnswers has every user preview and read every share, and the host read every message.
func (h *lossyHost) wrongAnswers() (wrong []string) {
	for _, user := range h.users {
		got := previewsIn(h.bed.As(user).Post(h.bed.Path("previews"), previewsBody(h.shares)).Want(http.StatusOK))
		if want := h.previewsFor(user, h.shares); !slices.Equal(want, got) {
			wrong = append(wrong, fmt.Sprintf("%s previewing: %v, and not %v", user, got, want))
		}
	}
	for _, r := range h.shares {
		for _, user := range h.users {
			reply := h.bed.As(user).Get("/v3" + h.bed.Path(r.id))
			got, want := fmt.Sprint(answerOf(reply)), fmt.Sprint(r.read(h.visit(r, user))[0])
			if got == want && answerOf(reply) == granted {
				got = fmt.Sprint(reply.Field("shared_message.text_models.0.value"), reply.Field("has_channel_access"))
				want = fmt.Sprint(h.texts[r.message], h.reads(user, r.message))
			}
			if got != want {
				wrong = append(wrong, fmt.Sprintf("%s reading a share of %s: %s, and not %s", user, r.message, got, want))
			}
		}
	}
	for _, id := range h.ids {
		reply := h.bed.Host().Get(testbed.MessagePath(id))
		isActive := reply.Status == http.StatusOK && reply.Field("status") == "active"
		limit := cmp.Or(reply.Field("shareable_by"), any("readers"))
		if isActive == h.gone(id) || isActive && (reply.Field("text") != h.texts[id] || limit != cmp.Or(h.messages[id].shareableBy, "readers")) {
			wrong = append(wrong, reply.String())
		}
	}
	return wrong
}

// The push lands after the sync has read the item, so only the write's condition can see it.
func TestASyncNeverUndoesAPushThatOvertakesIt(t *testing.T) {
	t.Parallel()
	joins := `{"user_id": "guest", "type": "channel", "id": "team", "member": true}`
	edit := `{"message_id": "memo", "creator_id": "author", "channel_ids": ["team"], "text": "From the snapshot"}`
	for name, c := range map[string]struct {
		kind     importer.Kind
		snapshot []string
		before   func(*testbed.Bed)
		push     func(*testbed.Bed)
		want     answer
	}{
		"a leave, against a join that was lost": {
			importer.Memberships, []string{joins}, func(*testbed.Bed) {}, func(b *testbed.Bed) { b.Leave(team, guest) }, denied,
		},
		"a repeated leave, against a join that was lost": {
			importer.Memberships, []string{joins}, func(b *testbed.Bed) { b.Leave(team, guest) }, func(b *testbed.Bed) { b.Leave(team, guest) }, denied,
		},
		"a join, against a leave that was lost": {
			importer.Memberships, nil, func(b *testbed.Bed) { b.Join(team, guest) }, func(b *testbed.Bed) { b.Join(team, guest) }, granted,
		},
		"a deletion, against an edit": {
			importer.Messages, []string{edit}, func(b *testbed.Bed) { b.Join(team, guest) },
			func(b *testbed.Bed) { b.PutMessage("memo", inTeam(author), JSON{"status": "deleted"}) }, noSuchMessage,
		},
		"an erasure, against an edit": {
			importer.Messages, []string{edit}, func(b *testbed.Bed) { b.Join(team, guest) }, func(b *testbed.Bed) { b.DeleteMessage("memo") }, noSuchMessage,
		},
		"an edit, against a deletion": {
			importer.Messages, nil, func(b *testbed.Bed) { b.Join(team, guest) }, func(b *testbed.Bed) { b.PutMessage("memo", inTeam(author)) }, granted,
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			bed := testbed.New(t)
			bed.PutMessage("memo", inTeam(author))
			link := bed.As(author).Link("memo", testbed.Only("channel", team))
			c.before(bed)
			bed.Clock.Advance(time.Minute)

			syncing, overtakes := newFaulty(bed), 0
			syncing.Set(faults.When(faults.Call.Writes, faults.At(1, func(call faults.Call, send faults.Send) (faults.Reply, error) {
				overtakes++
				c.push(bed)
				return send(call)
			})))
			localtest.Sync(t, syncing.Instance, c.kind, importer.Sync{AsOf: sharing.TimeOf(bed.Clock.Now()), Force: true}, c.snapshot)
			assert.Equal(t, 1, overtakes)
			assert.Equal(t, c.want, answerOf(bed.As(guest).Get(bed.Path(link))))
		})
	}
}

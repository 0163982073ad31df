package guarantees

import (
	"encoding/json"
	"fmt"
	"net/http"
	"path"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

// source answers MESSAGE_URL in a race. Any message that is not a round's own is a carrier.
type source struct{ originals sync.Map }

// original is a round's message as the host has it. Its deletion moves no date.
type original struct {
	text    string
	edits   register
	limits  sync.Map // the shareable_by of each edit that has one
	deleted atomic.Bool
}

func (s *source) add(id string, long bool) *original {
	message := &original{text: "Hello"}
	if long {
		message.text = longText()
	}
	s.originals.Store(id, message)
	return message
}

func (s *source) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	fields := carrierFields(path.Base(r.URL.Path))
	if message, found := s.originals.Load(path.Base(r.URL.Path)); found {
		fields = message.(*original).fields()
		fields["isDeleted"] = message.(*original).deleted.Load()
	}
	_ = json.NewEncoder(w).Encode(fields)
}

// elsewhere ends the id of a carrier that is not in the message's workspace.
const elsewhere = "-elsewhere"

func carrierFields(id string) JSON {
	fields := inTeam(teammate)
	if fields["workspace_ids"] = []string{workspace}; strings.HasSuffix(id, elsewhere) {
		fields["workspace_ids"] = []string{"south"}
	}
	return fields
}

// newForward stores a carrier, for a forward that is yet to be made.
func (r *round) newForward(outside bool) *racedShare {
	forward := &racedShare{carrier: fmt.Sprintf("carrier-%d-%d", r.rounds, r.tick()), sharer: teammate, outside: outside}
	if outside {
		forward.carrier += elsewhere
	}
	if reply, err := r.bed.Host().Try(http.MethodPut, testbed.MessagePath(forward.carrier), carrierFields(forward.carrier)); assert.NoError(r.t, err) {
		assert.Equal(r.t, http.StatusOK, reply.Status, reply)
	}
	return forward
}

func (o *original) limitAt(edit int64) string {
	if limit, found := o.limits.Load(edit); found {
		return limit.(string)
	}
	return "readers"
}

func (o *original) limitsSince(edit int64) (limits []string) {
	for ; edit <= o.edits.begun.Load(); edit++ {
		limits = append(limits, o.limitAt(edit))
	}
	return slices.Compact(limits)
}

func (o *original) fields() JSON {
	edit, fields := o.edits.begun.Load(), inTeam(author)
	fields["workspace_ids"], fields["text"], fields["duration_ms"] = []string{workspace}, o.text, edit
	fields["shareable_by"] = o.limitAt(edit)
	fields["last_updated_at"] = testbed.Epoch.Add(time.Duration(edit-1000) * time.Second)
	return fields
}

// fetch has the author make a link, for which the host is asked.
func (c racer) fetch() answer {
	c.mustAsk = true
	link := &racedShare{sharer: author}
	got := c.create(link, terms{audience: audience{{"channel", team}}})
	c.tally.count("fetch", got)
	return got
}

// edit changes the message at the host. It gets here by a push or by a fetch, and no later read is older.
func (c racer) edit(target *racedShare, visitor string) {
	c.original.edits.Lock()
	defer c.original.edits.Unlock()
	if !c.original.deleted.Load() {
		c.sendEdit()
		c.read(target, visitor)
	}
}

// limitAWhile is an edit that sets shareable_by, and one that lifts it.
func (c racer) limitAWhile(target *racedShare, visitor string) {
	c.original.edits.Lock()
	defer c.original.edits.Unlock()
	if c.original.deleted.Load() {
		return
	}
	c.closeAndRestore(func(closing bool) {
		if closing {
			c.original.limits.Store(c.original.edits.begun.Load()+1, oneOf(c.random, "author", "nobody"))
		}
		c.sendEdit()
	}, target, visitor)
}

func (c racer) sendEdit() {
	edits := &c.original.edits
	edits.begun.Add(1)
	if c.random.IntN(2) == 0 {
		c.fetch()
	} else {
		c.onlyIfHere = true
		e := c.send("edit", host, http.MethodPut, testbed.MessagePath(c.message), c.original.fields())
		c.add(nil, e.start, "edit: "+string(e.got), func(_ *racedShare, s *state) bool {
			return refusals(map[answer]bool{"PRECONDITION_FAILED": s.erased}).allow(e.got)
		})
	}
	edits.confirmed.Add(1)
}

// deleteAtHost pushes nothing. The links must be closed by the time that a fetch has heard of it.
func (c racer) deleteAtHost(target *racedShare, visitor string) {
	c.original.edits.Lock()
	defer c.original.edits.Unlock()
	start := c.tick()
	c.original.deleted.Store(true)
	got := c.fetch()
	c.add(nil, start, "delete at the host, and fetch", func(_ *racedShare, s *state) bool {
		s.messageGone = true
		return got == noSuchMessage
	})
	c.read(target, visitor)
}

// auditParts finds no content but that of the message as it is stored.
func (r *round) auditParts() {
	reply := r.bed.Host().Get(testbed.MessagePath(r.message))
	want := 0
	if reply.Status == http.StatusOK && len(reply.Body) > longTextBytes {
		want = 1
	}
	assert.Equal(r.t, want, partsOf(r.t, r.bed, r.message), "the content parts of %s", r.message)
}

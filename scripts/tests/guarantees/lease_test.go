package guarantees

import (
	"cmp"
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
)

// closing is a write that an instance may have on lease, with what it makes the author's share answer.
type closing struct {
	want    answer
	forward bool
	write   func(*testbed.Instance) *testbed.Reply
}

func tightening(field, value string) func(*testbed.Instance) *testbed.Reply {
	return func(i *testbed.Instance) *testbed.Reply {
		return i.Host().Put(testbed.PolicyPath(workspace), JSON{field: value, "version": 1})
	}
}

var closings = map[string]closing{
	"a suspension": {linkSuspended, false, func(i *testbed.Instance) *testbed.Reply {
		return i.PutUser(author, JSON{"status": "suspended", "version": 1})
	}},
	"public links off":          {linkBlocked, false, tightening("public_links", "off")},
	"forwards off":              {linkBlocked, true, tightening("forwards", "off")},
	"forwards in one workspace": {linkBlocked, true, tightening("forwards", "same_workspace")},
	"a user's revoke-all": {linkRevoked, false, func(i *testbed.Instance) *testbed.Reply {
		return i.Host().Put(i.Path("revoke-access"), JSON{"created_by": author})
	}},
}

// newBed also returns a read of a share that the write closes.
func (c closing) newBed(t *testing.T) (bed *testbed.Bed, read func(*testbed.Instance) answer) {
	bed, id := newLeaseBed(t)
	reader := anonymous
	if c.forward {
		bed.PutMessage("carrier", inTeam(author))
		id, reader = bed.As(author).Forward("message", "carrier"), author
	}
	return bed, func(i *testbed.Instance) answer { return answerOf(i.As(reader).Get(bed.Path(id))) }
}

func newLeaseBed(t *testing.T) (bed *testbed.Bed, link string) {
	bed = testbed.New(t)
	bed.PutMessage("message", inTeam(author), JSON{"workspace_ids": []string{workspace}})
	return bed, bed.As(author).Link("message")
}

// The bed's clock stands still, so here it is the monotonic one that ends the lease.
func TestAWriteAndItsRetryWaitOutTheLeases(t *testing.T) {
	t.Parallel()
	for name, c := range closings {
		for _, cutOff := range []bool{false, true} {
			t.Run(fmt.Sprint(name, ", after a try that was cut off: ", cutOff), func(t *testing.T) {
				t.Parallel()
				bed, read := c.newBed(t)
				reader, writer := bed.NewInstance(testbed.Lease(time.Second)), newFaulty(bed, testbed.Lease(time.Second))
				writer.Host().Get(bed.Path()).Want(http.StatusOK) // for the issuer's keys
				require.Equal(t, granted, read(reader))
				if cutOff { // its write landed, and it waited for nothing
					c.write(bed.NewInstance(testbed.Lease(0))).Want(http.StatusNoContent)
				}
				c.write(writer.Instance).Want(http.StatusNoContent)
				assert.Equal(t, c.want, read(reader))
			})
		}
	}
}

// The lease is too long for the monotonic clock to end it, as if that had stopped with the instance.
func TestAFrozenInstanceDoesNotOutlastItsLease(t *testing.T) {
	t.Parallel()
	for name, c := range closings {
		for _, step := range []time.Duration{time.Hour, -time.Millisecond} {
			bed, read := c.newBed(t)
			reader := bed.NewInstance(testbed.Lease(time.Hour))
			require.Equal(t, granted, read(reader))
			c.write(bed.Instance).Want(http.StatusNoContent)
			require.Equal(t, granted, read(reader)) // so a writer that waits too little is noticed
			bed.Clock.Advance(step)
			assert.Equal(t, c.want, read(reader), name, step)
		}
	}
}

// A push waits for no lease, so nothing that it changes may be held on one.
func TestAPushClosesAndReopensAForwardWithinALease(t *testing.T) {
	t.Parallel()
	bed, _ := newLeaseBed(t)
	home := JSON{"workspace_ids": []string{workspace}}
	bed.PutMessage("carrier", inTeam(author), home)
	bed.PutPolicy(workspace, JSON{"forwards": "same_workspace"})
	forward, reader := bed.As(author).Forward("message", "carrier"), bed.NewInstance(testbed.Lease(time.Hour)).As(author)
	assertReads := func(want answer, after JSON) {
		assert.Equal(t, want, answerOf(reader.Get(bed.Path(forward))), after)
		entries := previewsIn(reader.Post(bed.Path("previews"), JSON{"share_link_ids": []string{forward}}).Want(http.StatusOK))
		assert.Equal(t, want, cmp.Or(entries[0].Code, granted), after)
	}
	assertReads(granted, nil)
	for id, change := range map[string]JSON{"message": {"shareable_by": "nobody"}, "carrier": {"workspace_ids": []string{"south"}}} {
		bed.PutMessage(id, inTeam(author), home, change)
		assertReads(linkBlocked, change)
		bed.PutMessage(id, inTeam(author), home)
		assertReads(granted, change)
	}
}

func TestALeaseIsCountedFromBeforeItsRead(t *testing.T) {
	t.Parallel()
	bed, link := newLeaseBed(t)
	reader := newFaulty(bed, testbed.Lease(time.Hour))
	reader.Set(faults.When(func(c faults.Call) bool { return c.Mentions("user/" + author) }, func(call faults.Call, send faults.Send) (faults.Reply, error) {
		defer bed.Clock.Advance(time.Hour)
		return send(call)
	}))
	reader.Anonymous().Get(bed.Path(link)).Want(http.StatusOK)
	bed.Suspend(author)
	assert.Equal(t, linkSuspended, answerOf(reader.Anonymous().Get(bed.Path(link))))
}

func TestRevokingALinkDoesNotCountOnARevocationThatIsStillWaiting(t *testing.T) {
	t.Parallel()
	bed, link := newLeaseBed(t)
	reader := bed.NewInstance(testbed.Lease(time.Hour))
	reader.Anonymous().Get(bed.Path(link)).Want(http.StatusOK)
	bed.Host().RevokeLinksOf(author)
	bed.As(author).Revoke(link)
	assert.Equal(t, linkRevoked, answerOf(reader.Anonymous().Get(bed.Path(link))))
}

// One of these writes is the first that does not fit the common item, and so takes two.
func TestNoPolicyIsLostAsTheCommonItemFills(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	writer := newFaulty(bed)
	links := map[string]string{}
	for n := range 24 {
		id := fmt.Sprintf("%0128d", n)
		bed.PutMessage(id, inTeam(author), JSON{"workspace_ids": []string{id}})
		links[id] = bed.As(author).Link(id)
	}
	statuses := make(chan int)
	writer.Set(faults.When(faults.Call.Writes, faults.Sometimes(*seed, 2, faults.LoseReply)))
	client := writer.Host()
	for id := range links {
		go func() {
			reply, err := client.Try(http.MethodPut, testbed.PolicyPath(id), JSON{"public_links": "off"})
			if err != nil {
				reply = &testbed.Reply{}
			}
			statuses <- reply.Status
		}()
	}
	for range links {
		require.Equal(t, http.StatusNoContent, <-statuses)
	}
	for _, link := range links {
		assert.Equal(t, linkBlocked, answerOf(bed.Anonymous().Get(bed.Path(link))))
	}
}

package guarantees

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
)

// closings are the writes that an instance may have on lease, by what they make the author's link answer.
var closings = map[answer]func(*testbed.Instance) *testbed.Reply{
	linkSuspended: func(i *testbed.Instance) *testbed.Reply {
		return i.PutUser(author, JSON{"status": "suspended", "version": 1})
	},
	linkBlocked: func(i *testbed.Instance) *testbed.Reply {
		return i.Host().Put(testbed.PolicyPath(workspace), JSON{"public_links": "off", "version": 1})
	},
	linkRevoked: func(i *testbed.Instance) *testbed.Reply {
		return i.Host().Put(i.Path("revoke-access"), JSON{"created_by": author})
	},
}

func newLeaseBed(t *testing.T) (bed *testbed.Bed, link string) {
	bed = testbed.New(t)
	bed.PutMessage("message", inTeam(author), JSON{"workspace_ids": []string{workspace}})
	return bed, bed.As(author).Link("message")
}

// The bed's clock stands still, so here it is the monotonic one that ends the lease.
func TestAWriteAndItsRetryWaitOutTheLeases(t *testing.T) {
	t.Parallel()
	for want, closing := range closings {
		for _, cutOff := range []bool{false, true} {
			t.Run(fmt.Sprint(want, ", after a try that was cut off: ", cutOff), func(t *testing.T) {
				t.Parallel()
				bed, link := newLeaseBed(t)
				reader, writer := bed.NewInstance(testbed.Lease(time.Second)), newFaulty(bed, testbed.Lease(time.Second))
				writer.Host().Get(bed.Path()).Want(http.StatusOK) // for the issuer's keys
				reader.Anonymous().Get(bed.Path(link)).Want(http.StatusOK)
				if cutOff { // its write landed, and it waited for nothing
					closing(bed.NewInstance(testbed.Lease(0))).Want(http.StatusNoContent)
				}
				closing(writer.Instance).Want(http.StatusNoContent)
				assert.Equal(t, want, answerOf(reader.Anonymous().Get(bed.Path(link))))
			})
		}
	}
}

// The lease is too long for the monotonic clock to end it, as if that had stopped with the instance.
func TestAFrozenInstanceDoesNotOutlastItsLease(t *testing.T) {
	t.Parallel()
	for want, closing := range closings {
		for _, step := range []time.Duration{time.Hour, -time.Millisecond} {
			bed, link := newLeaseBed(t)
			reader := bed.NewInstance(testbed.Lease(time.Hour))
			reader.Anonymous().Get(bed.Path(link)).Want(http.StatusOK)
			closing(bed.Instance).Want(http.StatusNoContent)
			reader.Anonymous().Get(bed.Path(link)).Want(http.StatusOK) // so a writer that waits too little is noticed
			bed.Clock.Advance(step)
			assert.Equal(t, want, answerOf(reader.Anonymous().Get(bed.Path(link))), step)
		}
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

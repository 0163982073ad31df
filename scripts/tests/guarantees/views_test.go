package guarantees

import (
	"fmt"
	"net/http"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
)

func TestViewsAreCountedExactlyInACrowd(t *testing.T) {
	t.Parallel()
	const visitors = 50
	bed := testbed.New(t)
	bed.PutMessage("message", inTeam(author))
	instances := []faulty{newFaulty(bed), newFaulty(bed)}
	// Only a limit with room to spare leaves a repeated count the chance to succeed.
	for _, limit := range []int{1, 7, 2 * visitors} {
		t.Run(fmt.Sprint("max_views ", limit), func(t *testing.T) {
			link := bed.For(t).As(author).Link("message", JSON{"max_views": limit})
			// Every count's first reply is lost.
			for _, instance := range instances {
				instance.Set(faults.When(faults.Call.Writes, faults.Sometimes(*seed, 1, faults.LoseReply)))
			}

			tally := newTally()
			var wait sync.WaitGroup
			for n := range visitors {
				wait.Go(func() {
					if reply, err := instances[n%2].Anonymous().Try(http.MethodPost, bed.Path(link, "open"), nil); assert.NoError(t, err) {
						tally.count("open", answerOf(reply))
					}
				})
			}
			wait.Wait()

			admitted := min(limit, visitors)
			assert.Equal(t, admitted, tally.answers["open "+string(granted)])
			assert.Equal(t, visitors-admitted, tally.answers["open "+string(usedUp)])
			assert.Equal(t, &admitted, bodyOf(bed.For(t).As(author).Get(bed.Path(link))).ViewCount)
		})
	}
}

func TestAnUpdateGivesNoViewBack(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutMessage("message", inTeam(author))
	link, password := bed.As(author).Link("message", JSON{"max_views": 1}), JSON{"password": passwords[0]}

	// The only view is taken between the update's read and its write.
	slow := newFaulty(bed)
	slow.Set(faults.When(faults.Call.Writes, faults.At(1, func(call faults.Call, send faults.Send) (faults.Reply, error) {
		if reply, err := bed.Anonymous().Try(http.MethodPost, bed.Path(link, "open"), nil); assert.NoError(t, err) {
			assert.Equal(t, granted, answerOf(reply))
		}
		return send(call)
	})))
	slow.As(author).Put(bed.Path(link, "access"), terms{password: setTo(passwords[0])}.body()).Want(http.StatusOK)
	bed.Anonymous().Post(bed.Path(link, "open"), password).Want(http.StatusForbidden, string(usedUp))
}

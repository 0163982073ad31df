package e2e

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

// mentionsOf counts how often an instance's requests hold the text.
func mentionsOf(text string, count *atomic.Int64) testbed.Option {
	return testbed.WrapTransport(func(next http.RoundTripper) http.RoundTripper {
		return testbed.RoundTripFunc(func(request *http.Request) (*http.Response, error) {
			if request.Body != nil {
				body, err := io.ReadAll(request.Body)
				if err != nil {
					return nil, err
				}
				count.Add(int64(bytes.Count(body, []byte(text))))
				request.Body = io.NopCloser(bytes.NewReader(body))
			}
			return next.RoundTrip(request)
		})
	})
}

func TestAListJudgesEachGroupOnceAndEachRequestAnew(t *testing.T) {
	o := newOffice(t)
	o.PutGroup("common-group", "elsewhere")
	o.PutGroup("own-7", "elsewhere", "partner")
	o.PutGroup("own-99", "partner")
	// These take several batches of shares, and several of groups.
	o.linksOfOneInstant(100, func(i int) fields { return testbed.Only("workspace_group", "common-group", fmt.Sprint("own-", i)) })
	var reads atomic.Int64
	service := o.NewInstance(mentionsOf("common-group", &reads))
	total := func(user string) any {
		return service.As(user).Get(o.Path("shared-links", memo) + "?limit=1").Want(200).Field("total_results")
	}

	assert.EqualValues(t, 2, total("insider"))
	assert.EqualValues(t, 1, reads.Load())
	assert.EqualValues(t, 0, total("teammate"))
	o.PutGroup("common-group", "partner")
	assert.EqualValues(t, 100, total("insider"))
	o.SetMembers("workspace", "partner", false, "insider")
	assert.EqualValues(t, 0, total("insider"))
}

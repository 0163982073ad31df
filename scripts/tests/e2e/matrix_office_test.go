package e2e

import (
	"fmt"
	"maps"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

// fields is a JSON object, or a part of one.
type fields = testbed.JSON

const (
	memo         = "memo"
	memoText     = "The merger closes on Friday"
	memoPassword = "open sesame 42"
)

// office is a bed with one voice message, the memo, and the people around it:
//
//	author     wrote the memo, and is in no channel
//	sharer     is in its channel, "team"
//	teammate   is in its channel too
//	colleague  is only in its workspace, "acme"
//	guest      is in the channel "guests" and the workspace "partner", and cannot read the memo
//	insider    is both a teammate and a guest
//	outsider   is in nothing
type office struct {
	*testbed.Bed
	t      *testing.T
	writes *atomic.Int64
	serial *atomic.Int64
}

// newOffice also lets the test run in parallel.
func newOffice(t *testing.T, options ...testbed.Option) office {
	t.Helper()
	t.Parallel()
	o := office{t: t, writes: new(atomic.Int64), serial: new(atomic.Int64)}
	o.Bed = testbed.New(t, append(options, testbed.WrapTransport(o.countWrites))...)
	o.PutVoiceMessage(memo, "author", fields{"text": memoText, "channel_ids": []string{"team"}, "workspace_ids": []string{"acme"}})
	o.applyChanges(
		joining("sharer", "channel", "team"), joining("teammate", "channel", "team"), joining("colleague", "workspace", "acme"),
		joining("guest", "channel", "guests"), joining("guest", "workspace", "partner"),
		joining("insider", "channel", "team"), joining("insider", "channel", "guests"), joining("insider", "workspace", "partner"),
	).Want(204)
	return o
}

func (o office) countWrites(next http.RoundTripper) http.RoundTripper {
	return testbed.RoundTripFunc(func(request *http.Request) (*http.Response, error) {
		_, operation, _ := strings.Cut(request.Header.Get("X-Amz-Target"), ".")
		if request.Method == http.MethodPost && operation != "BatchGetItem" && operation != "Query" && operation != "Scan" {
			o.writes.Add(1)
		}
		return next.RoundTrip(request)
	})
}

// run is a subtest in the same office.
func (o office) run(name string, test func(o office)) {
	o.t.Run(name, func(t *testing.T) {
		o.Bed, o.t = o.For(t), t
		test(o)
	})
}

// writesNothing fails the test if the steps write to the table or publish an event.
func (o office) writesNothing(steps func()) {
	o.t.Helper()
	before := o.writes.Load()
	steps()
	assert.Zero(o.t, o.writes.Load()-before, "writes and publications")
}

// invalid sends a request that must be refused by the name of its field, with nothing written.
func (o office) invalid(field string, send func() *testbed.Reply) {
	o.t.Helper()
	o.writesNothing(func() {
		o.t.Helper()
		assert.Contains(o.t, o.refused(send(), 400, "VALIDATION_FAILED"), field)
	})
}

// refused checks the whole of an error reply, and returns its message.
func (o office) refused(reply *testbed.Reply, status int, code string) string {
	o.t.Helper()
	message := reply.Want(status, code).Text("message")
	assert.Equal(o.t, fields{
		"success": false, "statusCode": float64(status), "code": code,
		"message": message, "errmsg": message, "requestId": reply.Header.Get("Apigw-Requestid"),
	}, reply.JSON())
	assert.Equal(o.t, "no-store", reply.Header.Get("Cache-Control"))
	assert.NotRegexp(o.t, `(?i)sharing\.|json:|unmarshal|struct |dynamo|\.go\b|%!`, message, "internals")
	return message
}

// carrier stores a new message of the user's in the channel "guests".
func (o office) carrier(user string) string {
	o.t.Helper()
	id := fmt.Sprint("carrier-", o.serial.Add(1))
	o.PutMessage(id, fields{"creator_id": user, "channel_ids": []string{"guests"}})
	return id
}

// update keeps a link public unless the changes say otherwise.
func (o office) update(user, share string, changes ...fields) *testbed.Reply {
	o.t.Helper()
	return o.As(user).Put(o.Path(share, "access"), overlaid(fields{"access_type": "public"}, changes...))
}

// ticket opens a share that has no password, or has memoPassword.
func (o office) ticket(user, share string) string {
	o.t.Helper()
	return o.As(user).Post(o.Path(share, "open"), fields{"password": memoPassword}).Want(200).Text("ticket")
}

// listed returns the ids on one page of the memo's shares.
func (o office) listed(user, query string) []string {
	o.t.Helper()
	return shareIDsAt(o.As(user).Get(o.Path("shared-links", memo)+query).Want(200), "results")
}

func (o office) applyChanges(changes ...fields) *testbed.Reply {
	o.t.Helper()
	return o.Host().Post("/directory/memberships", fields{"changes": changes})
}

func (o office) importShares(shares ...fields) *testbed.Reply {
	o.t.Helper()
	return o.Host().Post("/directory/shares", fields{"shares": shares})
}

// oldShare is a public link to the memo, as another system would hand it over.
func oldShare(id string, changes ...fields) fields {
	return overlaid(fields{
		"_id": id, "shared_message_id": memo, "share_type": "link", "access_type": "public",
		"created_by": "sharer", "created_at": "2029-06-01T00:00:00.000Z",
	}, changes...)
}

func joining(user, kind, place string, changes ...fields) fields {
	return overlaid(fields{"user_id": user, "type": kind, "id": place, "member": true}, changes...)
}

func forwardInto(carrier string) fields {
	return fields{"share_type": "forward", "access_type": "forward", "message_id": carrier}
}

// leftOut, as a value among changes, removes its field.
type leftOut struct{}

func overlaid(base fields, changes ...fields) fields {
	result := maps.Clone(base)
	for _, change := range changes {
		maps.Copy(result, change)
	}
	maps.DeleteFunc(result, func(_ string, value any) bool { return value == leftOut{} })
	return result
}

// numberedIDs returns distinct ids of one length, in rising order.
func numberedIDs(count, length int) []string {
	ids := make([]string, count)
	for i := range ids {
		ids[i] = fmt.Sprintf("%0*d", length, i)
	}
	return ids
}

// shareIDsAt returns nil only if the reply has no list at the path.
func shareIDsAt(reply *testbed.Reply, path string) []string {
	shares, found := reply.Field(path).([]any)
	if !found {
		return nil
	}
	ids := make([]string, len(shares))
	for i, share := range shares {
		ids[i], _ = share.(fields)["_id"].(string)
	}
	return ids
}

// outcomeOf is a reply's status, followed by its error code if it has one.
func outcomeOf(reply *testbed.Reply) string {
	return strings.TrimSpace(fmt.Sprint(reply.Status, " ", reply.Code()))
}

// atOnce posts the same body many times side by side, and counts the outcomes.
func (o office) atOnce(times int, client testbed.Client, path string, body fields) map[string]int {
	o.t.Helper()
	replies, failures := make([]*testbed.Reply, times), make([]error, times)
	var senders sync.WaitGroup
	for i := range times {
		senders.Go(func() { replies[i], failures[i] = client.Try(http.MethodPost, path, body) })
	}
	senders.Wait()
	counts := map[string]int{}
	for i, reply := range replies {
		require.NoError(o.t, failures[i])
		counts[outcomeOf(reply)]++
	}
	return counts
}

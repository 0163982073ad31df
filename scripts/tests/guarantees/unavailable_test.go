package guarantees

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/internal/examples"
	"sharelinks/scripts/internal/localtest"
	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

// These tests run with the default time-outs, on synctest's clock: it moves only while the service waits,
// so what they measure is the same on a busy machine.

// call is a request that succeeds while all is well.
type call = examples.Request

func callTo(name routes.Name, user, method, path, body string) call {
	function, _ := routes.Find(name)
	return call{Function: function, Caller: user, Method: method, Path: path, Body: body}
}

func usingTool(t *testing.T, user, name string, arguments JSON) call {
	body, err := json.Marshal(toolCall(name, arguments))
	require.NoError(t, err)
	c := callTo(routes.MCP, user, http.MethodPost, mcpPath, string(body))
	c.ContentType = examples.JSON
	return c
}

func mayWrite(c call) bool {
	if c.Function.Name == routes.MCP {
		return !strings.Contains(c.Body, `"read_share"`) && !strings.Contains(c.Body, `"list_shares"`)
	}
	return c.Function.Has(routes.PutItems, routes.UpdateItems)
}

func revoking(bed *testbed.Bed, field, id string) call {
	return callTo(routes.RevokeAccess, author, http.MethodPut, bed.Path("revoke-access"), fmt.Sprintf(`{%q: %q}`, field, id))
}

// outage is a bed with the demo, and each endpoint's example. Those that are open to anyone are sent
// by a user to a restricted link, so that they need the identity provider too.
type outage struct {
	bed   *testbed.Bed
	calls []call
	read  call
	// patience is the longest that a reply may take.
	patience time.Duration
	// outside does the real calls, which must not be part of a synctest bubble.
	outside chan func()
}

func newOutage(t *testing.T) *outage {
	bed := testbed.New(t)
	require.NoError(t, demo.Load(t.Context(), bed.Service, bed.Stack.Bucket))
	restricted := bed.As(author).Link(demo.Message, testbed.Only("channel", demo.Channel))
	o := &outage{bed: bed, patience: 5 * time.Second, outside: make(chan func()), read: callTo(routes.GetShare, teammate, http.MethodGet, bed.Path(restricted), "")}
	requests, err := examples.Requests()
	require.NoError(t, err)
	for _, c := range requests {
		if c.Caller == anonymous && c.Function.Callers != routes.Public {
			c = c.Renamed(map[string]string{demo.Link: restricted}, "")
			c.Caller = teammate
		}
		o.calls = append(o.calls, localtest.WithTickets(bed.Instance, c))
	}
	o.calls = append(o.calls, revoking(bed, "share_link_id", bed.As(author).Link(demo.Message)),
		callTo(routes.RevokeAccess, host, http.MethodPut, bed.Path("revoke-access"), `{"created_by": "leaver"}`),
		callTo(routes.GetPage, teammate, http.MethodGet, "/s/"+restricted+markdownFile, ""),
		usingTool(t, teammate, "read_share", JSON{"link": restricted}),
		usingTool(t, author, "list_shares", JSON{"message_id": demo.Message}),
		usingTool(t, author, "share_message", JSON{"shared_message_id": demo.Message, "access_type": "public"}),
		usingTool(t, author, "change_link", JSON{"link": restricted, "add": []shownParty{{"user", []string{guest}}}}),
		usingTool(t, author, "revoke_shares", JSON{"link": bed.As(author).Link(demo.Message)}))

	t.Cleanup(func() { close(o.outside) })
	go func() {
		for work := range o.outside {
			work()
		}
	}()
	return o
}

// coldInstance has heard nothing from the identity provider.
func (o *outage) coldInstance() faulty {
	return newFaulty(o.bed, testbed.Setting(settings.CallTimeout, ""))
}

func (o *outage) token(user string) string {
	switch user {
	case host:
		return o.bed.HostToken()
	case anonymous:
		return ""
	}
	return o.bed.Token(user)
}

// send fails the test if the reply takes too long.
func (o *outage) send(t *testing.T, instance faulty, c call, token string, inflicted ...faults.Fault) *testbed.Reply {
	t.Helper()
	// A wait on a channel from outside the bubble does not move its clock.
	turn, done := make(chan struct{}, 1), make(chan struct{})
	instance.Set(append(inflicted, func(call faults.Call, send faults.Send) (reply faults.Reply, err error) {
		turn <- struct{}{}
		defer func() { <-turn }()
		call.Context = context.Background()
		o.outside <- func() { reply, err = send(call); done <- struct{}{} }
		<-done
		return reply, err
	})...)

	recorder := httptest.NewRecorder()
	var took time.Duration
	synctest.Test(t, func(*testing.T) {
		request := httptest.NewRequest(c.Method, c.Target(), strings.NewReader(c.Body))
		request.Header.Set("Authorization", "Bearer "+token)
		request.Header.Set("Content-Type", c.ContentType)
		start := time.Now()
		instance.Gateway.ServeHTTP(recorder, request)
		took = time.Since(start)
		time.Sleep(time.Minute) // for what the request left running
	})
	assert.Less(t, took, o.patience, c.Function.Name)
	return unwrapped(&testbed.Reply{Status: recorder.Code, Header: recorder.Header(), Body: recorder.Body.Bytes()})
}

func assertUnavailable(t *testing.T, reply *testbed.Reply, what ...any) {
	t.Helper()
	assert.Equal(t, http.StatusServiceUnavailable, reply.Status, fmt.Sprintln(what...))
	if !strings.Contains(string(reply.Body), `"next_step"`) { // which a tool gives instead
		assert.Regexp(t, `^[1-9]\d*$`, reply.Header.Get("Retry-After"), fmt.Sprintln(what...))
	}
	assert.Empty(t, reply.Header.Get("Location"))
	assert.NotRegexp(t, `uploads/|demo/|X-Amz-Signature`, string(reply.Body), "an object's key or URL")
}

var failures = map[string]faults.Fault{"down": faults.Down, "hanging": faults.Hang, "throttling": faults.Throttle, "broken": faults.Break}

func TestDynamoDBFailing(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	instance := o.coldInstance()
	for _, c := range o.calls {
		if !c.Function.UsesTable() {
			continue
		}
		// The first is answered, so that whatever can be cached is.
		require.Less(t, o.send(t, instance, c, o.token(c.Caller)).Status, http.StatusBadRequest, c.Function.Name)
		for name, failure := range failures {
			assertUnavailable(t, o.send(t, instance, c, o.token(c.Caller), faults.When(faults.DynamoDB.Takes, failure)), c.Function.Name, name)
		}
	}
}

// Whichever read is the first to fail, what was not read is not taken for missing.
func TestDynamoDBFailingInTheMiddleOfARead(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	for _, c := range o.calls {
		if !c.Function.UsesTable() || mayWrite(c) {
			continue
		}
		var calls faults.Counter
		require.Less(t, o.send(t, o.coldInstance(), c, o.token(c.Caller), faults.When(faults.DynamoDB.Takes, calls.Count)).Status, http.StatusBadRequest)
		for n := 1; n <= calls.Calls(); n++ {
			hang := faults.When(faults.DynamoDB.Takes, faults.From(n, faults.Hang))
			assertUnavailable(t, o.send(t, o.coldInstance(), c, o.token(c.Caller), hang), c.Function.Name, "from call", n)
		}
	}
	assertUnavailable(t, o.send(t, o.coldInstance(), o.read, o.token(teammate), faults.LeaveKeys), "keys left unprocessed for ever")
}

func TestIdentityProviderFailing(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	instance := o.coldInstance()
	// Were the sharer taken for a visitor, this would use up the view.
	limited := o.bed.Path(o.bed.As(teammate).Link(demo.Message, JSON{"max_views": 1}))
	o.calls = append(o.calls, callTo(routes.GetShare, teammate, http.MethodGet, limited, ""), callTo(routes.OpenShare, teammate, http.MethodPost, limited+"/open", ""))
	for name, failure := range failures {
		failing := faults.When(faults.Identity.Takes, failure)
		for _, c := range o.calls {
			if c.Function.Callers == routes.Public {
				assert.Contains(t, []int{http.StatusOK, http.StatusNoContent}, o.send(t, instance, c, o.token(teammate), failing).Status, "%s reads no credentials", c.Function.Name)
				continue
			}
			assertUnavailable(t, o.send(t, instance, c, o.token(c.Caller), failing), c.Function.Name, name)
			if c.Caller != host {
				assertUnavailable(t, o.send(t, instance, c, o.bed.OpaqueToken(c.Caller), failing), c.Function.Name, name, "with an opaque token")
			}
		}
		public := callTo(routes.GetShare, guest, http.MethodGet, o.bed.Path(demo.Link), "")
		assert.Equal(t, http.StatusOK, o.send(t, instance, public, o.token(guest), failing).Status, "a public link needs no identity")
	}
	assert.Equal(t, http.StatusOK, o.send(t, instance, o.read, o.token(teammate)).Status, "a failure is not remembered")
}

func TestEverythingHanging(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	instance := o.coldInstance()
	for _, c := range o.calls {
		assertUnavailable(t, o.send(t, instance, c, o.token(c.Caller), faults.Hang), c.Function.Name)
	}
}

func TestRevokingWhileSNSFails(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	instance := o.coldInstance()
	for name, failure := range failures {
		link, other := o.bed.As(author).Link(demo.Message), o.bed.As(author).Link(demo.Message)
		for _, step := range []struct {
			revoke call
			ended  string
		}{{revoking(o.bed, "share_link_id", link), link}, {revoking(o.bed, "shared_message_id", demo.Message), other}} {
			assert.Equal(t, http.StatusNoContent, o.send(t, instance, step.revoke, o.token(author), faults.When(faults.SNS.Takes, failure)).Status, name)
			o.bed.Anonymous().Get(o.bed.Path(step.ended)).Want(http.StatusForbidden, string(linkRevoked))
		}
	}
}

package guarantees

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

// These tests run with the default time-outs, on synctest's clock: it moves only while the service waits,
// so what they measure is the same on a busy machine.

const patience = 5 * time.Second

// call is a request that succeeds while all is well.
type call struct {
	function     routes.Name
	user         string
	method, path string
	body         any
}

// outage is a bed with one working call for each function, on a restricted link where there is a choice.
type outage struct {
	bed          *testbed.Bed
	calls        []call
	public, link string
	// outside does the real calls, which must not be part of a synctest bubble.
	outside chan func()
}

func newOutage(t *testing.T) *outage {
	bed := testbed.New(t)
	bed.Join(team, teammate, guest)
	bed.PutMessage("message", withMedia(inTeam(author)))
	o := &outage{bed: bed, outside: make(chan func())}
	o.public, o.link = bed.As(teammate).Link("message"), bed.As(teammate).Link("message", testbed.Only("channel", team))
	link, imported := bed.Path(o.link), terms{}.creating("message", "")
	imported["_id"], imported["created_by"] = "an-imported-link", teammate
	o.calls = []call{
		{routes.GetShare, guest, http.MethodGet, link, nil},
		{routes.GetAudio, guest, http.MethodGet, link + "/" + testbed.AudioID, nil},
		{routes.GetAttachmentURL, guest, http.MethodGet, link + "/attachments/signedurl/" + testbed.FileID, nil},
		{routes.GetPage, guest, http.MethodGet, "/s/" + o.link, nil},
		{routes.UnlockPage, guest, http.MethodPost, "/s/" + o.link, nil},
		{routes.OpenShare, guest, http.MethodPost, link + "/open", nil},
		{routes.ListShares, guest, http.MethodGet, bed.Path("shared-links", "message"), nil},
		{routes.ListOwnShares, teammate, http.MethodGet, bed.Path(), nil},
		{routes.SharesByMessageIDs, author, http.MethodPost, bed.Path("by-message-ids"), JSON{"message_ids": []string{"message"}}},
		{routes.CreateShare, teammate, http.MethodPost, bed.Path(), terms{}.creating("message", "")},
		{routes.UpdateAccess, teammate, http.MethodPut, link + "/access", testbed.Only("channel", team, "other")},
		{routes.RevokeAccess, teammate, http.MethodPut, bed.Path("revoke-access"), JSON{"share_link_id": bed.As(teammate).Link("message")}},
		{routes.GetMessage, host, http.MethodGet, testbed.MessagePath("message"), nil},
		{routes.PutMessage, host, http.MethodPut, testbed.MessagePath("other"), inTeam(author)},
		{routes.DeleteMessage, host, http.MethodDelete, testbed.MessagePath("unseen"), nil},
		{routes.ChangeMemberships, host, http.MethodPost, "/directory/memberships", JSON{"changes": []JSON{{"user_id": outsider, "type": "channel", "id": team, "member": false}}}},
		{routes.PutWorkspaceGroup, host, http.MethodPut, "/directory/workspace-groups/group", JSON{"workspace_ids": []string{"north"}}},
		{routes.ImportShares, host, http.MethodPost, "/directory/shares", JSON{"shares": []JSON{imported}}},
		{routes.CreateUpload, host, http.MethodPost, "/directory/uploads", JSON{}},
	}
	for _, function := range routes.Table {
		called := slices.ContainsFunc(o.calls, func(c call) bool { return c.function == function.Name })
		require.Equal(t, len(function.Routes) > 0, called, function.Name)
	}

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
	if user == host {
		return o.bed.HostToken()
	}
	return o.bed.Token(user)
}

// send fails the test if the reply takes too long.
func (o *outage) send(t *testing.T, instance faulty, c call, token string, inflicted ...faults.Fault) *testbed.Reply {
	t.Helper()
	var payload []byte
	if c.body != nil {
		payload, _ = json.Marshal(c.body) // it is made of strings
	}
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
		request := httptest.NewRequest(c.method, c.path, bytes.NewReader(payload))
		request.Header.Set("Authorization", "Bearer "+token)
		start := time.Now()
		instance.Gateway.ServeHTTP(recorder, request)
		took = time.Since(start)
		time.Sleep(time.Minute) // for what the request left running
	})
	assert.Less(t, took, patience, c.function)
	return &testbed.Reply{Status: recorder.Code, Header: recorder.Header(), Body: recorder.Body.Bytes()}
}

func assertUnavailable(t *testing.T, reply *testbed.Reply, what ...any) {
	t.Helper()
	assert.Equal(t, http.StatusServiceUnavailable, reply.Status, fmt.Sprintln(what...))
	assert.Regexp(t, `^[1-9]\d*$`, reply.Header.Get("Retry-After"), fmt.Sprintln(what...))
	assert.Empty(t, reply.Header.Get("Location"))
	assert.NotContains(t, string(reply.Body), "uploads/")
}

var failures = map[string]faults.Fault{"down": faults.Down, "hanging": faults.Hang, "throttling": faults.Throttle, "broken": faults.Break}

func TestDynamoDBFailing(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	instance := o.coldInstance()
	for _, c := range o.calls {
		if function, _ := routes.Find(c.function); !function.UsesTable() {
			continue
		}
		// The first is answered, so that whatever can be cached is.
		require.Less(t, o.send(t, instance, c, o.token(c.user)).Status, http.StatusBadRequest, c.function)
		for name, failure := range failures {
			assertUnavailable(t, o.send(t, instance, c, o.token(c.user), faults.When(faults.DynamoDB.Takes, failure)), c.function, name)
		}
	}
}

// Whichever read is the first to fail, what was not read is not taken for missing.
func TestDynamoDBFailingInTheMiddleOfARead(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	for _, c := range o.calls {
		if function, _ := routes.Find(c.function); !function.UsesTable() || function.Has(routes.PutItems, routes.UpdateItems) {
			continue
		}
		var calls faults.Counter
		require.Less(t, o.send(t, o.coldInstance(), c, o.token(c.user), faults.When(faults.DynamoDB.Takes, calls.Count)).Status, http.StatusBadRequest)
		for n := 1; n <= calls.Calls(); n++ {
			hang := faults.When(faults.DynamoDB.Takes, faults.From(n, faults.Hang))
			assertUnavailable(t, o.send(t, o.coldInstance(), c, o.token(c.user), hang), c.function, "from call", n)
		}
	}
	assertUnavailable(t, o.send(t, o.coldInstance(), o.calls[0], o.token(guest), faults.LeaveKeys), "keys left unprocessed for ever")
}

func TestIdentityProviderFailing(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	instance := o.coldInstance()
	// Were the sharer taken for a visitor, this would use up the view.
	limited := o.bed.Path(o.bed.As(teammate).Link("message", JSON{"max_views": 1}))
	o.calls = append(o.calls, call{routes.GetShare, teammate, http.MethodGet, limited, nil}, call{routes.OpenShare, teammate, http.MethodPost, limited + "/open", nil})
	for name, failure := range failures {
		failing := faults.When(faults.Identity.Takes, failure)
		for _, c := range o.calls {
			assertUnavailable(t, o.send(t, instance, c, o.token(c.user), failing), c.function, name)
			if c.user != host {
				assertUnavailable(t, o.send(t, instance, c, o.bed.OpaqueToken(c.user), failing), c.function, name, "with an opaque token")
			}
		}
		public := call{routes.GetShare, guest, http.MethodGet, o.bed.Path(o.public), nil}
		assert.Equal(t, http.StatusOK, o.send(t, instance, public, o.token(guest), failing).Status, "a public link needs no identity")
	}
	assert.Equal(t, http.StatusOK, o.send(t, instance, o.calls[0], o.token(guest)).Status, "a failure is not remembered")
}

func TestEverythingHanging(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	instance := o.coldInstance()
	for _, c := range o.calls {
		assertUnavailable(t, o.send(t, instance, c, o.token(c.user), faults.Hang), c.function)
	}
}

func TestRevokingWhileSNSFails(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	instance := o.coldInstance()
	for name, failure := range failures {
		link, other := o.bed.As(author).Link("message"), o.bed.As(author).Link("message")
		for _, step := range []struct {
			body  JSON
			ended string
		}{{JSON{"share_link_id": link}, link}, {JSON{"shared_message_id": "message"}, other}} {
			revoke := call{routes.RevokeAccess, author, http.MethodPut, o.bed.Path("revoke-access"), step.body}
			assert.Equal(t, http.StatusNoContent, o.send(t, instance, revoke, o.token(author), faults.When(faults.SNS.Takes, failure)).Status, name)
			o.bed.Anonymous().Get(o.bed.Path(step.ended)).Want(http.StatusForbidden, string(linkRevoked))
		}
	}
}

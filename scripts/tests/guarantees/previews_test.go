package guarantees

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

func previewing(bed *testbed.Bed, ids ...string) call {
	body, _ := json.Marshal(JSON{"share_link_ids": ids}) // it cannot fail
	return callTo(routes.PreviewShares, teammate, http.MethodPost, bed.Path("previews"), string(body))
}

// screen makes shares whose answers to the teammate each rest on another kind of item.
func screen(bed *testbed.Bed) (request call, want []previewEntry) {
	home := JSON{"workspace_ids": []string{workspace}}
	bed.PutMessage("long", longMessage(1), home)
	bed.PutMessage("limited", inTeam(author))
	bed.PutMessage("near", inTeam(author), home)
	bed.PutMessage("far", inTeam(author))
	bed.PutMessage("leaver's", inTeam(leaver))
	bed.Join(team, teammate)
	bed.SetMembers("workspace", workspace, true, teammate)
	bed.PutGroup("group", workspace)
	maker, shown := bed.As(author), shownPreview{Message: "long", Author: author, HasChannelAccess: true}
	want = []previewEntry{
		{ID: maker.Forward("long", "near"), Preview: shown},
		{ID: maker.Link("long", testbed.Only("workspace_group", "group")), Preview: shown},
		{ID: maker.Forward("long", "far"), Code: linkBlocked},
		{ID: maker.Link("limited"), Code: linkBlocked},
		{ID: maker.Link("long", testbed.Only("channel", "other")), Code: denied},
		{ID: maker.Link("long", lock), Code: isLocked},
		{ID: bed.As(leaver).Link("leaver's"), Code: linkSuspended},
		{ID: "never-made", Code: noSuchShare},
	}
	bed.PutPolicy(workspace, JSON{"forwards": "same_workspace"})
	bed.PutMessage("limited", inTeam(author), JSON{"shareable_by": "nobody"})
	bed.Suspend(leaver)
	var ids []string
	for _, entry := range want {
		ids = append(ids, entry.ID)
	}
	return previewing(bed, ids...), want
}

// What was not read must not be taken for missing, in one entry or in all.
func TestPreviewsAreAllRightOrAllUnavailable(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	request, want := screen(o.bed)
	send := func(fault faults.Fault) *testbed.Reply {
		return o.send(t, o.coldInstance(), request, o.token(teammate), faults.When(faults.DynamoDB.Takes, fault))
	}
	var calls faults.Counter
	require.Equal(t, want, previewsIn(send(calls.Count)))
	for n := 1; n <= calls.Calls(); n++ {
		for name, failure := range failures {
			assertUnavailable(t, send(faults.From(n, failure)), name, "from call", n)
		}
		assertUnavailable(t, send(faults.From(n, faults.LeaveKeys)), "keys left unprocessed from call", n)
		assertUnavailable(t, send(faults.At(n, faults.Reject)), "refused at call", n)
		for name, mishap := range map[string]faults.Fault{"throttled": faults.Throttle, "keys left": faults.LeaveKeys, "reply lost": faults.LoseReply} {
			assert.Equal(t, want, previewsIn(send(faults.At(n, mishap))), "%s at call %d", name, n)
		}
	}
}

func TestPreviewsOfPublicLinksOutlastTheHostsMemberships(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	instance := newFaulty(o.bed, testbed.Setting(settings.CallTimeout, ""), askingForMemberships(t, o.bed.SampleHost().Handler().ServeHTTP))
	request := previewing(o.bed, demo.Link, o.bed.As(author).Link(demo.Message, lock))
	want := previewsIn(o.send(t, instance, request, o.token(teammate)))
	require.Len(t, want, 2)
	require.True(t, want[0].Preview.HasChannelAccess)
	require.Equal(t, isLocked, want[1].Code)

	want[0].Preview.HasChannelAccess = false // which only the host could vouch for
	for name, failure := range failures {
		assert.Equal(t, want, previewsIn(o.send(t, instance, request, o.token(teammate), faults.When(faults.Host.Takes, failure))), name)
	}
}

package guarantees

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

func TestTheHostsMembershipsDownSlowOrWrong(t *testing.T) {
	t.Parallel()
	o := newOutage(t)
	sample := o.bed.SampleHost().Handler()
	instance := newFaulty(o.bed, testbed.Setting(settings.CallTimeout, ""), o.bed.Asking(sample), askingForMemberships(t, sample.ServeHTTP))
	link := o.bed.As(author).Link(demo.Message, testbed.Only("channel", demo.Channel))
	own, named := o.bed.As(teammate).Link(demo.Message), o.bed.As(author).Link(demo.Message, testbed.Only("user", teammate))
	get := func(name routes.Name, path string) call { return callTo(name, teammate, http.MethodGet, path, "") }
	byTicket := get(routes.GetShare, o.bed.Path(link)+"?ticket="+instance.As(teammate).Post(o.bed.Path(link, "open"), nil).Text("ticket"))
	dependent := []call{
		get(routes.GetShare, o.bed.Path(link)), get(routes.GetPage, "/s/"+link), get(routes.GetAudio, o.bed.Path(link, demo.Audio)),
		get(routes.GetAttachmentURL, o.bed.Path(link, "attachments", "signedurl", demo.File)),
		get(routes.ListShares, o.bed.Path("shared-links", demo.Message)), previewing(o.bed, demo.Link, link),
		callTo(routes.OpenShare, teammate, http.MethodPost, o.bed.Path(link, "open"), ""), callTo(routes.UnlockPage, teammate, http.MethodPost, "/s/"+link, ""),
	}
	independent := []call{
		get(routes.GetShare, "/v6"+o.bed.Path(demo.Link)), get(routes.GetShare, "/v3"+o.bed.Path(named)), byTicket, previewing(o.bed, demo.Link, named),
		callTo(routes.ListShares, author, http.MethodGet, o.bed.Path("shared-links", demo.Message), ""),
		callTo(routes.UpdateAccess, teammate, http.MethodPut, o.bed.Path(own, "access"),
			`{"access_type": "specified", "specified_access": [{"type": "user", "ids": ["guest"]}]}`),
		callTo(routes.RevokeAccess, teammate, http.MethodPut, o.bed.Path("revoke-access"), `{"share_link_id": "`+o.bed.As(teammate).Link(demo.Message)+`"}`),
	}
	const right = `{"channel_ids": ["demo-team"]}`
	for name, failure := range map[string]faults.Fault{
		"down": faults.Down, "hanging": faults.Hang, "too slow": slowBy(3100 * time.Millisecond), "throttling": faults.Throttle,
		"broken": faults.Break, "losing its reply": faults.LoseReply, "404": faults.Answer(404, right), "a sign-in page": faults.Answer(200, "<html>"),
		"cut short": faults.Answer(200, strings.TrimSuffix(right, "}")),
	} {
		var asked, writes faults.Counter
		for _, c := range dependent {
			reply := o.send(t, instance, c, o.token(teammate), faults.When(faults.Host.Takes, asked.Count), faults.When(faults.Host.Takes, failure),
				faults.When(faults.Call.Writes, writes.Count))
			assertUnavailable(t, reply, c.Function.Name, name)
		}
		assert.Equal(t, len(dependent), asked.Calls(), name)
		assert.Zero(t, writes.Calls(), name)
		for _, c := range independent {
			assert.Less(t, o.send(t, instance, c, o.token(c.Caller), faults.When(faults.Host.Takes, failure)).Status, http.StatusMultipleChoices, c.Path, name)
		}
	}
	for _, c := range dependent {
		reply := o.send(t, instance, c, o.token(teammate), faults.When(faults.Host.Takes, slowBy(2900*time.Millisecond)))
		assert.Less(t, reply.Status, http.StatusBadRequest, "%s with a host that is slow but in time", c.Function.Name)
	}

	// Whichever read fails, a removal that was not read is not taken for none.
	var reads faults.Counter
	assert.Equal(t, http.StatusOK, o.send(t, instance, byTicket, "", faults.When(faults.DynamoDB.Takes, reads.Count)).Status)
	for n := 1; n <= reads.Calls(); n++ {
		assertUnavailable(t, o.send(t, instance, byTicket, "", faults.When(faults.DynamoDB.Takes, faults.From(n, faults.Hang))), "from call", n)
	}
}

func TestARemovalThatOvertakesTheHostsAnswerEndsItsTicket(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutMessage("message", inTeam(author))
	link := bed.As(author).Link("message", testbed.Only("channel", team))
	var pushed atomic.Int64
	pusher := bed.Host()
	instance := bed.NewInstance(askingForMemberships(t, func(w http.ResponseWriter, _ *http.Request) {
		// The answer is ready, and is slow to arrive.
		bed.Clock.Advance(time.Second)
		if reply, err := pusher.Try(http.MethodPost, "/directory/memberships", JSON{"changes": []JSON{{"user_id": guest, "type": "channel", "id": team, "member": false}}}); err == nil {
			pushed.Store(int64(reply.Status))
		}
		bed.Clock.Advance(time.Second)
		_, _ = w.Write([]byte(`{"channel_ids": ["team"]}`))
	}))
	ticket := instance.As(guest).Post(bed.Path(link, "open"), nil).Want(http.StatusOK).Text("ticket")
	assert.EqualValues(t, http.StatusNoContent, pushed.Load())
	instance.Anonymous().Get(bed.Path(link)+"?ticket="+ticket).Want(http.StatusForbidden, string(denied))
}

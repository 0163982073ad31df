package guarantees

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
)

func TestAWriteThatLandsLateUndoesNothing(t *testing.T) {
	t.Parallel()
	restricted := testbed.Only("user", guest)
	membership := func(member bool, version int) JSON {
		return JSON{"changes": []JSON{{"user_id": outsider, "type": "channel", "id": team, "member": member, "version": version}}}
	}
	widen := func(i faulty, link string) *testbed.Reply {
		return i.As(author).Put(i.Path(link, "access"), JSON{"access_type": "public"})
	}
	admit := func(i faulty, link string) *testbed.Reply {
		return i.As(author).Do(http.MethodPatch, i.Path(link, "access"), amendment{add: []party{{"user", outsider}}}.body())
	}
	update := func(terms JSON) func(*testbed.Bed, string) {
		return func(bed *testbed.Bed, link string) {
			bed.As(author).Put(bed.Path(link, "access"), terms).Want(http.StatusOK)
		}
	}
	for name, c := range map[string]struct {
		terms JSON
		late  func(i faulty, link string) *testbed.Reply
		then  func(bed *testbed.Bed, link string)
	}{
		"an update to other terms":      {restricted, widen, update(testbed.Only("user", teammate))},
		"an update to the stored terms": {restricted, widen, update(restricted)},
		"a revocation":                  {restricted, widen, func(bed *testbed.Bed, link string) { bed.As(author).Revoke(link) }},
		"a patch that removes whom it would add": {restricted, admit, func(bed *testbed.Bed, link string) {
			bed.As(author).Do(http.MethodPatch, bed.Path(link, "access"), amendment{remove: []party{{"user", outsider}}}.body()).Want(http.StatusOK)
		}},
		"a removal with a version": {
			testbed.Only("channel", team),
			func(i faulty, _ string) *testbed.Reply {
				return i.Host().Post("/directory/memberships", membership(true, 1))
			},
			func(bed *testbed.Bed, _ string) {
				bed.Host().Post("/directory/memberships", membership(false, 2)).Want(http.StatusNoContent)
			},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			bed := testbed.New(t)
			slow := newFaulty(bed)
			bed.PutMessage("message", inTeam(author))
			link := bed.As(author).Link("message", c.terms)

			var write faults.Straggler
			slow.Set(faults.When(func(c faults.Call) bool { return c.Writes() && !toHistory(c) }, write.Hold))
			c.late(slow, link).Want(http.StatusServiceUnavailable)
			c.then(bed, link)
			reply, err := write.Land()
			require.NoError(t, err)
			require.Contains(t, string(reply.Body), "ConditionalCheckFailed")
			bed.As(outsider).Get(bed.Path(link)).Want(http.StatusForbidden)
			require.NotContains(t, string(bed.Explain(link, anonymous).Want(http.StatusOK).Body), "public", "the history")
		})
	}
}

func toHistory(call faults.Call) bool { return strings.HasPrefix(call.Partition(), "history/") }

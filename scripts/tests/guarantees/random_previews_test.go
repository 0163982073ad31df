package guarantees

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sharelinks/scripts/testbed"
)

func (m *machine) previews(t *rapid.T) {
	known := append(slices.Clone(m.shares), &record{id: "never-made"})
	m.previewAs(t, draw(t, "user", m.users[2], m.users[1], m.users[3], m.users[0]), rapid.SliceOfN(rapid.SampledFrom(known), 1, 8).Draw(t, "shares"))
}

func (m *machine) previewAs(t *rapid.T, user string, records []*record) {
	got := previewsIn(m.bed.As(user).Post(m.bed.Path("previews"), previewsBody(records)).Want(http.StatusOK))
	want := m.previewsFor(user, records)
	require.Equal(t, want, got)
	for i, entry := range got {
		m.tally.count("preview", cmp.Or(entry.Code, granted))
		switch l, _ := m.strictest(records[i]); {
		case entry.Code != linkBlocked:
		case records[i].defies(limits{shareableBy: l.shareableBy}):
			m.tally.count("blocked by", "shareable_by")
		case records[i].forward:
			m.tally.count("blocked by forwards", answer(l.forwards))
		}
	}
}

func previewsBody(records []*record) JSON {
	var ids []string
	for _, r := range records {
		ids = append(ids, r.id)
	}
	return JSON{"share_link_ids": ids}
}

// previewsFor takes a record with no message for an id that no share has.
func (w *world) previewsFor(user string, records []*record) (entries []previewEntry) {
	for _, r := range records {
		entry := previewEntry{ID: r.id}
		switch right := r.read(w.visit(r, user)); {
		case r.message == "":
			entry.Code = noSuchShare
		case right.allow(denied): // an outsider learns nothing of a lock
			entry.Code = denied
		case !right.allow(granted):
			entry.Code = right[0]
		default:
			entry.Preview = shownPreview{
				Message: r.message, Author: r.author, HasChannelAccess: w.reads(w.countedAs(user), r.message), OmitsForward: w.omitsForward(r),
			}
		}
		entries = append(entries, entry)
	}
	return entries
}

// requireOmits takes the reply to a create or a read, which must not name the forward that it leaves out.
func (m *machine) requireOmits(t *rapid.T, r *record, reply *testbed.Reply) {
	require.Equal(t, m.omitsForward(r), bodyOf(reply).OmitsForward, "omits_forward")
	m.tally.count("omits_forward", answer(fmt.Sprint(m.omitsForward(r))))
	for _, inner := range m.newestFirst(func(inner *record) bool { return inner.carrier == r.message }) {
		require.NotContains(t, string(reply.Body), inner.id)
	}
}

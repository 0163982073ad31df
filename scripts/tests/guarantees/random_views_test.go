package guarantees

import (
	"net/url"
	"slices"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// noteView returns nil for an owner.
func (m *machine) noteView(target *record, visitor string) *listedView {
	if target.ownedBy(visitor) {
		return nil
	}
	view := &listedView{At: stamp(m.now)}
	if visitor != badToken {
		view.Viewer = visitor
	}
	target.visits = append(target.visits, view)
	return view
}

// reportProgress is refused whenever a read by the ticket is, and for want of a ticket too.
func (m *machine) reportProgress(t *rapid.T) {
	held, target, v := m.drawTicket(t)
	right, heard := target.read(v), rapid.IntRange(0, 5000).Draw(t, "heard")
	if !v.ticket && target.ended(v) == granted {
		right = answers{denied}
	}
	reply := m.bed.Anonymous().Post(m.bed.Path(target.id, "progress")+"?ticket="+url.QueryEscape(held.text), JSON{"heard_ms": heard})
	if m.agree(t, "progress", right, reply) && held.view != nil {
		held.view.Heard = max(held.view.Heard, heard)
	}
}

func (m *machine) listViews(t *rapid.T) {
	target := m.anyShare(t)
	caller := mostly(t, "caller", draw(t, "manager", target.sharer, target.author, host), m.users...)
	client := clientOf(m.bed.Instance, caller)
	if !m.agree(t, "list views", m.maySeeViews(caller, target), client.Get(m.bed.Path("views", target.id))) {
		return
	}
	var want []listedView
	for _, view := range slices.Backward(target.visits) {
		want = append(want, *view)
	}
	got := viewsOf(client, m.bed.Instance, target.id)
	for i := range got {
		got[i].ID = ""
	}
	require.Equal(t, want, got)
}

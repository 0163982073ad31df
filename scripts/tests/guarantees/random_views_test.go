package guarantees

import (
	"net/url"
	"slices"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// noteView returns nil for an owner.
func (m *machine) noteView(target *record, visitor string) *listedView {
	if target.ownedBy(visitor) {
		return nil
	}
	view := &listedView{At: stamp(m.now), Viewer: viewerID(visitor)}
	target.visits = append(target.visits, view)
	return view
}

func viewerID(visitor string) string {
	if visitor == badToken {
		return anonymous
	}
	return visitor
}

// opening is a view that was counted for an idempotency key.
type opening struct {
	share        *record
	visitor, key string
	at           time.Time
	view         *listedView
	locked       bool
	ticket       int
}

// firstOpening returns the opening that a request repeats, if any. Under a lock, a key lasts as its ticket does.
func (m *machine) firstOpening(target *record, visitor, key string) *opening {
	for _, o := range m.openings {
		same := o.share == target && o.key == key && viewerID(o.visitor) == viewerID(m.countedAs(visitor))
		if same && m.now.Before(o.at.Add(12*time.Hour)) && o.locked == target.locked() && (!o.locked || target.honours(o.ticket)) {
			return &o
		}
	}
	return nil
}

func (m *machine) openAgain(t *rapid.T) {
	if len(m.openings) == 0 || len(m.passes) >= maxTickets {
		t.Skip("no key to follow")
	}
	first := m.openings[len(m.openings)-1-rapid.IntRange(0, len(m.openings)-1).Draw(t, "opening")]
	visitor, password := mostly(t, "visitor", first.visitor, anonymous, badToken, m.users[3]), mostly(t, "password", first.share.password, passwords[1], "")
	m.openAs(t, first.share, visitor, password, first.key)
}

// openTwice repeats a key on a new link that it may have used up, which chance seldom does.
func (m *machine) openTwice(t *rapid.T) {
	m.create(t, m.users[0], m.ids[0], "", terms{maxViews: setTo(draw(t, "max_views", 1, 2, 0))})
	target, visitor := m.shares[len(m.shares)-1], m.drawVisitor(t)
	m.openAs(t, target, visitor, target.password, m.newKey())
	m.tick(t) // two visitors' views of one millisecond are listed in no set order
	if len(m.openings) > 0 && len(m.passes) < maxTickets {
		m.openAgain(t)
	}
}

// newKey is long enough to work from any address.
func (m *machine) newKey() string { return "key of " + stamp(m.now) }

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

package guarantees

import (
	"encoding/json"
	"net/http"
	"sync"
	"sync/atomic"

	"sharelinks/scripts/testbed"
)

// workspace is that of every round's message.
const workspace = "north"

// register is a setting of the host's that goes round its values, one change at a time. A request that
// overlaps a change may see either side of it; one that starts after its reply may not.
type register struct {
	sync.Mutex
	begun, confirmed atomic.Int64
}

// directory is one state of the registers.
type directory struct {
	guestInTeam, teammateSuspended bool
	publicLinks                    string
}

func (d directory) suspends(user string) bool { return user == teammate && d.teammateSuspended }

var publicLinksCycle = []string{"allowed", "password", "allowed", "off"}

// watch is called before a request, and its result after. That gives all that the request may have seen.
func (a *arena) watch() func() []directory {
	membership, suspension, policy := a.membership.confirmed.Load(), a.suspension.confirmed.Load(), a.policy.confirmed.Load()
	return func() (seen []directory) {
		for m := membership; m <= a.membership.begun.Load(); m++ {
			for s := suspension; s <= a.suspension.begun.Load(); s++ {
				for p := policy; p <= a.policy.begun.Load(); p++ {
					seen = append(seen, directory{m%2 == 1, s%2 == 1, publicLinksCycle[p%4]})
				}
			}
		}
		return seen
	}
}

// change takes a register that is locked.
func (c racer) change(r *register, method, path string, body func(count int64) JSON) {
	e := c.send("directory", host, method, path, body(r.begun.Add(1)))
	r.confirmed.Add(1)
	c.add(nil, e.start, e.text, func(*racedShare, *state) bool { return e.got == granted })
}

func (c racer) joinOrLeave() {
	c.membership.Lock()
	defer c.membership.Unlock()
	c.change(&c.membership, http.MethodPost, "/directory/memberships", func(count int64) JSON {
		return JSON{"changes": []JSON{{"user_id": guest, "type": "channel", "id": team, "member": count%2 == 1}}}
	})
}

// memberships is the host, which makes each change before it pushes it.
func (a *arena) memberships(userOf func(*http.Request) string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var channels []string
		if user := userOf(r); user == teammate || user == guest && a.membership.begun.Load()%2 == 1 {
			channels = []string{team}
		}
		_ = json.NewEncoder(w).Encode(JSON{"channel_ids": channels})
	}
}

// outstay has the guest get a ticket for the team's link, and use it on both sides of the next change of membership.
func (c racer) outstay() {
	link := &racedShare{sharer: author}
	if c.create(link, terms{audience: audience{{"channel", team}}}) != granted {
		return
	}
	if c.membership.begun.Load()%2 == 0 {
		c.joinOrLeave()
	}
	c.open(link, guest, "")
	c.readByTicket(link, guest)
	c.joinOrLeave()
	c.readByTicket(link, guest)
}

// closeAndRestore reads the share after each acknowledgement, and a new link that the change must close.
func (c racer) closeAndRestore(r *register, path string, body func(int64) JSON, target *racedShare, visitor string) {
	r.Lock()
	defer r.Unlock()
	exposed := &racedShare{sharer: teammate}
	c.create(exposed, terms{})
	for range 2 {
		c.change(r, http.MethodPut, path, body)
		if exposed.id != "" {
			c.read(exposed, anonymous)
		}
		c.read(target, visitor)
	}
}

func (c racer) suspendAWhile(target *racedShare, visitor string) {
	c.closeAndRestore(&c.suspension, "/directory/users/"+teammate, func(count int64) JSON { return statusBody(count%2 == 1) }, target, visitor)
}

func (c racer) tightenAWhile(target *racedShare, visitor string) {
	c.closeAndRestore(&c.policy, testbed.PolicyPath(workspace), func(count int64) JSON { return JSON{"public_links": publicLinksCycle[count%4]} }, target, visitor)
}

func (c racer) revokeLinksOfSharer(target *racedShare) {
	c.revokingLinks.Lock()
	defer c.revokingLinks.Unlock()
	e := c.send("revoke-links", oneOf(c.random, host, target.sharer), http.MethodPut, c.bed.Path("revoke-access"), JSON{"created_by": target.sharer})
	c.add(nil, e.start, e.text, func(_ *racedShare, s *state) bool {
		if s.made && !s.forward && s.sharer == target.sharer && !s.revoked {
			s.revoked, s.leased = true, true
		}
		return e.got == granted
	})
	c.add(nil, c.tick(), "that is acknowledged", func(_ *racedShare, s *state) bool {
		s.leased = false
		return true
	})
	c.read(target, author)
}

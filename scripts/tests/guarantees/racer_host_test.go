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
	policy                         policy
	shareableBy                    string
}

func (d directory) limitsOn(outside bool) limits {
	return limits{d.policy.publicLinks, d.policy.forwards, d.shareableBy, !outside}
}

func (d directory) suspends(user string) bool { return user == teammate && d.teammateSuspended }

// policyAfter is loose after every second change.
func policyAfter(changes int64) policy {
	if changes%2 == 0 {
		return policy{publicLinks: "allowed"}
	}
	return policy{publicLinks: publicLinksValues[(changes/2+1)%3], forwards: forwardsValues[1+changes/2%2]}
}

// watch is called before a request, and its result after. That gives all that the request may have seen.
func (r *round) watch() func() []directory {
	membership, suspension, policy := r.membership.confirmed.Load(), r.suspension.confirmed.Load(), r.policy.confirmed.Load()
	edit := r.original.edits.confirmed.Load()
	return func() (seen []directory) {
		sharers := r.original.limitsSince(edit)
		for m := membership; m <= r.membership.begun.Load(); m++ {
			for s := suspension; s <= r.suspension.begun.Load(); s++ {
				for p := policy; p <= r.policy.begun.Load(); p++ {
					for _, shareableBy := range sharers {
						seen = append(seen, directory{m%2 == 1, s%2 == 1, policyAfter(p), shareableBy})
					}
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

// closeAndRestore takes a register that is locked. After each acknowledgement it reads the share, and a new link
// and a new forward that the change may close.
func (c racer) closeAndRestore(change func(closing bool), target *racedShare, visitor string) {
	link, forward := &racedShare{sharer: teammate}, c.newForward(c.random.IntN(2) == 0)
	forward.lateVisits.Store(maxLateVisits) // or such forwards would crowd the links out of the other requests
	c.create(link, terms{})
	c.create(forward, terms{})
	for _, closing := range []bool{true, false} {
		change(closing)
		if link.id != "" {
			c.read(link, anonymous)
		}
		if forward.id != "" {
			c.read(forward, teammate)
		}
		c.preview(teammate)
		c.read(target, visitor)
	}
}

func (c racer) putAWhile(r *register, path string, body func(int64) JSON, target *racedShare, visitor string) {
	r.Lock()
	defer r.Unlock()
	c.closeAndRestore(func(bool) { c.change(r, http.MethodPut, path, body) }, target, visitor)
}

func (c racer) suspendAWhile(target *racedShare, visitor string) {
	c.putAWhile(&c.suspension, "/directory/users/"+teammate, func(count int64) JSON { return statusBody(count%2 == 1) }, target, visitor)
}

func (c racer) tightenAWhile(target *racedShare, visitor string) {
	c.putAWhile(&c.policy, testbed.PolicyPath(workspace), func(count int64) JSON { return policyAfter(count).body() }, target, visitor)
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

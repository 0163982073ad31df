package guarantees

import (
	"slices"
	"time"
)

// recordedUpdate is an update that was acknowledged, and changed something.
type recordedUpdate struct {
	at            time.Time
	before, after share
	// newPassword says that one was given, even the same, or that one was cleared.
	newPassword bool
}

// apply makes an update that was granted.
func (w *world) apply(r *record, t terms) {
	u := recordedUpdate{at: w.now, before: r.share, newPassword: t.password.apply(new(r.password))}
	same := !u.newPassword && !t.maxViews.apply(new(r.maxViews))
	if !same {
		clear(r.toolViews)
	}
	r.share, _ = w.changed(r, t)
	same = same && r.accessType() == u.before.accessType() && r.ends.Equal(u.before.ends) && slices.Equal(r.audience.parties(), u.before.audience.parties())
	if u.after = r.share; !same {
		u.before.audience = u.before.audience.without(w.erased)
		r.updates = append(r.updates, u)
	}
}

func ifChanged[T comparable](from, to T) *fromTo[T] {
	if from == to {
		return nil
	}
	return &fromTo[T]{from, to}
}

func (a audience) minus(other audience) []shownParty {
	return shownParties(slices.DeleteFunc(a.parties(), func(p party) bool { return slices.Contains(other[:], p) }))
}

func (u recordedUpdate) changes() *changes {
	was, is := u.before, u.after
	c := &changes{Access: ifChanged(was.accessType(), is.accessType()), Ends: ifChanged(stamp(was.ends), stamp(is.ends))}
	c.Audience.Added, c.Audience.Removed = is.audience.minus(was.audience), was.audience.minus(is.audience)
	if was.maxViews != is.maxViews || was.viewsLeft != is.viewsLeft {
		c.MaxViews = &fromTo[int]{was.maxViews, is.maxViews}
	}
	if u.newPassword {
		c.Password = map[bool]string{true: "cleared", false: "set"}[is.password == ""]
	}
	return c
}

func (r *record) history() []entry {
	entries := []entry{{At: stamp(r.createdAt), Actor: r.sharer, Action: "created"}}
	for _, u := range r.updates {
		entries = append(entries, entry{stamp(u.at), r.sharer, "updated", u.changes()})
	}
	if r.revoked {
		entries = append(entries, entry{At: stamp(r.revokedAt), Actor: r.revokedBy, Action: "revoked"})
	}
	return entries
}

var endedReasons = map[answer]string{
	noSuchShare: "sharer_erased", noSuchMessage: "message_deleted", linkRevoked: "revoked", forwardRevoked: "revoked",
	linkExpired: "expired", forwardExpired: "expired", linkSuspended: "sharer_suspended", linkBlocked: "blocked_by_policy",
}

// decide is what the host is told of the user's read.
func (w *world) decide(r *record, user string) decision {
	v := w.visit(r, user)
	right, reason := r.read(v), "in_audience"
	switch end := r.ended(v); {
	case end == noSuchMessage && !w.gone(r.message):
		reason = "carrier_deleted"
	case end != granted:
		reason = endedReasons[end]
	case w.asksMembers && v.user != anonymous && !w.named(r, user) && len(w.places(r)) > 0:
		return decision{Reason: "memberships_unknown"}
	case right.allow(denied) && user == anonymous:
		reason = "not_signed_in"
	case right.allow(denied) && w.suspended[user]:
		reason = "visitor_suspended"
	case right.allow(denied):
		reason = "not_in_audience"
	case right.allow(isLocked):
		reason = "locked"
	case v.user == r.author, v.user == r.sharer && !r.forward:
		reason = "owner"
	case r.forward:
		reason = "carrier_reader"
	case r.audience.public():
		reason = "public"
	}
	return decision{new(right.allow(granted)), reason}
}

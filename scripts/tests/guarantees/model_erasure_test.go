package guarantees

import (
	"maps"
	"slices"
)

const erasedActor = "erased-user"

// nobody holds the place of an erased user, or of the last who was removed, so that the audience does not become public.
var nobody = party{id: "nobody"}

func (a audience) without(users map[string]bool) audience {
	for i, p := range a {
		if p.kind == "user" && users[p.id] {
			a[i] = nobody
		}
	}
	return a
}

func (w *world) actor(user string) string {
	if w.erased[user] {
		return erasedActor
	}
	return user
}

func (w *world) noteErased(user string) {
	w.erased[user], w.suspended[user] = true, true
	for _, r := range w.shares {
		r.revokedBy = w.actor(r.revokedBy)
	}
}

// lingers is for an erased user's message that the relay has not erased.
func (w *world) lingers(id string) bool {
	m := w.messages[id]
	return m != nil && !m.erased && w.erased[m.author]
}

// unlessSwept is for managing a share, which an erased user's allows until the relay deletes it.
func (w *world) unlessSwept(r *record, right answers) answers {
	if w.swept[r.sharer] {
		return answers{noSuchShare}
	}
	return right
}

// sweep is the relay's part of an erasure. View counts stay.
func (w *world) sweep() {
	maps.Copy(w.swept, w.erased)
	for id, m := range w.messages {
		if w.lingers(id) {
			w.messages[id] = &message{author: m.author, erased: true}
		}
	}
	if !w.asksMembers {
		maps.DeleteFunc(w.members, func(m membership, _ bool) bool { return w.erased[m.user] })
	}
	for _, r := range w.shares {
		r.audience = r.audience.without(w.erased)
		r.visits = slices.DeleteFunc(r.visits, func(view *listedView) bool { return w.erased[view.Viewer] })
		for i := range r.updates {
			u := &r.updates[i]
			u.before.audience, u.after.audience = u.before.audience.without(w.erased), u.after.audience.without(w.erased)
		}
	}
}

// shownActor takes an actor from a reply, which may name an erased one until the relay has run.
func (w *world) shownActor(user string) string {
	if w.swept[user] {
		return user
	}
	return w.actor(user)
}

func (w *world) asSwept(listed []shown) []shown {
	for i := range listed {
		listed[i].RevokedBy = w.shownActor(listed[i].RevokedBy)
	}
	return listed
}

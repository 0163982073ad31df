package guarantees

import (
	"slices"
	"time"
)

// world is the model of the directory and of all shares.
type world struct {
	now      time.Time
	messages map[string]*message
	members  map[membership]bool
	groups   map[string][]string
	shares   []*record // oldest first
}

type message struct {
	author          string
	channels        []string
	deleted, erased bool
}

type membership struct {
	user  string
	place party
}

// record is a share in its world.
type record struct {
	share
	id, message, carrier string
	revokedAt            time.Time
	revokedBy            string
}

func (w *world) gone(id string) bool {
	m := w.messages[id]
	return m == nil || m.deleted || m.erased
}

func (w *world) wrote(user, id string) bool {
	return w.messages[id] != nil && w.messages[id].author == user
}

func (w *world) inAny(user, kind string, ids []string) bool {
	return slices.ContainsFunc(ids, func(id string) bool { return w.members[membership{user, party{kind, id}}] })
}

func (w *world) reads(user, id string) bool {
	return w.wrote(user, id) || w.messages[id] != nil && w.inAny(user, "channel", w.messages[id].channels)
}

func (w *world) visit(r *record, user string) visit {
	if r.forward {
		return visit{user: user, now: w.now, gone: w.gone(r.message) || w.gone(r.carrier), included: w.reads(user, r.carrier)}
	}
	return visit{user: user, now: w.now, gone: w.gone(r.message), included: slices.ContainsFunc(r.audience[:], func(p party) bool {
		return p == party{"user", user} || w.members[membership{user, p}] ||
			p.kind == "workspace_group" && w.inAny(user, "workspace", w.groups[p.id])
	})}
}

func (w *world) live(r *record) bool { return r.ended(w.visit(r, anonymous)) == granted }

func (w *world) passed(t terms) bool { return !t.ends.value.IsZero() && !t.ends.value.After(w.now) }

func (w *world) mayCreate(user, id, carrier string, t terms) answers {
	forward := carrier != ""
	return refusals(map[answer]bool{
		invalid:       w.passed(t) || id == carrier,
		noSuchMessage: w.gone(id) || forward && w.gone(carrier),
		forbidden:     !w.reads(user, id) || forward && !w.wrote(user, carrier),
		pairTaken:     forward && slices.ContainsFunc(w.shares, func(r *record) bool { return r.message == id && r.carrier == carrier }),
	})
}

func (w *world) mayUpdate(user string, r *record, t terms) answers {
	return refusals(map[answer]bool{
		invalid:       w.passed(t) || r.forward,
		noSuchMessage: w.gone(r.message),
		forbidden:     user != r.sharer || !w.reads(user, r.message),
		linkRevoked:   r.revoked,
	})
}

func (w *world) mayRevoke(user string, r *record) answers {
	return refusals(map[answer]bool{forbidden: !r.ownedBy(user)})
}

func (w *world) mayRevokeAll(user, id string) answers {
	if w.gone(id) {
		return answers{noSuchMessage}
	}
	return refusals(map[answer]bool{forbidden: !w.wrote(user, id)})
}

func (w *world) mayList(user, id string) answers {
	return refusals(map[answer]bool{noSuchMessage: w.gone(id), forbidden: !w.reads(user, id)})
}

func (w *world) revoke(user string, r *record) {
	if !r.revoked {
		r.revoked, r.revokedAt, r.revokedBy = true, w.now, user
	}
}

// newestFirst returns the shares that are wanted.
func (w *world) newestFirst(wanted func(*record) bool) (found []*record) {
	for _, r := range slices.Backward(w.shares) {
		if wanted(r) {
			found = append(found, r)
		}
	}
	return found
}

// shownTo is what the user may see of the share.
func (r *record) shownTo(user string) shown {
	view := shown{
		ID: r.id, Access: "public", EndsAt: stamp(r.ends), RevokedAt: stamp(r.revokedAt), RevokedBy: r.revokedBy,
		HasPassword: r.password != "", MaxViews: r.maxViews,
	}
	if r.forward {
		view.Access = "forward"
	} else if !r.audience.public() {
		view.Access = "specified"
	}
	if r.ownedBy(user) {
		view.ViewCount = new(r.views)
		for _, party := range r.audience {
			if party.kind != "" {
				view.Audience = append(view.Audience, shownParty{party.kind, []string{party.id}})
			}
		}
	}
	return view
}

func stamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2006-01-02T15:04:05.000Z")
}

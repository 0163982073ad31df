package guarantees

import (
	"maps"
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

	suspended map[string]bool
	policies  map[string]policy
	// An erased user is suspended too. They are swept once the relay has run.
	erased, swept map[string]bool

	// With MESSAGE_URL, the host has unpushed messages too, and lets its trusted user read them all.
	unpushed map[string]*message
	trusted  string
	// silent is for a MESSAGE_URL that leaves out shareable_by, and so lifts none that was pushed.
	silent bool

	// With MEMBERSHIPS_URL, members is what the host says. Of its pushes, only each last removal matters.
	asksMembers bool
	removedAt   map[membership]time.Time
}

type policy struct {
	publicLinks, forwards string
	days                  int
}

func (p policy) body() JSON {
	body := JSON{"public_links": p.publicLinks}
	if setTo(p.days).addTo(body, "max_link_days"); p.forwards != "" {
		body["forwards"] = p.forwards
	}
	return body
}

type message struct {
	author, shareableBy  string
	channels, workspaces []string
	deleted, erased      bool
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
	visits               []*listedView // oldest first
	createdAt            time.Time
	updates              []recordedUpdate // oldest first
	// toolViews says when each user of read_share last used a view under this lock.
	toolViews map[string]time.Time
}

func (w *world) gone(id string) bool {
	m := w.messages[id]
	return m == nil || m.deleted || m.erased || w.erased[m.author]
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

// onHost is the world with the messages that were never pushed.
func (w *world) onHost() *world {
	known := *w
	known.messages = map[string]*message{}
	maps.Copy(known.messages, w.unpushed)
	maps.Copy(known.messages, w.messages)
	return &known
}

// mayRead is for making, changing and listing shares. Opening goes by memberships alone.
func (w *world) mayRead(user, id string) bool { return w.reads(user, id) || user == w.trusted }

// countedAs is who a user is as a visitor.
func (w *world) countedAs(user string) string {
	if w.suspended[user] {
		return anonymous
	}
	return user
}

// strictest gives the limits on a share, and the latest end of a link that is made or changed now.
func (w *world) strictest(r *record) (l limits, latest time.Time) {
	shared := w.messages[r.message]
	if shared == nil {
		return l, latest
	}
	l.shareableBy = shared.shareableBy
	if carrier := w.messages[r.carrier]; carrier != nil && len(carrier.workspaces) > 0 {
		l.sameWorkspace = !slices.ContainsFunc(carrier.workspaces, func(id string) bool { return !slices.Contains(shared.workspaces, id) })
	}
	for _, workspace := range shared.workspaces {
		p := w.policies[workspace]
		l.publicLinks, l.forwards = stricter(publicLinksValues, l.publicLinks, p.publicLinks), stricter(forwardsValues, l.forwards, p.forwards)
		if end := w.now.AddDate(0, 0, p.days); p.days > 0 && (latest.IsZero() || end.Before(latest)) {
			latest = end
		}
	}
	return l, latest
}

// changed gives a share on new terms, and says whether a limit forbids it. An end that was not asked
// for is brought within the limit.
func (w *world) changed(r *record, t terms) (_ share, forbidden bool) {
	s := r.share
	t.audience = t.audience.without(w.erased)
	s.change(t)
	l, latest := w.strictest(r)
	tooLong := !s.forward && !latest.IsZero() && (s.ends.IsZero() || s.ends.After(latest))
	if tooLong && !t.ends.given {
		s.ends, tooLong = latest, false
	}
	return s, tooLong || s.defies(l)
}

// made is changed for a new share, on which a null end is the same as none.
func (w *world) made(user, id, carrier string, t terms) (r *record, forbidden bool) {
	r = &record{share: share{forward: carrier != "", sharer: user}, message: id, carrier: carrier, createdAt: w.now, toolViews: map[string]time.Time{}}
	if shared := w.messages[id]; shared != nil {
		r.author = shared.author
	}
	t.ends.given = !t.ends.value.IsZero()
	r.share, forbidden = w.changed(r, t)
	return r, forbidden
}

// omitsForward holds for good once the shared message has carried a forward.
func (w *world) omitsForward(r *record) bool {
	return slices.ContainsFunc(w.shares, func(inner *record) bool { return inner.carrier == r.message })
}

func (w *world) forwarded(id, carrier string) bool {
	return slices.ContainsFunc(w.shares, func(r *record) bool { return r.message == id && r.carrier == carrier })
}

func (w *world) visit(r *record, user string) visit {
	v := visit{user: w.countedAs(user), now: w.now, orphaned: w.erased[r.sharer], gone: w.gone(r.message), sharerSuspended: w.suspended[r.sharer]}
	v.limits, _ = w.strictest(r)
	if r.forward {
		v.gone, v.included = v.gone || w.gone(r.carrier), w.reads(v.user, r.carrier)
		return v
	}
	v.included = slices.ContainsFunc(r.audience[:], func(p party) bool {
		return p == party{"user", v.user} || w.members[membership{v.user, p}] ||
			p.kind == "workspace_group" && w.inAny(v.user, "workspace", w.groups[p.id])
	})
	return v
}

// named reports whether the share lets the user in whatever they are a member of.
func (w *world) named(r *record, user string) bool {
	return !r.excludes(visit{user: user, included: w.wrote(user, r.carrier) || slices.Contains(r.audience[:], party{"user", user})})
}

// places are those whose members the share lets in.
func (w *world) places(r *record) (places []party) {
	add := func(kind string, ids ...string) {
		for _, id := range ids {
			places = append(places, party{kind, id})
		}
	}
	if r.forward {
		add("channel", w.messages[r.carrier].channels...)
	}
	for _, p := range r.audience {
		switch p.kind {
		case "channel", "workspace":
			add(p.kind, p.id)
		case "workspace_group":
			add("workspace", w.groups[p.id]...)
		}
	}
	return places
}

// bases are the places, any one of which a ticket that the user gets now rests on.
func (w *world) bases(r *record, user string) []party {
	if !w.asksMembers || w.named(r, user) {
		return nil
	}
	return slices.DeleteFunc(w.places(r), func(p party) bool { return !w.members[membership{user, p}] })
}

// stillHolds is for a ticket that rests on a membership, and was given at that time.
func (w *world) stillHolds(r *record, basis membership, given time.Time) bool {
	return slices.Contains(w.places(r), basis.place) && w.removedAt[basis].Before(given)
}

func (w *world) live(r *record) bool { return r.ended(w.visit(r, anonymous)) == granted }

func (w *world) passed(t terms) bool { return !t.ends.value.IsZero() && !t.ends.value.After(w.now) }

func (w *world) mayCreate(user, id, carrier string, t terms) answers {
	forward, w := carrier != "", w.onHost()
	_, blocked := w.made(user, id, carrier, t)
	return refusals(map[answer]bool{
		linkBlocked:   blocked,
		invalid:       w.passed(t) || id == carrier,
		noSuchMessage: w.gone(id) || forward && w.gone(carrier),
		forbidden:     w.suspended[user] || !w.mayRead(user, id) || forward && !w.wrote(user, carrier),
		pairTaken:     forward && w.forwarded(id, carrier),
	})
}

func (w *world) mayUpdate(user string, r *record, t terms) answers {
	if w.passed(t) && w.swept[r.sharer] {
		return answers{invalid, noSuchShare}
	}
	_, blocked := w.changed(r, t)
	return w.unlessSwept(r, refusals(map[answer]bool{
		linkBlocked:   blocked,
		invalid:       w.passed(t) || r.forward,
		noSuchMessage: w.gone(r.message),
		forbidden:     user != r.sharer || w.suspended[user] || !w.mayRead(user, r.message),
		linkRevoked:   r.revoked,
	}))
}

func (w *world) mayRevoke(user string, r *record) answers {
	return w.unlessSwept(r, refusals(map[answer]bool{forbidden: !r.managedBy(user) || w.erased[user]}))
}

func (w *world) hosts(caller, id string) bool {
	return caller == host && w.messages[id] != nil && !w.messages[id].erased
}

func (w *world) maySeeViews(caller string, r *record) answers {
	if w.erased[r.sharer] {
		return answers{noSuchShare}
	}
	if w.hosts(caller, r.message) && !w.lingers(r.message) {
		return answers{granted}
	}
	return refusals(map[answer]bool{forbidden: !r.managedBy(caller) || w.suspended[caller], noSuchMessage: w.gone(r.message)})
}

func (w *world) mayRevokeAll(user, id string) answers {
	if w.hosts(user, id) {
		return answers{granted}
	}
	if w.lingers(id) {
		return answers{forbidden, noSuchMessage}
	}
	if w.gone(id) {
		return answers{noSuchMessage}
	}
	return refusals(map[answer]bool{forbidden: !w.wrote(user, id)})
}

func mayName(caller, user string) answers {
	return refusals(map[answer]bool{forbidden: caller != host && caller != user})
}

func (w *world) mayList(user, id string, inactive bool) answers {
	switch w = w.onHost(); {
	case user == host && inactive && w.messages[id] != nil:
		return answers{granted}
	case w.lingers(id) && !w.messages[id].deleted && w.mayRead(user, id), w.lingers(id) && user == host:
		return answers{noSuchMessage, granted} // a list that finds no share has no cause to read the author
	case w.hosts(user, id):
		return answers{granted}
	}
	return refusals(map[answer]bool{noSuchMessage: w.gone(id), forbidden: !w.mayRead(user, id)})
}

func (w *world) revoke(user string, r *record) {
	if !r.revoked {
		r.revoked, r.revokedAt, r.revokedBy = true, w.now, w.actor(user)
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
		ID: r.id, Access: r.accessType(), EndsAt: stamp(r.ends), RevokedAt: stamp(r.revokedAt), RevokedBy: r.revokedBy,
		HasPassword: r.password != "", MaxViews: r.maxViews,
	}
	if r.managedBy(user) {
		view.ViewCount = new(r.views)
		view.Audience = shownParties(r.audience.parties())
	}
	return view
}

// shownParties gives neighbours of one kind one entry.
func shownParties(parties []party) (entries []shownParty) {
	for _, party := range parties {
		if last := len(entries) - 1; last >= 0 && entries[last].Type == party.kind {
			entries[last].IDs = append(entries[last].IDs, party.id)
			continue
		}
		entries = append(entries, shownParty{party.kind, []string{party.id}})
	}
	return entries
}

func stamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2006-01-02T15:04:05.000Z")
}

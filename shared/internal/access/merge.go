package access

import (
	"bytes"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// Merged returns our copy of a share with the terms and the count that it has once another stack's copy is merged in.
// The later revision's terms win. If neither is the later, it admits only those whom both do. narrowed says that this
// cost the other copy something.
func Merged(ours, theirs model.Share) (next model.Share, narrowed bool) {
	var terms model.Share
	switch {
	case follows(theirs, ours):
		terms = theirs
	case follows(ours, theirs):
		terms = ours
	default:
		terms = intersected(ours, theirs)
		narrowed = !SameTerms(&terms, &theirs)
	}
	next, terms.Lock.TicketKey = ours, ours.Lock.TicketKey
	next.Access, next.Audience, next.EndsAt, next.Lock = terms.Access, terms.Audience, terms.EndsAt, terms.Lock
	next.ViewCount, next.UpdatedAt = max(ours.ViewCount, theirs.ViewCount), max(ours.UpdatedAt, theirs.UpdatedAt)
	next.Revision = max(updates(ours), updates(theirs)) + min(next.ViewCount, 1)
	return next, narrowed
}

// follows reports whether a's history may be b's with further updates. Each stack counts its own revisions, so the
// times must agree, and a must know of every view that b's limit has counted.
func follows(a, b model.Share) bool {
	return updates(a) > updates(b) && a.UpdatedAt > max(b.UpdatedAt, a.CreatedAt) && (b.Lock.MaxViews == 0 || a.ViewCount >= b.ViewCount)
}

// updates leaves out the revision that the first view added.
func updates(share model.Share) int64 { return share.Revision - min(share.ViewCount, 1) }

// intersected can keep only one password, and takes that of the copy which changed last.
func intersected(ours, theirs model.Share) model.Share {
	next := ours
	switch {
	case ours.Access == model.Public:
		next.Access, next.Audience = theirs.Access, theirs.Audience
	case theirs.Access != model.Public:
		next.Audience = namedInBoth(ours.Audience, theirs.Audience)
	}
	next.EndsAt = base.MinNonZero(ours.EndsAt, theirs.EndsAt)
	if theirs.Lock.HasPassword && (!ours.Lock.HasPassword || theirs.UpdatedAt > ours.UpdatedAt) {
		next.Lock.HasPassword, next.Lock.Password = true, theirs.Lock.Password
	}
	if theirs.Lock.MaxViews > 0 && (ours.Lock.MaxViews == 0 || theirs.Lock.ViewsLeft < ours.Lock.ViewsLeft) {
		next.Lock.MaxViews, next.Lock.ViewsLeft = theirs.Lock.MaxViews, theirs.Lock.ViewsLeft
	}
	return next
}

func namedInBoth(audience, other model.Audience) model.Audience {
	return model.Minus(audience, model.Minus(audience, other))
}

// SameTerms reports whether two shares have the same access, expiry and lock, however many views are left.
func SameTerms(a, b *model.Share) bool {
	return a.Access == b.Access && covers(a.Audience, b.Audience) && covers(b.Audience, a.Audience) && a.EndsAt == b.EndsAt &&
		a.Lock.MaxViews == b.Lock.MaxViews && bytes.Equal(a.Lock.Password.Sum, b.Lock.Password.Sum)
}

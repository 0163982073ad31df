package access

import (
	"cmp"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// NewLinkTerms gives a link that was asked for with no expiry the latest that the policy allows.
func NewLinkTerms(policy model.Policy, terms model.Terms, lock model.LockChange, now base.Time) LinkTerms {
	return LinkTerms{terms.Access, lock.Password.Value != nil, cmp.Or(terms.EndsAt, cappedEnd(policy, 0, now))}
}

// ChangedLinkTerms brings an expiry that the change leaves alone within the policy's limit.
func ChangedLinkTerms(policy model.Policy, link *model.Share, change model.AccessChange, now base.Time) LinkTerms {
	hasPassword := change.Password.Value != nil || link.Lock.HasPassword && !change.Password.Given
	return LinkTerms{change.Access, hasPassword, model.Patched(cappedEnd(policy, link.EndsAt, now), change.EndsAt)}
}

// widens reports whether the change could let in anyone, or at any time, that the link does not as it stands.
func widens(change model.AccessChange, link *model.Share, blocked bool) bool {
	end, views := model.Patched(link.EndsAt, change.EndsAt), change.MaxViews.Value
	morePeople := link.Access != model.Public && (change.Access == model.Public || !covers(link.Audience, change.Audience))
	longer := link.EndsAt != 0 && (end == 0 || end > link.EndsAt)
	otherPassword := link.Lock.HasPassword && change.Password.Given
	moreViews := link.Lock.MaxViews > 0 && change.MaxViews.Given && (views == nil || *views > link.Lock.ViewsLeft)
	return morePeople || longer || otherPassword || moreViews || blocked
}

// covers reports whether the audience names all that the other does.
func covers(audience, other model.Audience) bool { return len(model.Minus(other, audience)) == 0 }

package access

import (
	"bytes"

	"sharelinks/shared/internal/model"
)

// ChangesBetween says how a link's terms differ after an update.
func ChangesBetween(before, after *model.Share) *model.Changes {
	added, removed := model.Minus(after.Audience, before.Audience), model.Minus(before.Audience, after.Audience)
	changes := &model.Changes{Audience: model.AudienceChange{Added: added, Removed: removed}}
	if before.Access != after.Access {
		changes.Access = fromTo(before.Access, after.Access)
	}
	if before.EndsAt != after.EndsAt {
		changes.EndsAt = fromTo(before.EndsAt, after.EndsAt)
	}
	was, is := before.Lock, after.Lock
	if was.MaxViews != is.MaxViews || was.ViewsLeft != is.ViewsLeft { // setting the same limit again gives fresh views
		changes.MaxViews = fromTo(was.MaxViews, is.MaxViews)
	}
	switch {
	case was.HasPassword && !is.HasPassword:
		changes.Password = model.PasswordCleared
	case !bytes.Equal(was.Password.Sum, is.Password.Sum):
		changes.Password = model.PasswordSet
	}
	return changes
}

func fromTo[T comparable](from, to T) *model.FromTo[T] {
	var unset T
	unlessUnset := func(value T) *T {
		if value == unset {
			return nil
		}
		return &value
	}
	return &model.FromTo[T]{From: unlessUnset(from), To: unlessUnset(to)}
}

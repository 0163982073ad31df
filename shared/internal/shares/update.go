package shares

import (
	"cmp"
	"context"
	"slices"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/directory"
	"sharelinks/shared/internal/model"
)

// UpdateAccess changes a link, and replaces its audience.
func (s *Service) UpdateAccess(ctx context.Context, caller model.Caller, id base.ShareID, change model.AccessChange) (model.VisibleShare, error) {
	if err := model.CheckAccessChange(&change, s.Clock.Now()); err != nil {
		return model.VisibleShare{}, err
	}
	whole := func(*model.Share) (model.AccessChange, error) { return change, nil }
	e := edit{changeTo: whole, named: model.UsersIn(change.Audience), hash: s.hasher(change.LockChange)}
	return base.RetryWithBackoff(ctx, func() (model.VisibleShare, error) { return s.update(ctx, caller, id, e) })
}

// PatchAccess changes only what the patch names. If it loses a race it is applied again, to the link as it then stands.
func (s *Service) PatchAccess(ctx context.Context, caller model.Caller, id base.ShareID, patch model.AccessPatch) (model.VisibleShare, error) {
	if err := patch.Check(s.Clock.Now()); err != nil {
		return model.VisibleShare{}, err
	}
	e := edit{changeTo: patch.AppliedTo, named: model.UsersIn(patch.Add), hash: s.hasher(patch.LockChange)}
	return base.RetryWithBackoff(ctx, func() (model.VisibleShare, error) { return s.update(ctx, caller, id, e) })
}

// edit is a checked request to change a link.
type edit struct {
	changeTo func(*model.Share) (model.AccessChange, error)
	named    []base.UserID // those whom it lets in, who are read along with the link
	hash     func() (model.PasswordHash, error)
}

func (s *Service) update(ctx context.Context, caller model.Caller, id base.ShareID, e edit) (model.VisibleShare, error) {
	loaded, err := s.Loader.Share(ctx, id, model.Keys{Users: e.named, Policies: s.Loader.LikelyPolicySets()})
	if err != nil {
		return model.VisibleShare{}, err
	}
	change, misfit := e.changeTo(loaded.Share)
	change.Audience = model.ErasedIn(loaded.Records).Audience(change.Audience)
	current, sharer := loaded.Share, model.Caller{User: caller.User}
	fetch := directory.FetchRequest{Caller: caller, Shared: current.SharedMessageID}
	decide := func(a access.Attempt) (access.Decision, error) { return a.Update(current, change, s.Clock.Now()) }
	attempt, err := s.authorize(ctx, access.NewAttempt(caller, current.SharedMessageID, loaded.Records), fetch, decide)
	if err = cmp.Or(err, misfit); err != nil { // in that order, since a misfit tells of the link
		return model.VisibleShare{}, err
	}
	// A patch keeps users whom it does not name. Any who are erased would be written back after the relay took them out.
	erased, err := s.Loader.Erased(ctx, loaded.Records, model.UsersIn(change.Audience)...)
	if err != nil {
		return model.VisibleShare{}, err
	}

	next := *current
	next.Access, next.Audience = change.Access, erased.Audience(change.Audience)
	next.EndsAt = access.ChangedLinkTerms(*attempt.Policy, current, change, s.Clock.Now()).EndsAt
	var relocked bool
	if next.Lock, relocked, err = model.ChangedLock(current.Lock, change.LockChange, e.hash); err != nil {
		return model.VisibleShare{}, err
	}
	// The count is read before the write, so that an update that stands gets its reply.
	later, err := s.laterViews(ctx, loaded.VisibleTo(sharer))
	if err != nil {
		return model.VisibleShare{}, err
	}
	var saved *model.Share
	if relocked || !sameAccess(current, &next) {
		saved, err = s.save(ctx, loaded, nextRevision(next, caller.User, s.Clock.Now()), change.MaxViews.Given)
	} else {
		// There is nothing to change or report, but an earlier update that timed out must not land afterwards.
		saved, err = s.Store.KeepAccess(ctx, current)
	}
	if err != nil {
		return model.VisibleShare{}, err
	}
	s.Outbox.Deliver(ctx, saved)
	return later.addedTo(access.LoadedShare{Share: saved, Records: attempt.Records}.VisibleTo(sharer)), nil
}

// save writes the update into the link's history first, so that the link never has a change that its history lacks.
func (s *Service) save(ctx context.Context, loaded access.LoadedShare, next *model.Share, newViews bool) (*model.Share, error) {
	if s.Features.Histories != nil {
		update := model.HistoryEntry{At: next.UpdatedAt, Actor: next.CreatedBy, Changes: access.ChangesBetween(loaded.Share, next)}
		erased, err := s.Loader.Erased(ctx, loaded.Records, model.UsersInEntry(update)...)
		if err != nil {
			return nil, err
		}
		if next.LastUpdate, err = s.Features.Histories.ProposeUpdate(ctx, loaded.Share, erased.Entry(update)); err != nil {
			return nil, err
		}
	}
	return s.Store.SaveAccess(ctx, next, newViews)
}

func sameAccess(a, b *model.Share) bool {
	return a.Access == b.Access && a.EndsAt == b.EndsAt && slices.EqualFunc(a.Audience, b.Audience, func(x, y model.AudienceEntry) bool {
		return x.Type == y.Type && slices.Equal(x.IDs, y.IDs)
	})
}

// nextRevision adds the update's event in place of any unsent one of the same kind, which keeps the item
// small while the topic is down.
func nextRevision(share model.Share, actor base.UserID, now base.Time) *model.Share {
	share.Revision++
	share.UpdatedAt = max(now, share.UpdatedAt+1)
	share.Pending = slices.DeleteFunc(slices.Clone(share.Pending), func(e model.PendingEvent) bool { return e.Type == model.ShareUpdated })
	event := model.PendingEventOf(&share, model.ShareUpdated, now, actor)
	event.Revision = share.Revision
	share.Pending = append(share.Pending, event)
	return &share
}

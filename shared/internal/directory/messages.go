package directory

import (
	"cmp"
	"context"
	"slices"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

var errNotStored = base.Refuse(base.CodePreconditionFailed, "The message is not here, so nothing was stored.")

// PutMessage stores a message, or replaces it without touching its shares, and returns it as stored.
func (s *Service) PutMessage(ctx context.Context, incoming model.MessageRecord) (model.MessageRecord, error) {
	return s.putMessage(ctx, incoming, false)
}

// ReplaceMessage is PutMessage for a message that is stored. It refuses any other.
func (s *Service) ReplaceMessage(ctx context.Context, incoming model.MessageRecord) (model.MessageRecord, error) {
	return s.putMessage(ctx, incoming, true)
}

// RequireStored gives ReplaceMessage's refusal of a message that is not stored.
func (s *Service) RequireStored(ctx context.Context, id base.MessageID) error {
	if err := base.CheckID("message_id", id); err != nil {
		return err
	}
	message, err := s.Loader.Message(ctx, id)
	if err == nil && !model.IsStored(message) {
		return errNotStored
	}
	return err
}

func (s *Service) putMessage(ctx context.Context, incoming model.MessageRecord, onlyIfStored bool) (model.MessageRecord, error) {
	if err := incoming.Check(); err != nil {
		return model.MessageRecord{}, err
	}
	return base.Retry(ctx, func() (model.MessageRecord, error) {
		stored, err := s.Loader.Message(ctx, incoming.ID)
		switch {
		case err != nil:
			return model.MessageRecord{}, err
		case stored == nil && onlyIfStored:
			return model.MessageRecord{}, errNotStored
		case stored == nil:
		case stored.Erased && onlyIfStored:
			return model.MessageRecord{}, s.refuseErased(ctx, stored, errNotStored)
		case stored.Erased:
			return model.MessageRecord{}, s.refuseErased(ctx, stored, base.ErrMessageNotFound)
		case compareVersions(incoming.Version, stored.Version) < 0, predatesFetch(incoming, stored):
			return s.recordOf(ctx, stored)
		case changesAuthor(incoming, stored):
			return model.MessageRecord{}, base.Invalid("creator_id", "cannot change once a message is stored")
		}
		next, err := s.replacement(ctx, incoming, stored)
		if err != nil {
			return model.MessageRecord{}, err
		}
		return next, s.Store.SaveMessage(ctx, stored, next)
	})
}

// changesAuthor is never true of a deletion, which need not know the author.
func changesAuthor(r model.MessageRecord, stored *model.Message) bool {
	return stored.Author != r.Author && stored.Author != "" && !r.Status.IsDeleted()
}

// refuseErased first clears up, since an earlier try at this write may have died and left content behind.
func (s *Service) refuseErased(ctx context.Context, message *model.Message, refusal error) error {
	if s.Features.Cleaner == nil {
		return refusal
	}
	return cmp.Or(s.Features.Cleaner.DeleteErasedContent(ctx, message.ID), refusal)
}

// replacement is what to store for a record that is not older than the stored one. On a tie the stricter wins.
func (s *Service) replacement(ctx context.Context, r model.MessageRecord, stored *model.Message) (model.MessageRecord, error) {
	if stored == nil {
		stored = &model.Message{}
	}
	switch order := compareVersions(r.Version, stored.Version); {
	case order < 0: // only a fetched deletion gets here with an older version
		r.Version = stored.Version
	case order == 0:
		workspaces, err := s.Loader.Workspaces(ctx, stored)
		if err != nil {
			return r, err
		}
		r.Channels, r.Workspaces = intersection(r.Channels, stored.Channels), base.Distinct(slices.Concat(r.Workspaces, workspaces[0]))
		if stored.Status.IsDeleted() {
			r.Status = stored.Status
		}
	}
	now := s.Clock.Now()
	r.Author, r.Version = cmp.Or(stored.Author, r.Author), cmp.Or(r.Version, stored.Version)
	r.HostUpdatedAt, r.FetchedAsOf = r.UpdatedAt, fetchedAsOf(stored)
	r.CreatedAt = cmp.Or(r.CreatedAt, stored.CreatedAt, now)
	r.UpdatedAt = max(cmp.Or(r.UpdatedAt, now), stored.UpdatedAt)
	return r, nil
}

// GetMessage returns a message as stored, whatever its status.
func (s *Service) GetMessage(ctx context.Context, id base.MessageID) (model.MessageRecord, error) {
	if err := base.CheckID("message_id", id); err != nil {
		return model.MessageRecord{}, err
	}
	return base.Retry(ctx, func() (model.MessageRecord, error) {
		message, err := s.Loader.Message(ctx, id)
		if err != nil || !model.IsStored(message) {
			return model.MessageRecord{}, cmp.Or(err, base.ErrMessageNotFound)
		}
		return s.recordOf(ctx, message)
	})
}

func (s *Service) recordOf(ctx context.Context, message *model.Message) (model.MessageRecord, error) {
	body, err := s.Store.Content(ctx, message)
	if err != nil {
		return model.MessageRecord{}, err
	}
	return model.RecordOf(message, body), nil
}

// DeleteMessage erases a message for good, even one that has not arrived yet.
func (s *Service) DeleteMessage(ctx context.Context, id base.MessageID) error {
	if err := base.CheckID("message_id", id); err != nil {
		return err
	}
	return s.Store.EraseMessage(ctx, id)
}

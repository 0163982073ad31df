package sharing

import (
	"cmp"
	"context"
	"slices"
)

// Version orders the host's writes to one thing, so that a late one cannot undo a newer one.
type Version int64

// compareVersions is positive when either is absent: such a write always applies.
func compareVersions(incoming, stored *Version) int {
	if incoming == nil || stored == nil {
		return 1
	}
	return cmp.Compare(*incoming, *stored)
}

// common keeps the items that are in both lists. It settles a tie of versions in favour of removal.
func common[T comparable](incoming, stored []T) []T {
	return slices.DeleteFunc(slices.Clone(incoming), func(item T) bool { return !slices.Contains(stored, item) })
}

// PutMessage stores a message, or replaces it without touching its shares, and returns it as stored.
func (s *Service) PutMessage(ctx context.Context, incoming MessageRecord) (MessageRecord, error) {
	return s.putMessage(ctx, incoming, false)
}

// ReplaceMessage is PutMessage for a message that is here. It refuses any other.
func (s *Service) ReplaceMessage(ctx context.Context, incoming MessageRecord) (MessageRecord, error) {
	return s.putMessage(ctx, incoming, true)
}

// RequireHere gives ReplaceMessage's refusal of a message that is not here.
func (s *Service) RequireHere(ctx context.Context, id MessageID) error {
	if err := checkID("message_id", id); err != nil {
		return err
	}
	message, err := s.messageOf(ctx, id)
	if err == nil && !message.here() {
		return errNotHere
	}
	return err
}

func (s *Service) putMessage(ctx context.Context, incoming MessageRecord, onlyIfHere bool) (MessageRecord, error) {
	if err := incoming.Check(); err != nil {
		return MessageRecord{}, err
	}
	return retry(ctx, func() (MessageRecord, error) {
		stored, err := s.messageOf(ctx, incoming.ID)
		switch {
		case err != nil:
			return MessageRecord{}, err
		case onlyIfHere && !stored.here():
			return MessageRecord{}, errNotHere
		case stored == nil:
		case stored.Erased: // an earlier try at this write may have left content behind
			return MessageRecord{}, cmp.Or(s.Store.EraseMessage(ctx, incoming.ID), errMessageNotFound)
		case compareVersions(incoming.Version, stored.Version) < 0, incoming.predatesFetch(stored):
			return s.recordOf(ctx, stored)
		case stored.Author != incoming.Author:
			return MessageRecord{}, Invalid("creator_id", "cannot change once a message is stored")
		}
		next := incoming.replacing(stored, s.now())
		return next, s.Store.SaveMessage(ctx, stored, next)
	})
}

func (r MessageRecord) replacing(stored *Message, now Time) MessageRecord {
	if stored == nil {
		stored = &Message{}
	}
	if compareVersions(r.Version, stored.Version) == 0 {
		r.Channels = common(r.Channels, stored.Channels)
		if stored.Status.deleted() {
			r.Status = stored.Status
		}
	}
	r.Version, r.HostUpdatedAt = cmp.Or(r.Version, stored.Version), r.UpdatedAt
	r.CreatedAt = cmp.Or(r.CreatedAt, stored.CreatedAt, now)
	r.UpdatedAt = max(cmp.Or(r.UpdatedAt, now), stored.UpdatedAt)
	return r
}

// GetMessage returns a message as stored, whatever its status.
func (s *Service) GetMessage(ctx context.Context, id MessageID) (MessageRecord, error) {
	if err := checkID("message_id", id); err != nil {
		return MessageRecord{}, err
	}
	return retry(ctx, func() (MessageRecord, error) {
		message, err := s.messageOf(ctx, id)
		if err != nil || !message.here() {
			return MessageRecord{}, cmp.Or(err, errMessageNotFound)
		}
		return s.recordOf(ctx, message)
	})
}

func (s *Service) recordOf(ctx context.Context, message *Message) (MessageRecord, error) {
	content, err := s.Store.Content(ctx, message)
	if err != nil {
		return MessageRecord{}, err
	}
	return message.record(content), nil
}

// DeleteMessage erases a message for good, even one that has not arrived yet.
func (s *Service) DeleteMessage(ctx context.Context, id MessageID) error {
	if err := checkID("message_id", id); err != nil {
		return err
	}
	return s.Store.EraseMessage(ctx, id)
}

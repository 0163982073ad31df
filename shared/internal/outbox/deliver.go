package outbox

import (
	"cmp"
	"context"
	"slices"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// Deliver does what follows a write to a share. The write stands whatever happens here, and a function
// with no topic leaves it all to the relay.
func (s *Service) Deliver(ctx context.Context, share *model.Share) {
	if len(share.Pending) > 0 && s.Publisher != nil {
		s.tryNow(ctx, func(ctx context.Context) error {
			_, err := s.deliver(ctx, []*model.Share{share})
			return err
		})
	}
}

// Announce publishes a message's latest revoke-all. That wakes the relay, which notes it as announced.
func (s *Service) Announce(ctx context.Context, message *model.Message) {
	if last := len(message.Revocations) - 1; last >= 0 && !message.Revocations[last].Announced && s.Publisher != nil {
		s.tryNow(ctx, func(ctx context.Context) error {
			_, err := s.Publisher.Publish(ctx, []model.Event{revokeAllEvent(message, message.Revocations[last])})
			return err
		})
	}
}

func (s *Service) tryNow(ctx context.Context, work func(context.Context) error) {
	limited, cancel := context.WithTimeout(ctx, s.DeliveryTimeout)
	defer cancel()
	if err := work(limited); err != nil {
		s.Deferred(ctx, err)
	}
}

// deliver touches the messages that the shares' revocations concern, publishes their pending events,
// and takes them out of the outbox. It returns the shares that must stay there, as they now are.
func (s *Service) deliver(ctx context.Context, shares []*model.Share) (left []*model.Share, err error) {
	// Messages are touched first, so that a subscriber who looks finds them moved.
	untouched, touchErr := base.TryEach(shares, func(share *model.Share) error { return s.touch(ctx, share) })
	var events []model.Event
	for _, share := range shares {
		for _, pending := range share.Pending {
			events = append(events, shareEvent(share, pending))
		}
	}
	published, publishErr := s.Publisher.Publish(ctx, events)

	var done, unsent, newlyTouched []*model.Share
	for _, share := range shares {
		switch messages, _ := toTouch(share); {
		case slices.Contains(untouched, share):
		case !slices.ContainsFunc(share.Pending, func(p model.PendingEvent) bool { return !published[shareEvent(share, p).ID] }):
			done = append(done, share)
		case len(messages) == 0:
			unsent = append(unsent, share)
		default: // noted, so that each later try at the topic does not move the messages again
			touched := *share
			touched.Touched = true
			newlyTouched = append(newlyTouched, &touched)
		}
	}
	uncleared, clearErr := base.TryEach(done, func(share *model.Share) error { return s.Store.ClearPending(ctx, share) })
	_, noteErr := base.TryEach(newlyTouched, func(share *model.Share) error { return s.Store.NoteTouched(ctx, share.ID) })
	return slices.Concat(untouched, unsent, newlyTouched, uncleared), cmp.Or(touchErr, publishErr, clearErr, noteErr)
}

// toTouch returns the messages whose last_updated_at the share's pending revocation has yet to move, and its event.
func toTouch(share *model.Share) ([]base.MessageID, model.EventID) {
	i := slices.IndexFunc(share.Pending, func(p model.PendingEvent) bool { return p.Type == model.ShareRevoked })
	if i < 0 || share.Touched {
		return nil, ""
	}
	messages := model.MessageIDs(share.SharedMessageID, share.CarrierID)
	if share.Pending[i].Swept {
		messages = messages[1:]
	}
	return messages, shareEvent(share, share.Pending[i]).ID
}

func (s *Service) touch(ctx context.Context, share *model.Share) error {
	messages, cause := toTouch(share)
	_, err := base.TryEach(messages, func(id base.MessageID) error { return s.Store.Touch(ctx, id, cause, s.Clock.Now()) })
	return err
}

package sharing

import (
	"cmp"
	"context"
	"slices"
)

// deliverOrDefer does what follows a write to a share. The write stands whatever happens here, and
// a function with no topic leaves it all to the relay.
func (s *Service) deliverOrDefer(ctx context.Context, share *Share) {
	if len(share.Pending) > 0 && s.Publisher != nil {
		s.tryNow(ctx, func(ctx context.Context) error {
			_, err := s.deliver(ctx, []*Share{share})
			return err
		})
	}
}

// announceOrDefer publishes the latest revoke-all. That wakes the relay, which notes it as announced.
func (s *Service) announceOrDefer(ctx context.Context, message *Message) {
	if last := len(message.Revocations) - 1; last >= 0 && !message.Revocations[last].Announced {
		s.tryNow(ctx, func(ctx context.Context) error {
			_, err := s.Publisher.Publish(ctx, []Event{message.event(message.Revocations[last])})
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
// and takes them out of the outbox. It returns the shares that must stay there.
func (s *Service) deliver(ctx context.Context, shares []*Share) (left []*Share, err error) {
	// Messages are touched first, so that a subscriber who looks finds them moved.
	untouched, touchErr := tryEach(shares, func(share *Share) error { return s.touch(ctx, share) })
	var events []Event
	for _, share := range shares {
		for _, pending := range share.Pending {
			events = append(events, share.event(pending))
		}
	}
	published, publishErr := s.Publisher.Publish(ctx, events)

	var done, unsent []*Share
	for _, share := range shares {
		switch {
		case slices.Contains(untouched, share):
		case slices.ContainsFunc(share.Pending, func(p PendingEvent) bool { return !published[share.event(p).ID] }):
			unsent = append(unsent, share)
		default:
			done = append(done, share)
		}
	}
	uncleared, clearErr := tryEach(done, func(share *Share) error { return s.Store.ClearPending(ctx, share) })
	_, noteErr := tryEach(unsent, func(share *Share) error { return s.noteTouched(ctx, share) })
	return slices.Concat(untouched, unsent, uncleared), cmp.Or(touchErr, publishErr, clearErr, noteErr)
}

// toTouch returns the messages that the share's pending revocation has yet to move, and its event.
func (share *Share) toTouch() ([]MessageID, EventID) {
	i := slices.IndexFunc(share.Pending, func(p PendingEvent) bool { return p.Type == ShareRevoked })
	if i < 0 || share.Touched {
		return nil, ""
	}
	messages := messageIDs(share.SharedMessageID, share.CarrierID)
	if share.Pending[i].Swept {
		messages = messages[1:]
	}
	return messages, share.event(share.Pending[i]).ID
}

func (s *Service) touch(ctx context.Context, share *Share) error {
	messages, cause := share.toTouch()
	_, err := tryEach(messages, func(id MessageID) error { return s.Store.Touch(ctx, id, cause, s.now()) })
	return err
}

// noteTouched keeps each later try at the topic from moving the messages again.
func (s *Service) noteTouched(ctx context.Context, share *Share) error {
	if messages, _ := share.toTouch(); len(messages) == 0 {
		return nil
	}
	share.Touched = true
	return s.Store.NoteTouched(ctx, share.ID)
}

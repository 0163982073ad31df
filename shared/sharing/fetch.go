package sharing

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/go-json-experiment/json"
)

// The host pushes an edit only to a message that is here. One that it makes while a message's first copy
// is on its way is turned down, and is not in that copy. So a first copy is fetched again once it is
// stored, and before it is shared: from then on, every edit is either in the answer or accepted.

// fetchCopies brings the copies of a new share's messages up to date, in the table and in records.
func (s *Service) fetchCopies(ctx context.Context, sharer Caller, request NewShare, records Records) error {
	var copies []fetched
	for _, id := range messageIDs(request.SharedMessageID, request.CarrierID) {
		copies = append(copies, fetched{id: id, before: records.Messages[id], isCarrier: id == request.CarrierID})
	}
	for len(copies) > 0 {
		if err := sideBySide(copies, func(c *fetched) error { return c.ask(ctx, sharer) }); err != nil {
			return err
		}
		if first := copies[0]; first.before == nil && request.Type == Link { // a link that is refused brings nothing in
			unstored := &Message{ID: first.id, Stored: StoredContent{Workspaces: &first.answer.Workspaces}}
			if _, err := s.permittedEnd(ctx, records, unstored, request, s.now()); err != nil {
				return err
			}
		}
		if err := sideBySide(copies, func(c *fetched) error { return s.keepCopy(ctx, c) }); err != nil {
			return err
		}
		var again []fetched
		for _, c := range copies {
			if records.Messages[c.id] = c.after; c.before == nil {
				again = append(again, fetched{id: c.id, isCarrier: c.isCarrier, before: c.after, justPushed: !c.after.Stored.Fetched})
			}
		}
		copies = again
	}
	return nil
}

// fetched is the host's answer for one message, between the copy that was here before it was asked and
// the copy that is here afterwards.
type fetched struct {
	id            MessageID
	isCarrier     bool
	answer        MessageRecord
	before, after *Message
	// justPushed says that before was pushed while the host was first being asked.
	justPushed bool
}

// sideBySide waits for all, so that the shared message's refusal always comes before the carrier's.
func sideBySide(copies []fetched, do func(*fetched) error) error {
	errs := make([]error, len(copies))
	var group sync.WaitGroup
	for i := range copies {
		group.Go(func() { errs[i] = do(&copies[i]) })
	}
	group.Wait()
	return cmp.Or(errs...)
}

func (c *fetched) ask(ctx context.Context, sharer Caller) (err error) {
	if err = errMessageNotFound; c.before == nil || !c.before.Erased {
		c.answer, err = sharer.Source.Fetch(ctx, c.id)
	}
	switch answer := (&Message{Author: c.answer.Author, Status: c.answer.Status}); {
	case err != nil && c.isCarrier:
		refusal := *ErrorOf(err)
		refusal.Message = "For the forward's own message (message_id): " + refusal.Message
		return &refusal
	case err != nil, c.before != nil && answer.gone(): // the deletion is stored, and the share refused for it
		return err
	default:
		return requireWorthKeeping(sharer.User, answer, c.isCarrier)
	}
}

// keepCopy ends with a read even if it writes nothing, since much can happen while the host is asked.
func (s *Service) keepCopy(ctx context.Context, c *fetched) error {
	c.after = c.before
	return retryWrite(ctx, func() error {
		next, wanted, err := s.nextCopy(ctx, c)
		if err == nil && wanted {
			err = s.Store.SaveMessage(ctx, c.after, next)
		}
		if err == nil || errors.Is(err, ErrConflict) {
			var readErr error
			c.after, readErr = s.messageOf(ctx, c.id)
			err = cmp.Or(readErr, err)
		}
		return err
	})
}

// nextCopy says what to store in place of c.after, if anything.
func (s *Service) nextCopy(ctx context.Context, c *fetched) (next MessageRecord, wanted bool, err error) {
	stored := c.after
	next = c.answer.replacing(stored, s.now())
	switch next.Fetched = true; {
	case stored == nil:
		return next, true, nil
	case stored.Erased:
		return next, false, nil
	case stored.Author != next.Author:
		return next, false, Unavailable(errors.New("the host's answer has another creator_id than the stored message"))
	case !c.supersedes(stored, s.now()):
		return next, false, nil
	case next.HostUpdatedAt != stored.Stored.HostUpdatedAt:
		return next, true, nil
	}
	current, err := s.recordOf(ctx, stored)
	if err != nil {
		return next, false, err
	}
	current.UpdatedAt = next.UpdatedAt // which our own clock may have given
	was, wasErr := json.Marshal(current)
	is, isErr := json.Marshal(next)
	return next, !bytes.Equal(was, is), cmp.Or(wasErr, isErr)
}

// supersedes goes by versions, or else by the host's dates. Where neither tells, the answer is taken for
// newer than a copy that was here before it was asked for. To undo a deletion takes both.
func (c *fetched) supersedes(stored *Message, now Time) bool {
	answer, storedAt, order := c.answer, stored.Stored.HostUpdatedAt, 0
	switch {
	case answer.Version != nil && stored.Version != nil:
		order = cmp.Compare(*answer.Version, *stored.Version)
	case answer.UpdatedAt != 0 && storedAt != 0:
		order = cmp.Compare(answer.UpdatedAt, storedAt)
	case stored.Version != nil, storedAt > now: // the push says where it stands, and the answer does not
		order = -1
	}
	wasHere := c.before != nil && c.before.Stored.Nonce == stored.Stored.Nonce && !c.justPushed
	if stored.Status.deleted() {
		return order > 0 && wasHere
	}
	return order > 0 || order == 0 && wasHere
}

// predatesFetch holds for a late push of an edit that a fetched copy has already moved past. The push
// of the later edit may have been turned down, so it will not come to put things right.
func (r MessageRecord) predatesFetch(stored *Message) bool {
	return stored.Stored.Fetched && (r.Version == nil || stored.Version == nil) &&
		r.UpdatedAt != 0 && r.UpdatedAt < stored.Stored.HostUpdatedAt && !r.Status.deleted()
}

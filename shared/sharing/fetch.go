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
func (s *Service) fetchCopies(ctx context.Context, sharer Caller, terms Terms, records Records) error {
	for ids := messageIDs(terms.SharedMessageID, terms.CarrierID); len(ids) > 0; {
		copies := make([]fetched, len(ids))
		for i, id := range ids {
			copies[i] = fetched{id: id, before: records.Messages[id], isCarrier: id == terms.CarrierID}
		}
		if err := sideBySide(copies, func(c *fetched) error { return c.ask(ctx, sharer) }); err != nil {
			return err
		}
		if err := sideBySide(copies, func(c *fetched) error { return s.keepCopy(ctx, c) }); err != nil {
			return err
		}
		ids = nil
		for _, c := range copies {
			if records.Messages[c.id] = c.after; c.before == nil && c.after.Stored.Fetched {
				ids = append(ids, c.id)
			}
		}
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
	if c.before != nil && c.before.Erased {
		err = errMessageNotFound
	} else if c.answer, err = sharer.Source.Fetch(ctx, c.id); err == nil && c.before == nil {
		err = requireWorthKeeping(sharer.User, &Message{Author: c.answer.Author, Status: c.answer.Status}, c.isCarrier)
	}
	if c.isCarrier && errors.Is(err, errMessageNotFound) {
		return errCarrierNotFound
	}
	return err
}

func (s *Service) keepCopy(ctx context.Context, c *fetched) error {
	c.after = c.before
	return retryWrite(ctx, func() error {
		next, wanted, err := s.nextCopy(ctx, c)
		if err == nil && wanted {
			err = s.Store.SaveMessage(ctx, c.after, next)
		}
		if err == nil && wanted || errors.Is(err, ErrConflict) {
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
	}
	current, err := s.recordOf(ctx, stored)
	if current.UpdatedAt = next.UpdatedAt; err != nil || next.HostUpdatedAt != stored.Stored.HostUpdatedAt {
		return next, true, err
	}
	was, wasErr := json.Marshal(current)
	is, isErr := json.Marshal(next)
	return next, !bytes.Equal(was, is), cmp.Or(wasErr, isErr)
}

// supersedes goes by versions, or else by the host's dates. Where neither tells, the answer is taken for
// newer than a copy that was here before it was asked for, but it undoes no deletion.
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
	unchanged := c.before != nil && c.before.Stored.Nonce == stored.Stored.Nonce
	return order > 0 || order == 0 && unchanged && !stored.Status.deleted()
}

// predatesFetch holds for a late push of an edit that a fetched copy has already moved past. The push
// of the later edit may have been turned down, so it will not come to put things right.
func (r MessageRecord) predatesFetch(stored *Message) bool {
	return stored.Stored.Fetched && (r.Version == nil || stored.Version == nil) &&
		r.UpdatedAt != 0 && r.UpdatedAt < stored.Stored.HostUpdatedAt && !r.Status.deleted()
}

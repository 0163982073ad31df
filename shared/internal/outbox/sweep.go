package outbox

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
)

// lastPassDelay outlasts any request, so that a last pass finds shares that were still being made.
const lastPassDelay = time.Minute

// SweepRevoked starts on a revoke-all whose event has just come off the topic.
func (s *Service) SweepRevoked(ctx context.Context, event model.Event) error {
	if event.Type != model.SharesRevoked || !base.ValidID(event.SharedMessageID) {
		return nil
	}
	_, err := s.sweepMessage(ctx, event.SharedMessageID, event.ID)
	return err
}

// sweepMessage marks a message's revoked shares until nothing is due, or for SweepPages. trigger is the event
// that woke the relay, and so is known to be published; it is empty on a scheduled run.
func (s *Service) sweepMessage(ctx context.Context, id base.MessageID, trigger model.EventID) (done bool, err error) {
	var announceErr, markErr error
	announced := map[model.EventID]bool{trigger: true}
	for page, bound := 0, s.SweepPages; page < bound; page++ {
		message, err := s.Loader.Message(ctx, id)
		if err != nil || message == nil || message.Due == 0 || message.Due > s.Clock.Now() {
			return err == nil, err
		}
		// A woken relay publishes no revoke-all: each would only wake it again.
		if page == 0 && trigger == "" {
			announced, announceErr = s.Publisher.Publish(ctx, unannounced(message))
		}
		for i, revocation := range message.Revocations {
			message.Revocations[i].Announced = revocation.Announced || announced[revokeAllEvent(message, revocation).ID]
		}
		if message.Sweep.StartedAt == 0 {
			message.Sweep = model.Sweep{StartedAt: s.Clock.Now(), Epoch: message.Epoch, Revision: message.Sweep.Revision}
		}

		roster, err := s.Store.Roster(ctx, id, model.Span{After: message.Sweep.After, OldestFirst: true, Limit: relayPage})
		if err != nil {
			return false, err
		}
		ended := endedAmong(roster.Items, message.Revocations)
		if _, err := s.markRevoked(ctx, loader.RecordsFor(message, model.Records{}), ended); err != nil {
			message.Sweep.Missed, markErr = true, err
		}
		stuck := false
		if message.Sweep.After = roster.Next; roster.Next == "" {
			message.Revocations, message.Due, stuck = afterPass(message.Sweep, message.Revocations)
			message.Sweep = model.Sweep{Revision: message.Sweep.Revision}
		}
		message.Sweep.Revision++
		switch err := s.Store.SaveSweep(ctx, message); {
		case errors.Is(err, base.ErrConflict): // another relay or a new revoke-all: go on from what is stored
		case err != nil, stuck:
			return false, cmp.Or(err, markErr, announceErr)
		case message.Due == 0 || message.Due > s.Clock.Now():
			return true, nil
		case len(ended) == 0 && roster.Next != "":
			bound++ // shares that an earlier revoke-all finished with must not delay this one's
		}
	}
	return false, cmp.Or(markErr, announceErr)
}

func unannounced(message *model.Message) (events []model.Event) {
	for _, revocation := range message.Revocations {
		if !revocation.Announced {
			events = append(events, revokeAllEvent(message, revocation))
		}
	}
	return events
}

// endedAmong returns the shares whose epoch one of the revocations ended.
func endedAmong(entries []model.RosterEntry, revocations []model.Revocation) (ids []base.ShareID) {
	for _, entry := range entries {
		if slices.ContainsFunc(revocations, func(r model.Revocation) bool { return r.Ended == entry.Epoch }) {
			ids = append(ids, entry.ShareID)
		}
	}
	return ids
}

// afterPass returns the revocations that the pass did not finish, and when the next pass is due. stuck says
// that something failed which another pass at once would not mend.
func afterPass(pass model.Sweep, revocations []model.Revocation) (open []model.Revocation, nextDue base.Time, stuck bool) {
	for _, revocation := range revocations {
		failed := pass.Missed || !revocation.Announced
		due := revocation.At
		if !failed && revocation.Ended < pass.Epoch {
			if due = due.Add(lastPassDelay); pass.StartedAt >= due {
				continue
			}
		}
		open, nextDue, stuck = append(open, revocation), base.MinNonZero(nextDue, due), stuck || failed
	}
	return open, nextDue, stuck
}

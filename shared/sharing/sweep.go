package sharing

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"
)

// Sweep is how far the relay has got through a message's shares or a user's, stamping those that a
// revoke-all ended. They are already refused; the stamp gives each its event.
type Sweep struct {
	StartedAt Time     // of the pass under way; zero between passes
	Epoch     Epoch    // the message's or the user's when the pass started
	After     Position // where the pass goes on
	Missed    bool     // a share could not be stamped, so the pass does not count
	Revision  int64
	Seen      int // of a user's shares, by the pass under way or else by the last
}

// lastPassDelay outlasts any request, so that a last pass finds shares that were still being made.
const lastPassDelay = time.Minute

// SweepRevoked starts on a revoke-all whose event has just come off the topic.
func (s *Service) SweepRevoked(ctx context.Context, event Event) error {
	if event.Type != SharesRevoked || !ValidID(event.SharedMessageID) {
		return nil
	}
	_, err := s.sweep(ctx, event.SharedMessageID, event.ID)
	return err
}

// sweep works on a message until nothing is due, or up to its bound. heard is an event that is known
// to have been published.
func (s *Service) sweep(ctx context.Context, id MessageID, heard EventID) (done bool, err error) {
	var announceErr, stampErr error
	announced := map[EventID]bool{heard: true}
	for page, bound := 0, s.SweepPages; page < bound; page++ {
		message, err := s.messageOf(ctx, id)
		if err != nil || message == nil || message.Due == 0 || message.Due > s.now() {
			return err == nil, err
		}
		// A woken relay publishes nothing of this kind: each event would only wake it again.
		if page == 0 && heard == "" {
			announced, announceErr = s.Publisher.Publish(ctx, message.unannounced())
		}
		for i, revocation := range message.Revocations {
			message.Revocations[i].Announced = revocation.Announced || announced[message.event(revocation).ID]
		}
		if message.Sweep.StartedAt == 0 {
			message.Sweep = Sweep{StartedAt: s.now(), Epoch: message.Epoch, Revision: message.Sweep.Revision}
		}

		roster, err := s.Store.Roster(ctx, id, Span{After: message.Sweep.After, OldestFirst: true, Limit: relayPage})
		if err != nil {
			return false, err
		}
		ended := message.endedAmong(roster.Items)
		if _, err := s.stamp(ctx, Records{}.about(message), ended); err != nil {
			message.Sweep.Missed, stampErr = true, err
		}
		stuck := false
		if message.Sweep.After = roster.Next; roster.Next == "" {
			stuck = message.endPass()
		}
		message.Sweep.Revision++
		switch err := s.Store.SaveSweep(ctx, message); {
		case errors.Is(err, ErrConflict): // another relay or a new revoke-all: go on from what is stored
		case err != nil, stuck:
			return false, cmp.Or(err, stampErr, announceErr)
		case message.Due == 0 || message.Due > s.now():
			return true, nil
		case len(ended) == 0 && roster.Next != "":
			bound++ // shares that an earlier revoke-all finished with must not delay this one's
		}
	}
	return false, cmp.Or(stampErr, announceErr)
}

func (m *Message) unannounced() (events []Event) {
	for _, revocation := range m.Revocations {
		if !revocation.Announced {
			events = append(events, m.event(revocation))
		}
	}
	return events
}

// endedAmong returns the shares whose epoch was ended by a revoke-all that is still being swept.
func (m *Message) endedAmong(entries []RosterEntry) (ids []ShareID) {
	for _, entry := range entries {
		if slices.ContainsFunc(m.Revocations, func(r Revocation) bool { return r.Ended == entry.Epoch }) {
			ids = append(ids, entry.ShareID)
		}
	}
	return ids
}

// endPass drops the revocations that the pass finished, and works out when the next pass is due.
// It reports whether something failed that another pass at once would not mend.
func (m *Message) endPass() (stuck bool) {
	pass := m.Sweep
	m.Sweep, m.Due = Sweep{Revision: pass.Revision}, 0
	var open []Revocation
	for _, revocation := range m.Revocations {
		failed := pass.Missed || !revocation.Announced
		due := revocation.At
		if !failed && revocation.Ended < pass.Epoch {
			if due = due.Add(lastPassDelay); pass.StartedAt >= due {
				continue
			}
		}
		open, stuck = append(open, revocation), stuck || failed
		m.Due = leastSet(m.Due, due)
	}
	m.Revocations = open
	return stuck
}

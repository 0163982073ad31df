package sharing

import (
	"cmp"
	"context"
	"errors"
	"time"
)

// A user's links are found through an index, whose lag has no bound, so no pass can be known to be the
// last. The relay keeps looking, ever more rarely: after a pause of this part of the revocation's age.
const recheckDivisor = 30

// sweepUser stamps the links that were revoked with all of their sharer's, until a pass ends or up to
// its bound.
func (s *Service) sweepUser(ctx context.Context, id UserID) (done bool, err error) {
	var stampErr error
	for page, bound := 0, s.SweepPages; page < bound; page++ {
		user, err := s.userOf(ctx, id)
		if err != nil || user.Due == 0 || user.Due > s.now() {
			return err == nil, err
		}
		ids, err := s.nextLinks(ctx, user)
		if err != nil {
			return false, err
		}
		records := NewRecords()
		records.Users[id] = user
		tried, err := s.stamp(ctx, records, ids)
		if err != nil {
			user.Sweep.Missed, stampErr = true, err
		}
		passEnded := user.Sweep.After == ""
		if passEnded && !user.Sweep.Missed && user.Sweep.Epoch == user.Epoch {
			user.Due = user.nextCheck(s.now())
		}
		user.Sweep.Revision++
		switch err := s.Controls.SaveUserSweep(ctx, user); {
		case errors.Is(err, ErrConflict): // another relay or a new revocation: go on from what is stored
		case err != nil, passEnded && user.Sweep.Missed:
			return false, cmp.Or(err, stampErr)
		case user.Due > s.now():
			return true, nil
		case tried == 0 && !passEnded:
			bound++ // links that were stamped long ago must not delay the others
		}
	}
	return false, stampErr
}

// nextLinks moves the user's sweep on by a page. It starts no new pass while the index has only as many
// shares as the last one saw, which is far cheaper to learn than to read them all again.
func (s *Service) nextLinks(ctx context.Context, user *User) ([]ShareID, error) {
	sweep := &user.Sweep
	if sweep.After == "" {
		if sweep.Epoch == user.Epoch && !sweep.Missed {
			if count, err := s.countCreatedBy(ctx, user.ID); err != nil || count == sweep.Seen {
				return nil, err
			}
		}
		*sweep = Sweep{Epoch: user.Epoch, Revision: sweep.Revision}
	}
	page, err := s.Store.CreatedBy(ctx, user.ID, Span{After: sweep.After, Limit: relayPage})
	sweep.After, sweep.Seen = page.Next, sweep.Seen+len(page.Items)
	return page.Items, err
}

func (s *Service) countCreatedBy(ctx context.Context, user UserID) (count int, err error) {
	for span := (Span{}); ; {
		page, err := s.Store.CreatedBy(ctx, user, span)
		if count, span.After = count+len(page.Items), page.Next; err != nil || page.Next == "" {
			return count, err
		}
	}
}

func (u *User) nextCheck(now Time) Time {
	age := now.Sub(u.Revocations[len(u.Revocations)-1].At)
	return now.Add(max(age/recheckDivisor, 30*time.Second))
}

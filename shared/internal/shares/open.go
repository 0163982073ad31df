package shares

import (
	"context"
	"crypto/rand"
	"slices"
	"time"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
)

// Pass is what opening a share gives.
type Pass struct {
	Ticket    model.Ticket `json:"ticket"`
	ExpiresAt base.Time    `json:"expires_at"`
}

// OpenRequest is what a visitor sends to open a share.
type OpenRequest struct {
	Visitor  model.Visitor
	Password string
	From     model.Address
	// Key, if set, makes a repeat of the request give a ticket for the same view.
	Key *model.IdempotencyKey
}

// Open passes a share's lock if it has one, counts a view, and issues a ticket that names the view.
func (s *Service) Open(ctx context.Context, id base.ShareID, request OpenRequest) (Pass, error) {
	if request.Key != nil {
		if err := checkKey(*request.Key); err != nil {
			return Pass{}, err
		}
	}
	var matched []byte // the hash that the password was seen to match, so that a retry is quick
	counter := viewCounter{Service: s, request: request}
	return base.Retry(ctx, func() (Pass, error) {
		visit, err := s.Loader.Visit(ctx, id, request.Visitor, loader.VisitOptions{Purpose: model.ToUnlock})
		if err != nil {
			return Pass{}, err
		}
		if visit.Repeats, err = counter.findEarlier(ctx, visit); err != nil {
			return Pass{}, err
		}
		share := visit.Share
		if access.Open(visit.Facts()).Needs == access.NeedsPasswordCheck {
			if matched != nil && slices.Equal(matched, share.Lock.Password.Sum) {
				visit.Password = access.RightPassword
			} else if visit.Password, err = s.checkPassword(ctx, share, request.Password, request.From); err != nil {
				return Pass{}, err
			}
		}
		admitted, err := visit.Admit()
		if err != nil {
			return Pass{}, err
		}
		if visit.Password == access.RightPassword {
			matched = share.Lock.Password.Sum
		}
		view := model.ViewKey{At: s.Clock.Now(), Holder: string(admitted.SignedIn)}
		if !access.Owns(admitted.SignedIn, share) {
			if view, err = counter.count(ctx, share, admitted.SignedIn); err != nil {
				return Pass{}, err
			}
		}
		claims := access.TicketClaims{Purpose: model.ToRead, Expires: view.At.Add(access.TicketLifetime), Holder: view.Holder, Basis: admitted.Basis}
		return Pass{claims.Sign(share), claims.End()}, nil
	})
}

// HasUsedAView reports whether a link is used up, but the request has one of its views and so could be sent again.
func (s *Service) HasUsedAView(ctx context.Context, id base.ShareID, request OpenRequest) (bool, error) {
	counter := viewCounter{Service: s, request: request}
	return base.Retry(ctx, func() (bool, error) {
		visit, err := s.Loader.Visit(ctx, id, request.Visitor, loader.VisitOptions{Purpose: model.ToUnlock})
		if err != nil {
			return false, err
		}
		return counter.findEarlier(ctx, visit)
	})
}

const (
	maxWrongGuesses = 10
	guessWindow     = time.Minute
)

// checkPassword returns an error if the address has used up its guesses. It looks before it pays for a hash,
// and again afterwards, so that guesses sent side by side learn no more than guesses sent in turn.
func (s *Service) checkPassword(ctx context.Context, share *model.Share, password string, from model.Address) (access.PasswordCheck, error) {
	if err := s.limitGuesses(ctx, share.ID, from, nil); err != nil {
		return access.NotChecked, err
	}
	if password == "" {
		return access.NoPassword, nil
	}
	switch right, err := model.PasswordMatches(share.Lock.Password, password); {
	case err != nil:
		return access.NotChecked, err
	case right:
		return access.RightPassword, s.limitGuesses(ctx, share.ID, from, nil)
	}
	guess := model.Guess{Nonce: rand.Text(), At: s.Clock.Now()}
	return access.WrongPassword, base.RetryWrite(ctx, func() error { return s.limitGuesses(ctx, share.ID, from, &guess) })
}

// limitGuesses refuses an address that has used up its guesses. Otherwise it records wrong, if given.
func (s *Service) limitGuesses(ctx context.Context, id base.ShareID, from model.Address, wrong *model.Guess) error {
	guesses, err := s.Store.WrongGuesses(ctx, id, from)
	if err != nil || wrong != nil && slices.Contains(guesses.Recent, *wrong) {
		return err
	}
	now := s.Clock.Now()
	recent := slices.DeleteFunc(guesses.Recent, func(g model.Guess) bool { return g.At.Add(guessWindow) <= now })
	if len(recent) >= maxWrongGuesses {
		return &base.Error{
			Code: base.CodeTooManyRequests, Message: "Too many wrong passwords. Wait a minute and try again.",
			RetryAfter: recent[0].At.Add(guessWindow).Sub(now),
		}
	}
	if wrong == nil {
		return nil
	}
	next := model.Guesses{Recent: append(recent, *wrong), Revision: guesses.Revision + 1}
	return s.Store.SaveWrongGuesses(ctx, id, from, next, now.Add(guessWindow))
}

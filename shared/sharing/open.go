package sharing

import (
	"context"
	"crypto/rand"
	"slices"
	"time"
)

// Address is where a request came from.
type Address string

// Pass is what opening a share gives.
type Pass struct {
	Ticket    Ticket `json:"ticket"`
	ExpiresAt Time   `json:"expires_at"`
}

// Open passes a share's lock if it has one, counts a view, and issues a ticket that names the view.
func (s *Service) Open(ctx context.Context, id ShareID, visitor Visitor, password string, from Address) (Pass, error) {
	var matched []byte // the hash that the password was seen to match, so that a retry is quick
	return retry(ctx, func() (Pass, error) {
		sub, err := s.visit(ctx, id, visitor, true)
		if err != nil {
			return Pass{}, err
		}
		in, err := s.admit(ctx, sub, visitor, unlocking)
		if err != nil {
			return Pass{}, err
		}
		view := ViewKey{s.now(), string(in.signedIn)}
		if share := sub.share; !share.ownedBy(in.signedIn) {
			if share.Lock.usedUp() {
				return Pass{}, errViewLimitReached
			}
			if share.Lock.HasPassword && (matched == nil || !slices.Equal(matched, share.Lock.Password.Sum)) {
				if err := s.checkPassword(ctx, share, password, from); err != nil {
					return Pass{}, err
				}
				matched = share.Lock.Password.Sum
			}
			if view, err = s.countView(ctx, share, in.signedIn); err != nil {
				return Pass{}, err
			}
		}
		claims := ticketClaims{purpose: reading, expires: view.At.Add(ticketLifetime), holder: view.Holder}
		return Pass{claims.sign(sub.share), claims.expires}, nil
	})
}

// Guesses is the recent wrong passwords for one link from one address.
type Guesses struct {
	Recent   []Guess
	Revision int64
}

// Guess is one wrong password. The password itself is not kept.
type Guess struct {
	Nonce string
	At    Time
}

const (
	maxWrongGuesses = 10
	guessWindow     = time.Minute
)

func (s *Service) checkPassword(ctx context.Context, share *Share, password string, from Address) error {
	// A blocked address is turned away before it costs a hash, and looked at again afterwards, so that
	// guesses sent side by side learn no more than guesses sent in turn.
	if err := s.limitGuesses(ctx, share.ID, from, nil); err != nil {
		return err
	}
	if password == "" {
		return share.Lock.refusal(CodeWrongPassword, "This link needs a password.")
	}
	right, err := share.Lock.Password.matches(password)
	if err != nil {
		return err
	}
	if right {
		return s.limitGuesses(ctx, share.ID, from, nil)
	}
	guess := Guess{rand.Text(), s.now()}
	if err := retryWrite(ctx, func() error { return s.limitGuesses(ctx, share.ID, from, &guess) }); err != nil {
		return err
	}
	return share.Lock.refusal(CodeWrongPassword, "The password is wrong.")
}

// limitGuesses refuses an address that has used up its guesses. Otherwise it records wrong, if given.
func (s *Service) limitGuesses(ctx context.Context, id ShareID, from Address, wrong *Guess) error {
	guesses, err := s.Store.WrongGuesses(ctx, id, from)
	if err != nil || wrong != nil && slices.Contains(guesses.Recent, *wrong) {
		return err
	}
	now := s.now()
	recent := slices.DeleteFunc(guesses.Recent, func(g Guess) bool { return g.At.Add(guessWindow) <= now })
	if len(recent) >= maxWrongGuesses {
		return &Error{
			Code: CodeTooManyRequests, Message: "Too many wrong passwords. Wait a minute and try again.",
			RetryAfter: recent[0].At.Add(guessWindow).Sub(now),
		}
	}
	if wrong == nil {
		return nil
	}
	return s.Store.SaveWrongGuesses(ctx, id, from, Guesses{append(recent, *wrong), guesses.Revision + 1}, now.Add(guessWindow))
}

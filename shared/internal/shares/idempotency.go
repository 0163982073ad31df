package shares

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

const (
	maxKeyLength = 255
	keyLifetime  = 24 * time.Hour
)

var errKeyReused = base.Refuse(base.CodeKeyReused, "This Idempotency-Key was used for another request. Repeat that one exactly, or use a new key.")

func checkKey(k model.IdempotencyKey) error {
	if length := utf8.RuneCountInString(string(k)); length < 1 || length > maxKeyLength || strings.ContainsFunc(string(k), unicode.IsControl) {
		return base.Invalid("Idempotency-Key", "must be 1 to %d characters, with no control character; a random UUID is best", maxKeyLength)
	}
	return nil
}

// createWithKey takes a request that may be repeated. A repeat reads the share that was made, as
// it now is, and so is refused if that has ended.
func (s *Service) createWithKey(ctx context.Context, caller model.Caller, request NewShare, options CreateOptions) (*Reading, error) {
	if err := checkKey(*options.Key); err != nil {
		return nil, err
	}
	if err := request.check(0); err != nil { // an expiry that has passed since the first try is no mistake
		return nil, err
	}
	raced := false
	return base.Retry(ctx, func() (*Reading, error) {
		reading, err := s.createOnce(ctx, caller, request, options)
		if errors.Is(err, access.ErrAlreadyForwarded) && !raced { // perhaps by another try with this key
			raced = true
			return nil, base.ErrConflict
		}
		return reading, err
	})
}

func (s *Service) createOnce(ctx context.Context, caller model.Caller, request NewShare, options CreateOptions) (*Reading, error) {
	d, key := s.newDraft(request, options, s.Clock.Now()), *options.Key
	record, err := s.Idempotency.IdempotencyRecord(ctx, caller.User, key, d.now)
	if err != nil {
		return nil, err
	}
	if record != nil {
		if err := request.checkRepeats(record); err != nil {
			return nil, err
		}
		d.nonce, d.hash = record.Nonce, func() (model.PasswordHash, error) { return *record.Password, nil }
		found, err := s.Store.Read(ctx, model.Keys{Shares: []base.ShareID{d.shareID()}})
		if err != nil {
			return nil, err
		}
		if made := found.Shares[d.shareID()]; made != nil && made.Nonce == record.Nonce {
			return s.Read(ctx, made.ID, model.Visitor{User: caller.User})
		}
	}
	if err := model.CheckEnd(request.EndsAt, d.now); err != nil {
		return nil, err
	}
	d.claimKey = func(lock model.Lock) error {
		if record != nil { // an earlier try claimed it, and died before it wrote the share
			return nil
		}
		next := model.IdempotencyRecord{Nonce: d.nonce, Fingerprint: request.fingerprint(), KeepUntil: d.now.Add(keyLifetime)}
		if lock.HasPassword {
			next.Password = &lock.Password
		}
		return s.Idempotency.AddIdempotencyRecord(ctx, caller.User, key, next, d.now)
	}
	return s.create(ctx, caller, d)
}

// fingerprint takes a checked request, so that two spellings of it have the same one. It is stored, so
// a new field must add to it only when it is set.
func (n *NewShare) fingerprint() string {
	var audience []string
	for _, entry := range n.Audience {
		for _, id := range entry.IDs {
			audience = append(audience, string(entry.Type)+":"+string(id))
		}
	}
	slices.Sort(audience)
	limits := fmt.Sprint(int64(n.EndsAt), *cmp.Or(n.MaxViews.Value, new(int64)), n.Password.Value != nil)
	return base.Digest(append([]string{string(n.SharedMessageID), string(n.CarrierID), string(n.Access), limits}, audience...)...)
}

// checkRepeats refuses a request other than the one that the key was first used for.
func (n *NewShare) checkRepeats(first *model.IdempotencyRecord) (err error) {
	same := first.Fingerprint == n.fingerprint()
	if same && first.Password != nil {
		same, err = model.PasswordMatches(*first.Password, *n.Password.Value)
	}
	if err == nil && !same {
		return errKeyReused
	}
	return err
}

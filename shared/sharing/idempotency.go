package sharing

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
)

// IdempotencyKey is a caller's own name for one create, by which a retry is known.
type IdempotencyKey string

// IdempotencyRecord binds a user's key to a request. It is written before the share, so every try
// makes the same one, and one conditional write lets only one of them succeed.
type IdempotencyRecord struct {
	// Nonce is random. It is also stored on the share, and is a link's id.
	Nonce ShareID
	// Fingerprint is a fast hash, so it leaves the password out.
	Fingerprint string
	Password    *PasswordHash
	KeepUntil   Time
}

const (
	maxKeyLength = 255
	keyLifetime  = 24 * time.Hour
)

func (k IdempotencyKey) check() error {
	if length := utf8.RuneCountInString(string(k)); length < 1 || length > maxKeyLength || strings.ContainsFunc(string(k), unicode.IsControl) {
		return Invalid("Idempotency-Key", "must be 1 to %d characters, with no control character; a random UUID is best", maxKeyLength)
	}
	return nil
}

// CreateOnce is CreateAs for a request that may be repeated. A repeat reads the share that was made, as
// it now is, and so is refused if that has ended.
func (s *Service) CreateOnce(ctx context.Context, caller Caller, key IdempotencyKey, request NewShare) (*Reading, error) {
	if err := key.check(); err != nil {
		return nil, err
	}
	if err := request.check(0); err != nil { // an expiry that has passed since the first try is no mistake
		return nil, err
	}
	raced := false
	return retry(ctx, func() (*Reading, error) {
		reading, err := s.createOnce(ctx, caller, key, request)
		if errors.Is(err, errAlreadyShared) && !raced { // perhaps by another try with this key
			raced = true
			return nil, ErrConflict
		}
		return reading, err
	})
}

func (s *Service) createOnce(ctx context.Context, caller Caller, key IdempotencyKey, request NewShare) (*Reading, error) {
	now := s.now()
	record, err := s.Idempotency.IdempotencyRecord(ctx, caller.User, key, now)
	if err != nil {
		return nil, err
	}
	try := attempt{NewShare: request, now: now, nonce: newLinkID(), hash: s.hasher(request.LockChange)}
	if record != nil {
		if err := record.require(request); err != nil {
			return nil, err
		}
		try.nonce, try.hash = record.Nonce, func() (PasswordHash, error) { return *record.Password, nil }
		found, err := s.Store.Read(ctx, Keys{Shares: []ShareID{try.shareID()}})
		if err != nil {
			return nil, err
		}
		if made := found.Shares[try.shareID()]; made != nil && made.Nonce == record.Nonce {
			return s.Read(ctx, made.ID, Visitor{User: caller.User})
		}
	}
	if err := checkEnd(request.EndsAt, now); err != nil {
		return nil, err
	}
	try.beforeWriting = func(share *Share) error {
		if share.Nonce = try.nonce; record != nil {
			return nil
		}
		next := IdempotencyRecord{Nonce: try.nonce, Fingerprint: request.fingerprint(), KeepUntil: now.Add(keyLifetime)}
		if share.Lock.HasPassword {
			next.Password = &share.Lock.Password
		}
		return s.Idempotency.AddIdempotencyRecord(ctx, caller.User, key, next, now)
	}
	return s.create(ctx, caller, try)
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
	return digest(append([]string{string(n.SharedMessageID), string(n.CarrierID), string(n.Access), limits}, audience...)...)
}

// require refuses another request than the one that the key was first used for.
func (r *IdempotencyRecord) require(request NewShare) (err error) {
	same := r.Fingerprint == request.fingerprint()
	if same && r.Password != nil {
		same, err = r.Password.matches(*request.Password.Value)
	}
	if err == nil && !same {
		return errKeyReused
	}
	return err
}

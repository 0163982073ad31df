package sharing

import (
	"cmp"
	"context"
	"slices"
	"sync"
)

// stamp writes on each share the revoke-all that ended it, if one did, and says how many that concerned.
func (s *Service) stamp(ctx context.Context, records Records, ids []ShareID) (tried int, err error) {
	shares, _, readErr := s.readEach(ctx, ids)
	shares = slices.DeleteFunc(shares, func(share *Share) bool { return share.RevokedAt != 0 })
	_ = s.read(ctx, records, keysOf(shares...)) // if it fails, each share reads its own, so that one bad item costs little
	var ended []subject
	for _, share := range shares {
		sub := subject{share: share, records: records}
		if err := s.read(ctx, records, keysOf(share)); err != nil {
			readErr = err
		} else if sub.revoked() {
			ended = append(ended, sub)
		}
	}

	var mutex sync.Mutex
	var stamped []*Share
	_, err = tryEach(ended, func(sub subject) error {
		share, err := s.Store.Revoke(ctx, sub.share.ID, sub.bulkRevocation())
		if err == nil && len(share.Pending) > 0 {
			mutex.Lock()
			defer mutex.Unlock()
			stamped = append(stamped, share)
		}
		return err
	})
	_, _ = s.deliver(ctx, stamped) // each is in the outbox now, so the sweep need not wait for it
	return len(ended), cmp.Or(readErr, err)
}

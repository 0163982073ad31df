package outbox

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
)

// markRevoked writes on each share the revoke-all that ended it, if one did, and says how many it tried to mark.
func (s *Service) markRevoked(ctx context.Context, records model.Records, ids []base.ShareID) (tried int, err error) {
	shares, _, readErr := s.readEach(ctx, ids)
	shares = slices.DeleteFunc(shares, func(share *model.Share) bool { return share.RevokedAt != 0 })
	// If this fails, each share reads its own below, so that one bad item costs little.
	_ = s.Loader.Fill(ctx, records, loader.KeysOf(shares...))
	var ended []access.LoadedShare
	for _, share := range shares {
		loaded := access.LoadedShare{Share: share, Records: records}
		if err := s.Loader.Fill(ctx, records, loader.KeysOf(share)); err != nil {
			readErr = err
		} else if loaded.Revoked() == access.Yes {
			ended = append(ended, loaded)
		}
	}

	var mutex sync.Mutex
	var marked []*model.Share
	_, err = base.TryEach(ended, func(loaded access.LoadedShare) error {
		share, err := s.Store.Revoke(ctx, loaded.Share.ID, loaded.BulkRevocation())
		if err == nil && len(share.Pending) > 0 {
			mutex.Lock()
			defer mutex.Unlock()
			marked = append(marked, share)
		}
		return err
	})
	_, _ = s.deliver(ctx, marked) // each is in the outbox now, so a failure here does not hold up the sweep
	return len(ended), cmp.Or(readErr, err)
}

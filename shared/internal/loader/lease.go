package loader

import (
	"context"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"sharelinks/shared/internal/base"
)

// Many opens depend on one user or one policy, so reading those each time would make them hot keys.
// An instance caches each for a lease, counted from before it asked, and a write to one is acknowledged
// only when every lease from before that write has lapsed.

type lease[Item any] struct {
	item  *Item // shared between requests, so never changed; nil for one that does not exist
	asked base.Instant
}

type leases[ID comparable, Item any] struct{ *lru.Cache[ID, lease[Item]] }

func newLeases[ID comparable, Item any]() leases[ID, Item] {
	cache, _ := lru.New[ID, lease[Item]](cacheSize) // fails only for a size below one
	return leases[ID, Item]{cache}
}

// fill enters in known the items whose leases have not lapsed.
func (l leases[ID, Item]) fill(known map[ID]*Item, ids []ID, now base.Instant, length time.Duration) {
	for _, id := range unread(known, ids) {
		if held, found := l.Get(id); found && now.Within(length, held.asked) {
			known[id] = held.item
		}
	}
}

// start caches items that were just read.
func (l leases[ID, Item]) start(found map[ID]*Item, ids []ID, asked base.Instant) {
	for _, id := range ids {
		l.Add(id, lease[Item]{found[id], asked})
	}
}

// WaitOutLeases returns when no instance can still use a user or a policy that it read before now. Call it
// even after a write that changed nothing, which may be the retry of one that did.
func (l Loader) WaitOutLeases(ctx context.Context) error {
	select {
	case <-time.After(l.Lease + l.Lease/100): // clocks do not all run at one rate
		return nil
	case <-ctx.Done():
		return base.Unavailable(ctx.Err())
	}
}

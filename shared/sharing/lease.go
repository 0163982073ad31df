package sharing

import (
	"context"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
)

// Many opens depend on one user or one policy, so reading those each time would make them hot keys.
// An instance keeps each for a lease, counted from before it asked, and a write to one is acknowledged
// only when every lease from before that write has lapsed.

const (
	// defaultLease can never grow: during a deploy, the older functions would wait too little.
	defaultLease = time.Second
	leasedItems  = 4096
)

// instant is read from two clocks, because either can mislead: the monotonic one may stand still
// while an instance is frozen, and the wall clock may be set back.
type instant struct{ monotonic, wall time.Time }

func (s *Service) instant() instant { return instant{time.Now(), s.clock().Round(0)} }

func (i instant) within(span time.Duration, of instant) bool {
	monotonic, wall := i.monotonic.Sub(of.monotonic), i.wall.Sub(of.wall)
	return min(monotonic, wall) >= 0 && max(monotonic, wall) < span
}

type lease[Item any] struct {
	item  *Item // shared between requests, so never changed; nil for one that does not exist
	asked instant
}

type leases[ID comparable, Item any] struct{ *lru.Cache[ID, lease[Item]] }

func newLeases[ID comparable, Item any]() leases[ID, Item] {
	cache, _ := lru.New[ID, lease[Item]](leasedItems) // fails only for a size below one
	return leases[ID, Item]{cache}
}

// lend enters the items that are still on lease, and returns the ids that remain to be read.
func (l leases[ID, Item]) lend(known map[ID]*Item, ids []ID, now instant, span time.Duration) []ID {
	for _, id := range unread(known, ids) {
		if held, found := l.Get(id); found && now.within(span, held.asked) {
			known[id] = held.item
		}
	}
	return unread(known, ids)
}

// keep enters items that were just read, and starts their leases.
func (l leases[ID, Item]) keep(known, found map[ID]*Item, ids []ID, asked instant) {
	enter(known, found, ids)
	for _, id := range ids {
		l.Add(id, lease[Item]{found[id], asked})
	}
}

// outwaitLeases follows even a write that changed nothing, which may be the retry of one that did.
func (s *Service) outwaitLeases(ctx context.Context) error {
	select {
	case <-time.After(s.Lease + s.Lease/100): // clocks do not all run at one rate
		return nil
	case <-ctx.Done():
		return Unavailable(ctx.Err())
	}
}

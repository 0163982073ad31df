package importer

import (
	"cmp"
	"context"
	"hash/crc32"

	"golang.org/x/sync/errgroup"
)

const (
	// maxBatchBytes keeps a batch of large rows well inside a directory route's limit.
	maxBatchBytes = 1 << 20
	// laneBacklog lets the other lanes go on while one is slow.
	laneBacklog = 2
)

// route is how entries are sent.
type route struct {
	batchSize int
	request   func(batch []entry) request
}

// sendAll sends the entries that deal gives it, in batches that go side by side. All those with the same key take
// the same lane, which keeps them in order.
func (s *service) sendAll(ctx context.Context, to route, books *ledger, deal func(ctx context.Context, send func(entry)) error) error {
	group, running := errgroup.WithContext(ctx)
	lanes := make([]*lane, max(1, s.Parallel))
	for n := range lanes {
		lanes[n] = &lane{batches: make(chan []entry, laneBacklog)}
		group.Go(func() error {
			for batch := range lanes[n].batches {
				if err := s.deliver(running, to, batch, books); err != nil {
					return err
				}
			}
			return nil
		})
	}
	dealErr := deal(running, func(next entry) {
		lanes[int(crc32.ChecksumIEEE([]byte(next.key))>>1)%len(lanes)].add(running, next, to.batchSize)
	})
	for _, lane := range lanes {
		lane.flush(running)
		close(lane.batches)
	}
	return cmp.Or(group.Wait(), dealErr, ctx.Err())
}

// lane is batches that are sent one after another.
type lane struct {
	batches chan []entry
	filling []entry
	bytes   int
}

func (l *lane) add(ctx context.Context, next entry, batchSize int) {
	if l.bytes+len(next.body) > maxBatchBytes {
		l.flush(ctx)
	}
	l.filling, l.bytes = append(l.filling, next), l.bytes+len(next.body)
	if len(l.filling) == batchSize {
		l.flush(ctx)
	}
}

func (l *lane) flush(ctx context.Context) {
	if len(l.filling) == 0 {
		return
	}
	select {
	case l.batches <- l.filling:
	case <-ctx.Done():
	}
	l.filling, l.bytes = nil, 0
}

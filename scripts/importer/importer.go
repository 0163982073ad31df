// Package importer streams another system's export through the directory routes. It holds a few
// batches at a time, whatever the file's size.
package importer

import (
	"cmp"
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"time"

	"golang.org/x/sync/errgroup"
)

// Import is one run's settings.
type Import struct {
	Kind Kind
	// URL is the service's root, without a trailing slash.
	URL   string
	Token string
	// Parallel is how many requests may be under way at once.
	Parallel int
	// DryRun checks the rows and calls nobody.
	DryRun bool
	// MediaURLPrefixes are the service's, if they are known. With none, media URLs are left for it to judge.
	MediaURLPrefixes []string

	// OnProblem and OnProgress are optional, and are never called at the same time.
	OnProblem  func(Problem)
	OnProgress func(Tally)
	// After stands in for time.After between tries, if set.
	After func(time.Duration) <-chan time.Time
}

const (
	// maxBatchBytes keeps a batch of large rows well inside a directory route's limit.
	maxBatchBytes = 1 << 20
	// laneBacklog lets the other lanes go on while one is slow.
	laneBacklog = 2
)

// Run imports the file. A bad row is reported and counted, and the rest go on. An error means that
// the run could not go on, and that the tally covers only a part of the file.
func (i Import) Run(ctx context.Context, file io.Reader) (Tally, error) {
	books := &ledger{onProblem: i.OnProblem, onProgress: i.OnProgress}
	service := newService(i)
	defer service.client.CloseIdleConnections()

	group, running := errgroup.WithContext(ctx)
	lanes := make([]*lane, max(1, i.Parallel))
	for n := range lanes {
		lanes[n] = &lane{batches: make(chan []entry, laneBacklog)}
		group.Go(func() error {
			for batch := range lanes[n].batches {
				if err := service.deliver(running, batch, books); err != nil {
					return err
				}
			}
			return nil
		})
	}
	readErr := i.deal(running, file, lanes, books)
	for _, lane := range lanes {
		lane.flush(running)
		close(lane.batches)
	}
	err := cmp.Or(group.Wait(), readErr, ctx.Err())
	return books.tally, err
}

// deal gives all rows about one thing to the same lane, which keeps them in order.
func (i Import) deal(ctx context.Context, file io.Reader, lanes []*lane, books *ledger) error {
	var claims recentClaims
	for row, err := range readRows(file, i.Kind.takesCSV) {
		if err != nil {
			return fmt.Errorf("reading the file: %w", err)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		entry, err := i.entryOf(row)
		if err == nil {
			err = claims.admit(entry)
		}
		books.ignore(entry.ignored)
		switch {
		case err != nil:
			books.refuse(entry, err.Error())
		case i.DryRun:
			books.accept(entry)
		default:
			lanes[int(crc32.ChecksumIEEE([]byte(entry.key))>>1)%len(lanes)].add(ctx, entry, i.Kind.batchSize)
		}
	}
	return nil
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

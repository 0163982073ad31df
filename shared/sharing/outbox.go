package sharing

import (
	"cmp"
	"context"
	mathrand "math/rand/v2"
	"slices"
	"sync"
	"time"
)

// OutboxEntry is a share, a message or a user with work pending.
type OutboxEntry struct {
	ShareID   ShareID
	MessageID MessageID
	Due       Time
	UserID    UserID
}

const (
	relayPage = 100
	// loneRetries bounds how many shares of a failed page are tried again by themselves.
	loneRetries = 10
)

// backlog gathers what a run of the relay leaves undone.
type backlog struct {
	mutex  sync.Mutex
	oldest Time
	err    error
}

func (b *backlog) add(due Time, err error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.oldest, b.err = leastSet(b.oldest, due), cmp.Or(b.err, err)
}

// Drained is how a run of the relay went.
type Drained struct {
	// OldestPending is the age of the oldest work that is still due; zero when none is.
	OldestPending time.Duration
	// Setback is why some item was left, if one failed.
	Setback error
}

// DrainOutbox finishes what requests left, until ctx ends. An item that fails is passed over and stays
// for the next run. It returns an error only if the outbox could not be read.
func (s *Service) DrainOutbox(ctx context.Context) (Drained, error) {
	shards := make([]int, s.Store.OutboxShards())
	for i := range shards {
		shards[i] = i
	}
	var left backlog
	_, err := tryEach(shards, func(shard int) error { return s.drainShard(ctx, shard, &left) })
	drained := Drained{Setback: left.err}
	if left.oldest != 0 {
		drained.OldestPending = s.now().Sub(left.oldest)
	}
	return drained, err
}

func (s *Service) drainShard(ctx context.Context, shard int, left *backlog) error {
	sweeps, err := s.deliverShard(ctx, shard, left)
	// Sweeps come last and side by side, since each can take a whole run.
	_, _ = tryEach(sweeps, func(entry OutboxEntry) error {
		if done, err := s.sweepEntry(ctx, entry); !done {
			left.add(entry.Due, err)
		}
		return nil
	})
	return err
}

func (s *Service) sweepEntry(ctx context.Context, entry OutboxEntry) (done bool, err error) {
	if entry.UserID != "" {
		return s.sweepUser(ctx, entry.UserID)
	}
	return s.sweep(ctx, entry.MessageID, "")
}

// deliverShard delivers for the shard's shares. It returns the other entries that it came by, even with an error.
func (s *Service) deliverShard(ctx context.Context, shard int, left *backlog) (sweeps []OutboxEntry, err error) {
	now, span := s.now(), Span{OldestFirst: true, Limit: relayPage}
	for {
		page, err := s.Store.Outbox(ctx, shard, now, span)
		if err != nil {
			return sweeps, err
		}
		due := map[ShareID]Time{}
		var ids []ShareID
		for _, entry := range page.Items {
			if entry.ShareID == "" {
				sweeps = append(sweeps, entry)
			} else {
				ids, due[entry.ShareID] = append(ids, entry.ShareID), entry.Due
			}
		}
		failed, err := s.deliverByID(ctx, ids)
		for _, id := range failed {
			left.add(due[id], err)
		}
		if span.After = page.Next; span.After == "" {
			break
		}
		if ctx.Err() != nil {
			left.add(page.Items[len(page.Items)-1].Due, nil)
			break
		}
	}
	return sweeps, nil
}

// deliverByID returns the shares that must stay in the outbox.
func (s *Service) deliverByID(ctx context.Context, ids []ShareID) ([]ShareID, error) {
	shares, failed, readErr := s.readEach(ctx, ids)
	left, err := s.deliver(ctx, slices.DeleteFunc(shares, func(share *Share) bool { return len(share.Pending) == 0 }))
	if len(left) > 1 {
		// One bad event can fail a whole batch, and must not hold back the same neighbours every time.
		mathrand.Shuffle(len(left), func(i, j int) { left[i], left[j] = left[j], left[i] }) //nolint:gosec // no secret
		retried := min(len(left), loneRetries)
		again, _ := tryEach(left[:retried], func(share *Share) error {
			_, err := s.deliver(ctx, []*Share{share})
			return err
		})
		left = append(again, left[retried:]...)
	}
	for _, share := range left {
		failed = append(failed, share.ID)
	}
	return failed, cmp.Or(readErr, err)
}

// readEach reads shares together or, if that fails, one by one, so that one bad item costs only itself.
func (s *Service) readEach(ctx context.Context, ids []ShareID) (shares []*Share, failed []ShareID, err error) {
	var mutex sync.Mutex
	read := func(ids ...ShareID) error {
		records, err := s.Store.Read(ctx, Keys{Shares: ids})
		if err != nil {
			return err
		}
		mutex.Lock()
		defer mutex.Unlock()
		for _, id := range ids {
			if share := records.Shares[id]; share != nil {
				shares = append(shares, share)
			}
		}
		return nil
	}
	if ids = distinct(ids); read(ids...) != nil {
		failed, err = tryEach(ids, func(id ShareID) error { return read(id) })
	}
	return shares, failed, err
}

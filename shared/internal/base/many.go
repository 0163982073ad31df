package base

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"
)

const parallelCalls = 32

// Each runs do for all items side by side, and stops at the first failure.
func Each[T any](ctx context.Context, items []T, do func(context.Context, T) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelCalls)
	for _, item := range items {
		group.Go(func() error { return do(ctx, item) })
	}
	return group.Wait()
}

// TryEach runs do for all items side by side, whichever fail. It returns the failed items and one of their errors.
func TryEach[T any](items []T, do func(T) error) (failed []T, err error) {
	var mutex sync.Mutex
	var group errgroup.Group
	group.SetLimit(parallelCalls)
	for _, item := range items {
		group.Go(func() error {
			err := do(item)
			if err != nil {
				mutex.Lock()
				defer mutex.Unlock()
				failed = append(failed, item)
			}
			return err
		})
	}
	err = group.Wait()
	return failed, err
}

// Map converts each item.
func Map[From, To any](items []From, convert func(From) To) []To {
	results := make([]To, len(items))
	for i, item := range items {
		results[i] = convert(item)
	}
	return results
}

// Distinct drops repeats and keeps the order. Its result is never nil.
func Distinct[T comparable](items []T) []T {
	seen := make(map[T]bool, len(items))
	kept := make([]T, 0, len(items))
	for _, item := range items {
		if !seen[item] {
			seen[item] = true
			kept = append(kept, item)
		}
	}
	return kept
}

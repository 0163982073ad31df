package base

import (
	"context"
	"errors"
	mathrand "math/rand/v2"
	"time"
)

const maxAttempts = 100

// Retry runs a read-decide-write step again while it loses to other writers.
func Retry[T any](ctx context.Context, step func() (T, error)) (T, error) {
	return retry(ctx, step, func(attempt int, _ time.Duration) time.Duration { return time.Duration(attempt) * 5 * time.Millisecond })
}

// RetryWithBackoff is Retry for a step that only one writer can win at a time, and that is costly to lose. Its waits
// start at the step's own length and double, so that a crowd spreads out until each gets a turn.
func RetryWithBackoff[T any](ctx context.Context, step func() (T, error)) (T, error) {
	const mostDoublings, longestWait = 10, 3 * time.Second
	return retry(ctx, step, func(attempt int, took time.Duration) time.Duration {
		return min(max(took, time.Millisecond)<<min(attempt, mostDoublings), longestWait)
	})
}

func retry[T any](ctx context.Context, step func() (T, error), longestWait func(attempt int, took time.Duration) time.Duration) (T, error) {
	for attempt := 1; ; attempt++ {
		started := time.Now()
		result, err := step()
		if !errors.Is(err, ErrConflict) {
			return result, err
		}
		if attempt == maxAttempts {
			return result, Unavailable(err)
		}
		select {
		case <-time.After(mathrand.N(longestWait(attempt, time.Since(started)))): //nolint:gosec // jitter
		case <-ctx.Done():
			return result, Unavailable(ctx.Err())
		}
	}
}

// RetryWrite is Retry for a step that has no result.
func RetryWrite(ctx context.Context, step func() error) error {
	_, err := Retry(ctx, func() (struct{}, error) { return struct{}{}, step() })
	return err
}

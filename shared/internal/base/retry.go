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
	for attempt := 1; ; attempt++ {
		result, err := step()
		if !errors.Is(err, ErrConflict) {
			return result, err
		}
		if attempt == maxAttempts {
			return result, Unavailable(err)
		}
		select {
		case <-time.After(mathrand.N(time.Duration(attempt) * 5 * time.Millisecond)): //nolint:gosec // jitter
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

package auth

import (
	"time"

	"sharelinks/shared/internal/base"
)

// within goes by both of a time's clocks, as every cache must.
func within(span time.Duration, since, now time.Time) bool {
	return base.InstantOf(now).Within(span, base.InstantOf(since))
}

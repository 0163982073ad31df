package auth

import (
	"time"

	"sharelinks/shared/internal/base"
)

// within reports whether less than span has passed by both the monotonic and the wall clock, so that a cache entry
// also expires while an instance is frozen.
func within(span time.Duration, since, now time.Time) bool {
	return base.InstantOf(now).Within(span, base.InstantOf(since))
}

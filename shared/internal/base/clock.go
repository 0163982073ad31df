package base

import "time"

// Clock tells the time of day. Tests replace it.
type Clock func() time.Time

// Now returns the time of day.
func (c Clock) Now() Time { return TimeOf(c()) }

// Instant reads both the process's monotonic clock and this one.
func (c Clock) Instant() Instant { return Instant{time.Now(), c().Round(0)} }

// Instant is a moment by two clocks. Caches expire by both, because either can mislead: the monotonic
// one may stand still while an instance is frozen, and the wall clock may be set back.
type Instant struct{ monotonic, wall time.Time }

// InstantOf takes both readings from one standard time.
func InstantOf(t time.Time) Instant { return Instant{t, t.Round(0)} }

// Within reports whether, by both clocks, i is no earlier than start and less than span after it.
func (i Instant) Within(span time.Duration, start Instant) bool {
	monotonic, wall := i.monotonic.Sub(start.monotonic), i.wall.Sub(start.wall)
	return min(monotonic, wall) >= 0 && max(monotonic, wall) < span
}

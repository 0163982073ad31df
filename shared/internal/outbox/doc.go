// Package outbox does the work that follows a write: it publishes events, and carries a revoke-all to each
// share that it ended. A request tries at once; the relay finishes whatever is left.
package outbox

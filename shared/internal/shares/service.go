package shares

import (
	"context"
	"sync"
	"time"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/directory"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/outbox"
)

// Service is the use cases. A function has only the ports that it needs.
type Service struct {
	Store       model.Store
	Controls    model.ControlStore
	Views       model.ViewStore
	Idempotency model.IdempotencyStore
	Features    model.StoreFeatures
	Media       model.Media

	Loader    loader.Loader
	Directory *directory.Service
	Outbox    *outbox.Service
	Clock     base.Clock

	// These are described in package wiring.
	SignedURLTTL   time.Duration
	PasswordRounds int
	ViewRetention  time.Duration
	Deferred       func(context.Context, error)
}

// hasher hashes the change's password when first asked, which is after the caller is known to be allowed.
func (s *Service) hasher(change model.LockChange) func() (model.PasswordHash, error) {
	return sync.OnceValues(func() (model.PasswordHash, error) {
		return model.HashPassword(*change.Password.Value, s.PasswordRounds)
	})
}

// Package sharing holds the rules: what a share is, who may do what with it, and the use cases.
// It knows nothing of AWS or HTTP. Start with access.go, where every decision is made.
package sharing

import (
	"context"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
)

const rememberedShares = 4096

// Service is the use cases. A function sets only the ports that it needs.
type Service struct {
	Store       Store
	Controls    ControlStore
	Views       ViewStore
	Idempotency IdempotencyStore
	Media       Media
	Publisher   Publisher

	// SignedURLTTL is the longest that a signed URL lasts.
	SignedURLTTL time.Duration
	// DeliveryTimeout is how long a request spends on its events before it leaves them to the relay.
	DeliveryTimeout time.Duration
	// PasswordRounds is the PBKDF2 work factor of new password hashes.
	PasswordRounds int
	// SweepPages bounds the pages of one message's or one user's shares that one run of the relay stamps.
	SweepPages int
	// Lease is how long an instance keeps a user or a policy. It must be the same on all instances.
	Lease time.Duration
	// ViewRetention is how long a view's record is kept. With zero, views are only counted.
	ViewRetention time.Duration
	// Deferred is told why a request that succeeded left work to the relay, or to a later view.
	Deferred func(context.Context, error)

	clock func() time.Time
	// readWith remembers which items were read beside a share, so that the next read asks for them
	// all at once. It holds keys, never answers.
	readWith *lru.Cache[ShareID, related]
	users    leases[UserID, User]
	policies leases[PolicySetID, PolicySet]
	// fullSet is the common set once it is full. Its policies go stale, but not which ones it holds.
	fullSet *atomic.Pointer[PolicySet]
}

// NewService returns a service with default settings and no ports.
func NewService(clock func() time.Time) *Service {
	readWith, _ := lru.New[ShareID, related](rememberedShares) // fails only for a size below one
	return &Service{
		SignedURLTTL:    5 * time.Minute,
		DeliveryTimeout: 1500 * time.Millisecond,
		PasswordRounds:  600_000,
		SweepPages:      30,
		Lease:           defaultLease,
		ViewRetention:   defaultViewRetention,
		Deferred:        func(context.Context, error) {},
		clock:           clock,
		readWith:        readWith,
		users:           newLeases[UserID, User](),
		policies:        newLeases[PolicySetID, PolicySet](),
		fullSet:         new(atomic.Pointer[PolicySet]),
	}
}

func (s *Service) now() Time { return TimeOf(s.clock()) }

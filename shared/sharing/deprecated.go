package sharing

import (
	"context"
)

// Create is CreateAs for a plain user, about whom the host is not asked.
//
// Deprecated: use CreateAs.
func (s *Service) Create(ctx context.Context, sharer UserID, request NewShare) (*Reading, error) {
	return s.CreateAs(ctx, Caller{User: sharer}, request)
}

// UpdateAccess is UpdateAccessAs for a plain user, about whom the host is not asked.
//
// Deprecated: use UpdateAccessAs.
func (s *Service) UpdateAccess(ctx context.Context, user UserID, id ShareID, change AccessChange) (ShareView, error) {
	return s.UpdateAccessAs(ctx, Caller{User: user}, id, change)
}

// Revoke is RevokeAs for a plain user, about whom the host is not asked.
//
// Deprecated: use RevokeAs.
func (s *Service) Revoke(ctx context.Context, user UserID, request RevokeRequest) error {
	return s.RevokeAs(ctx, Caller{User: user}, request)
}

// List is ListAs for a plain user, about whom the host is not asked.
//
// Deprecated: use ListAs.
func (s *Service) List(ctx context.Context, user UserID, id MessageID, filter ListFilter) (Listing, error) {
	return s.ListAs(ctx, Caller{User: user}, id, filter)
}

// ListOwn is ListOwnAs for a plain user, about whom the host is not asked.
//
// Deprecated: use ListOwnAs.
func (s *Service) ListOwn(ctx context.Context, user UserID, filter OwnFilter) (OwnListing, error) {
	return s.ListOwnAs(ctx, Caller{User: user}, filter)
}

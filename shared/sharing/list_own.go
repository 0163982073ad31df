package sharing

import (
	"cmp"
	"context"
)

// OwnFilter selects a page of the shares that one user made.
type OwnFilter struct {
	CreatedBy       UserID // empty for the caller
	Limit           int
	Cursor          Cursor
	IncludeInactive bool
}

// OwnListing is a page of one user's shares. Next is empty on the last.
type OwnListing struct {
	Shares []ShareView
	Next   Cursor
}

// maxExamined bounds the search through ended shares for one page, which may then come back short.
const maxExamined = 5000

// ListOwn is ListOwnAs for a user.
func (s *Service) ListOwn(ctx context.Context, user UserID, filter OwnFilter) (OwnListing, error) {
	return s.ListOwnAs(ctx, Caller{User: user}, filter)
}

// ListOwnAs gives the shares that a user made, newest first, to that user or to the host.
func (s *Service) ListOwnAs(ctx context.Context, caller Caller, filter OwnFilter) (OwnListing, error) {
	user := cmp.Or(filter.CreatedBy, caller.User)
	if err := cmp.Or(checkRange("limit", filter.Limit, maxLimit), checkID("created_by", user), requireSelf(caller, user)); err != nil {
		return OwnListing{}, err
	}
	after, err := filter.Cursor.position()
	if err != nil {
		return OwnListing{}, err
	}
	listing, err := s.ownPage(ctx, caller, user, after, filter)
	if err != nil {
		return OwnListing{}, err
	}
	return listing, s.addLaterViews(ctx, listing.Shares...)
}

func (s *Service) ownPage(ctx context.Context, caller Caller, user UserID, after Position, filter OwnFilter) (OwnListing, error) {
	var listing OwnListing
	var last Position
	// Looking one past the page tells whether there is another.
	span := Span{After: after, Limit: filter.Limit + 1}
	for examined := 0; examined < maxExamined; span.Limit = min(2*span.Limit, maxBatch) {
		page, err := s.Store.CreatedBy(ctx, user, span)
		if err != nil {
			return OwnListing{}, err
		}
		subjects, err := retry(ctx, func() ([]subject, error) { return s.ownShares(ctx, caller, page.Items, filter.IncludeInactive) })
		if err != nil {
			return OwnListing{}, err
		}
		for _, sub := range subjects {
			if len(listing.Shares) == filter.Limit {
				listing.Next = cursorAt(last)
				return listing, nil
			}
			listing.Shares, last = append(listing.Shares, sub.listedFor(caller, s.now())), sub.share.Position()
		}
		if page.Next == "" {
			return listing, nil
		}
		span.After, examined = page.Next, examined+span.Limit
	}
	listing.Next = cursorAt(span.After)
	return listing, nil
}

func (s *Service) ownShares(ctx context.Context, caller Caller, ids []ShareID, includeInactive bool) ([]subject, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	records := NewRecords()
	if err := s.read(ctx, records, Keys{Shares: ids, Policies: s.likelySets()}); err != nil {
		return nil, err
	}
	var shares []*Share
	for _, id := range ids {
		if share := records.Shares[id]; share != nil {
			shares = append(shares, share)
		}
	}
	subjects, err := s.subjectsOf(ctx, records, shares)
	if err != nil {
		return nil, err
	}
	return s.listable(ctx, &lister{Caller: caller}, subjects, includeInactive)
}

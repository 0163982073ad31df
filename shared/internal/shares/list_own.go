package shares

import (
	"cmp"
	"context"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
)

// OwnFilter selects a page of the shares that one user made.
type OwnFilter struct {
	CreatedBy       base.UserID // empty for the caller
	Limit           int
	Cursor          Cursor
	IncludeInactive bool
}

// OwnListing is a page of one user's shares. Next is empty on the last.
type OwnListing struct {
	Shares []model.VisibleShare
	Next   Cursor
}

// maxExamined bounds the search through ended shares for one page, which may then come back short.
const maxExamined = 5000

// ListOwn gives the shares that a user made, newest first, to that user or to the host.
func (s *Service) ListOwn(ctx context.Context, caller model.Caller, filter OwnFilter) (OwnListing, error) {
	user := cmp.Or(filter.CreatedBy, caller.User)
	err := cmp.Or(base.CheckRange("limit", filter.Limit, maxLimit), base.CheckID("created_by", user), access.ManageSharesOf(caller, user).Err())
	if err != nil {
		return OwnListing{}, err
	}
	after, err := filter.Cursor.position()
	if err != nil {
		return OwnListing{}, err
	}
	listing, err := s.newShareList(caller, model.Records{}, filter.IncludeInactive).pageOf(ctx, user, after, filter.Limit)
	if err != nil {
		return OwnListing{}, err
	}
	listing.Shares, err = s.withLaterViews(ctx, listing.Shares)
	return listing, err
}

func (l *shareList) pageOf(ctx context.Context, user base.UserID, after model.Position, limit int) (OwnListing, error) {
	var listing OwnListing
	var last model.Position
	// Looking one past the page tells whether there is another.
	span := model.Span{After: after, Limit: limit + 1}
	for examined := 0; examined < maxExamined; span.Limit = min(2*span.Limit, loader.MaxBatch) {
		page, err := l.service.Store.CreatedBy(ctx, user, span)
		if err != nil {
			return OwnListing{}, err
		}
		shown, err := base.Retry(ctx, func() ([]access.LoadedShare, error) { return l.listedByID(ctx, page.Items) })
		if err != nil {
			return OwnListing{}, err
		}
		for _, loaded := range shown {
			if len(listing.Shares) == limit {
				listing.Next = cursorAt(last)
				return listing, nil
			}
			listing.Shares, last = append(listing.Shares, l.entry(loaded)), loaded.Share.Position()
		}
		if page.Next == "" {
			return listing, nil
		}
		span.After, examined = page.Next, examined+span.Limit
	}
	listing.Next = cursorAt(span.After)
	return listing, nil
}

func (l *shareList) listedByID(ctx context.Context, ids []base.ShareID) ([]access.LoadedShare, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	load := l.service.Loader
	records, err := load.Read(ctx, model.Keys{Shares: ids, Policies: load.LikelyPolicySets()})
	if err != nil {
		return nil, err
	}
	var found []*model.Share
	for _, id := range ids {
		if share := records.Shares[id]; share != nil {
			found = append(found, share)
		}
	}
	loaded, err := load.Shares(ctx, records, found)
	if err != nil {
		return nil, err
	}
	return l.listed(ctx, loaded)
}

package shares

import (
	"context"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// recordsViewsOf reports whether the user's views of the share, once counted, have records.
func (s *Service) recordsViewsOf(user base.UserID, share *model.Share) bool {
	return s.ViewRetention > 0 && !access.Owns(user, share)
}

// viewCounts are the views that shares' own items leave out. Only the first view of an unlimited share is
// counted on its item.
type viewCounts map[base.ShareID]int64

// laterViews reads the counts for those of the shares that show theirs and have had a first view.
func (s *Service) laterViews(ctx context.Context, shown ...model.VisibleShare) (viewCounts, error) {
	var ids []base.ShareID
	for _, share := range shown {
		if share.ViewCount != nil && *share.ViewCount > 0 {
			ids = append(ids, share.ID)
		}
	}
	if len(ids) == 0 || s.Views == nil {
		return nil, nil
	}
	return s.Views.LaterViews(ctx, ids)
}

func (c viewCounts) addedTo(share model.VisibleShare) model.VisibleShare {
	if share.ViewCount != nil {
		share.ViewCount = new(*share.ViewCount + c[share.ID])
	}
	return share
}

func (c viewCounts) addedToEach(shown []model.VisibleShare) (counted []model.VisibleShare) {
	for _, share := range shown {
		counted = append(counted, c.addedTo(share))
	}
	return counted
}

func (s *Service) withLaterViews(ctx context.Context, shown []model.VisibleShare) ([]model.VisibleShare, error) {
	later, err := s.laterViews(ctx, shown...)
	return later.addedToEach(shown), err
}

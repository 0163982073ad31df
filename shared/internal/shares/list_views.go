package shares

import (
	"cmp"
	"context"
	"slices"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// ViewFilter selects a page of a share's views.
type ViewFilter struct {
	Limit  int
	Cursor Cursor
}

// ViewListing is a page of a share's views. Next is empty on the last.
type ViewListing struct {
	Views []model.ViewRecord `json:"results"`
	Next  Cursor             `json:"next_cursor,omitzero"`
}

// ListViews gives a share's views that have not lapsed, newest first, to its owners and the host.
func (s *Service) ListViews(ctx context.Context, caller model.Caller, id base.ShareID, filter ViewFilter) (ViewListing, error) {
	after, err := filter.Cursor.position()
	if err = cmp.Or(base.CheckRange("limit", filter.Limit, maxLimit), err); err != nil {
		return ViewListing{}, err
	}
	loaded, err := s.Loader.Share(ctx, id, model.Keys{Users: []base.UserID{caller.User}})
	if err != nil {
		return ViewListing{}, err
	}
	if err := access.ListViews(caller, loaded).Err(); err != nil || s.ViewRetention == 0 {
		return ViewListing{}, err
	}
	now := s.Clock.Now()
	page, err := s.Views.Views(ctx, id, now.Add(-s.ViewRetention)+1, model.Span{After: after, Limit: filter.Limit})
	// These were stored under a shorter retention, and TTL has yet to delete them.
	kept := slices.DeleteFunc(page.Items, func(view model.ViewRecord) bool { return view.KeepUntil <= now })
	return ViewListing{kept, cursorAt(page.Next)}, err
}

package sharing

import (
	"cmp"
	"context"
	"slices"
)

// ViewFilter selects a page of a share's views.
type ViewFilter struct {
	Limit  int
	Cursor Cursor
}

// ViewListing is a page of a share's views. Next is empty on the last.
type ViewListing struct {
	Views []ViewRecord `json:"results"`
	Next  Cursor       `json:"next_cursor,omitzero"`
}

// ListViews gives a share's views that have not lapsed, newest first, to its owners and the host.
func (s *Service) ListViews(ctx context.Context, caller Caller, id ShareID, filter ViewFilter) (ViewListing, error) {
	after, err := filter.Cursor.position()
	if err = cmp.Or(checkRange("limit", filter.Limit, maxLimit), err); err != nil {
		return ViewListing{}, err
	}
	sub, err := s.subjectOf(ctx, id, Keys{Users: []UserID{caller.User}})
	if err != nil {
		return ViewListing{}, err
	}
	if err := sub.requireViewLister(caller); err != nil || s.ViewRetention == 0 {
		return ViewListing{}, err
	}
	now := s.now()
	page, err := s.Views.Views(ctx, id, now.Add(-s.ViewRetention)+1, Span{After: after, Limit: filter.Limit})
	// These were stored under a shorter retention, and TTL has yet to delete them.
	kept := slices.DeleteFunc(page.Items, func(view ViewRecord) bool { return view.KeepUntil <= now })
	return ViewListing{kept, cursorAt(page.Next)}, err
}

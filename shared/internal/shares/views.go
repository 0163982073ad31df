package shares

import (
	"cmp"
	"context"
	"crypto/rand"
	"strconv"
	"strings"
	"time"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

const (
	viewIDLength = 16
	// anonymousActor is the actor of an event that a visitor caused without signing in.
	anonymousActor base.UserID = "anonymous"
)

// newViewID starts with the microsecond, since ids order one user's views of one millisecond.
func newViewID() model.ViewID {
	return model.ViewID((strings.ToUpper(strconv.FormatInt(time.Now().UnixMicro(), 36)) + rand.Text())[:viewIDLength])
}

// countView returns the view's key, or ErrConflict.
func (s *Service) countView(ctx context.Context, share *model.Share, viewer base.UserID) (model.ViewKey, error) {
	now := s.Clock.Now()
	if s.Views == nil {
		return model.ViewKey{At: now, Holder: string(viewer)}, s.Store.CountView(ctx, share, now)
	}
	view := model.ViewRecord{ID: newViewID(), At: now, Viewer: viewer, KeepUntil: now.Add(s.ViewRetention)}
	var first *model.PendingEvent
	if share.ViewCount == 0 {
		first = new(model.PendingEventOf(share, model.ShareFirstViewed, now, cmp.Or(viewer, anonymousActor)))
		first.ShareRevision++ // as the view's write does
	}
	counted, err := s.Views.AddView(ctx, share, view, first)
	if err != nil {
		return model.ViewKey{}, err
	}
	if counted.Setback != nil {
		s.Deferred(ctx, counted.Setback)
	}
	if first != nil {
		s.Outbox.Deliver(ctx, counted.Share)
	}
	return counted.Key, nil
}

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

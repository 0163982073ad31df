package shares

import (
	"cmp"
	"context"
	"crypto/rand"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

const (
	viewIDLength = 16
	// anonymousActor is the actor of an event that a visitor caused without signing in.
	anonymousActor base.UserID = "anonymous"
	// unguessableKeyLength is the least at which an anonymous visitor's key works from another address too.
	unguessableKeyLength = 16
	// longestTry outlasts a request, and any write that it leaves on its way.
	longestTry = time.Minute
)

// newViewID starts with the microsecond, since ids order one user's views of one millisecond.
func newViewID() model.ViewID {
	return model.ViewID((strings.ToUpper(strconv.FormatInt(time.Now().UnixMicro(), 36)) + rand.Text())[:viewIDLength])
}

// viewCounter counts the view of one request, over as many attempts as that takes.
type viewCounter struct {
	*Service
	request OpenRequest

	tried   bool
	earlier *model.Opening
	own     model.ViewID // the view that this request bound its key to
}

// openingID is empty if the request has no key. A new lock makes a new opening, so that no old key passes its limit.
func (c *viewCounter) openingID(share *model.Share, viewer base.UserID) model.OpeningID {
	if c.request.Key == nil || c.Views == nil || c.Features.Openings == nil {
		return ""
	}
	key, lock, from := string(*c.request.Key), "", ""
	if model.IsLocked(share.Lock) {
		lock = base.Digest(string(share.Lock.TicketKey))
	}
	if viewer == "" && utf8.RuneCountInString(key) < unguessableKeyLength {
		from = string(c.request.From)
	}
	return model.OpeningID(base.Digest(string(share.ID), string(viewer), lock, from, key))
}

// findEarlier reports whether the key's view is counted already. Most keys are new, so it looks only once the
// link is used up or an attempt has met a conflict.
func (c *viewCounter) findEarlier(ctx context.Context, visit access.Visit) (counted bool, err error) {
	if c.earlier = nil; c.request.Key == nil || visit.Share == nil {
		return false, nil
	}
	facts := visit.Facts()
	if !c.tried && access.Open(facts).Reason != access.ViewLimitReached {
		return false, nil
	}
	var viewer base.UserID
	if facts.Caller.SignedIn() {
		viewer = visit.Caller.User
	}
	if id := c.openingID(visit.Share, viewer); id != "" {
		c.earlier, err = c.Features.Openings.Opening(ctx, visit.Share.ID, id, viewer, c.Clock.Now())
	}
	return c.earlier != nil && c.earlier.Counted, err
}

// count returns the view's key, or ErrConflict.
func (c *viewCounter) count(ctx context.Context, share *model.Share, viewer base.UserID) (model.ViewKey, error) {
	c.tried = true
	now := c.Clock.Now()
	if c.Views == nil {
		return model.ViewKey{At: now, Holder: string(viewer)}, c.Store.CountView(ctx, share, now)
	}
	var first *model.PendingEvent
	if share.ViewCount == 0 {
		first = new(model.PendingEventOf(share, model.ShareFirstViewed, now, cmp.Or(viewer, anonymousActor)))
		first.ShareRevision++ // as the view's write does
	}
	counted, err := c.add(ctx, share, model.ViewRecord{ID: newViewID(), At: now, Viewer: viewer, KeepUntil: now.Add(c.ViewRetention)}, first)
	if err != nil {
		return model.ViewKey{}, err
	}
	if counted.Setback != nil {
		c.Deferred(ctx, counted.Setback)
	}
	if counted.Share != nil {
		c.Outbox.Deliver(ctx, counted.Share)
	}
	return counted.Key, nil
}

// add counts the view that the request's key is bound to, or else the new one.
func (c *viewCounter) add(ctx context.Context, share *model.Share, view model.ViewRecord, first *model.PendingEvent) (model.CountedView, error) {
	id := c.openingID(share, view.Viewer)
	if id == "" {
		return c.Views.AddView(ctx, share, view, first)
	}
	opening, err := c.bind(ctx, id, view)
	if err != nil {
		return model.CountedView{}, err
	}
	if opening.View.ID == c.own {
		opening.Seen = nil // it is still the first try
	}
	return c.Features.Openings.CountOpening(ctx, share, opening, first, view.At)
}

// bind returns the opening to count. A view that was never counted gives way to the new one once no try can still
// be counting it, or a visitor who came back hours later would get a view of that age and a ticket about to lapse.
func (c *viewCounter) bind(ctx context.Context, id model.OpeningID, view model.ViewRecord) (model.Opening, error) {
	now, earlier := view.At, c.earlier
	next := model.Opening{ID: id, View: view, KeepUntil: now.Add(access.TicketLifetime)}
	switch {
	case earlier == nil, !earlier.Counted && now >= earlier.TriedAt.Add(2*longestTry):
		c.own = view.ID
	case earlier.Counted, now < earlier.TriedAt.Add(longestTry):
		return *earlier, nil
	default: // this try could last until the view gives way, so it puts that off
		next = *earlier
	}
	next.TriedAt = now
	return next, c.Features.Openings.SaveOpening(ctx, earlier, next)
}

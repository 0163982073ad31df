package shares

import (
	"cmp"
	"context"
	"iter"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/directory"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
)

// Page sizes of the lists.
const (
	DefaultLimit = 20
	maxLimit     = 100
	maxPage      = 1_000_000_000
	// minBatch lets one round of reads settle both the page and the total for most messages.
	minBatch = 30
	// maxEntriesExamined bounds the search for a page after a cursor, which may then come back short.
	maxEntriesExamined = 500
)

// ListFilter selects a page of a message's shares.
type ListFilter struct {
	Page            int
	Limit           int
	OldestFirst     bool
	IncludeInactive bool
	Cursor          Cursor // if set, it takes the place of Page
}

// Listing is a page of a message's shares. Next is empty on the last.
type Listing struct {
	Shares []model.VisibleShare
	// Total counts all that the caller may see. Far beyond the page it may trail an index. A cursor
	// repeats the count of the page that began it.
	Total int
	Next  Cursor
}

// List gives the shares of a message that a reader of it, or the host, may know of.
func (s *Service) List(ctx context.Context, caller model.Caller, id base.MessageID, filter ListFilter) (Listing, error) {
	mark, err := filter.Cursor.bookmark()
	err = cmp.Or(base.CheckID("message_id", id), base.CheckRange("page", filter.Page, maxPage), base.CheckRange("limit", filter.Limit, maxLimit), err)
	if err != nil {
		return Listing{}, err
	}
	// Looking one past the page tells whether there is another.
	span := model.Span{After: mark.after, OldestFirst: filter.OldestFirst, Limit: filter.Limit + 1}
	if filter.Cursor == "" {
		span.Limit = min(max(filter.Page*filter.Limit+1, minBatch), loader.MaxBatch)
	}
	return base.Retry(ctx, func() (Listing, error) {
		walk, err := s.Loader.StartWalk(ctx, caller.User, id, span, filter.IncludeInactive)
		if err != nil {
			return Listing{}, err
		}
		attempt, list := access.NewAttempt(caller, id, walk.Known), s.newShareList(caller, walk.Known, filter.IncludeInactive)
		if list.lister.Memberships, err = s.Loader.PoolForList(ctx, &walk, attempt, list.lister); err != nil {
			return Listing{}, err
		}
		attempt.Memberships = list.lister.Memberships
		decide := func(a access.Attempt) (access.Decision, error) { return a.List(filter.IncludeInactive) }
		if _, err := s.authorize(ctx, attempt, directory.FetchRequest{}, decide); err != nil || walk.Message == nil {
			return Listing{}, err
		}
		var listing Listing
		if filter.Cursor == "" {
			listing, err = list.numberedPage(ctx, walk, filter)
		} else {
			listing, err = list.pageAfter(ctx, walk, filter, mark)
		}
		if err != nil {
			return Listing{}, err
		}
		listing.Shares, err = s.withLaterViews(ctx, listing.Shares)
		return listing, err
	})
}

// shareList is one caller's list. It keeps their memberships from one batch to the next.
type shareList struct {
	service *Service
	lister  access.Lister
}

func (s *Service) newShareList(caller model.Caller, known model.Records, includeInactive bool) *shareList {
	return &shareList{s, access.Lister{
		Caller: caller, Suspended: access.Suspended(caller.User, known),
		Memberships: access.Memberships{User: caller.User}, IncludeInactive: includeInactive,
	}}
}

// listed returns the shares that the list shows. It loads the memberships for all of them together.
func (l *shareList) listed(ctx context.Context, batch []access.LoadedShare) (shown []access.LoadedShare, err error) {
	now := l.service.Clock.Now()
	if l.lister.Memberships, err = l.service.Loader.Memberships(ctx, l.lister.Memberships, nil, l.lister.Needs(batch, now)...); err != nil {
		return nil, err
	}
	for _, loaded := range batch {
		switch decision := access.Listed(l.lister, loaded, now); {
		case decision.Allowed:
			shown = append(shown, loaded)
		case !decision.Refused(): // leaving it out might make the list untrue
			return nil, decision.Err()
		}
	}
	return shown, nil
}

func (l *shareList) entry(loaded access.LoadedShare) model.VisibleShare {
	return loaded.ListedTo(l.lister.Caller, l.service.Clock.Now())
}

// batches leaves in each batch only the shares that the list shows.
func (l *shareList) batches(ctx context.Context, walk loader.Walk) iter.Seq2[loader.Batch, error] {
	return func(yield func(loader.Batch, error) bool) {
		for batch, err := range l.service.Loader.Batches(ctx, walk) {
			if err == nil {
				batch.Shares, err = l.listed(ctx, batch.Shares)
			}
			if !yield(batch, err) || err != nil {
				return
			}
		}
	}
}

func (l *shareList) numberedPage(ctx context.Context, walk loader.Walk, filter ListFilter) (listing Listing, err error) {
	from, to := (filter.Page-1)*filter.Limit, filter.Page*filter.Limit
	var last model.Position
	for batch, err := range l.batches(ctx, walk) {
		if err != nil {
			return Listing{}, err
		}
		for _, loaded := range batch.Shares {
			if listing.Total >= from && listing.Total < to {
				listing.Shares, last = append(listing.Shares, l.entry(loaded)), loaded.Share.Position()
			}
			listing.Total++
		}
		if listing.Total > to {
			rest, err := l.countFromIndex(ctx, walk, batch.Rest)
			listing.Total += rest
			listing.Next = bookmark{last, listing.Total}.cursor()
			return listing, err
		}
	}
	return listing, nil
}

// pageAfter reads nothing before the bookmark, and counts nothing past the page.
func (l *shareList) pageAfter(ctx context.Context, walk loader.Walk, filter ListFilter, start bookmark) (Listing, error) {
	listing, mark, examined := Listing{Total: start.total}, start, 0
	for batch, err := range l.batches(ctx, walk) {
		if err != nil {
			return Listing{}, err
		}
		for _, loaded := range batch.Shares {
			if len(listing.Shares) == filter.Limit {
				listing.Next = mark.cursor()
				return listing, nil
			}
			listing.Shares, mark.after = append(listing.Shares, l.entry(loaded)), loaded.Share.Position()
		}
		if examined += batch.Entries; examined >= maxEntriesExamined && batch.Rest != "" {
			if next := mark.towards(batch.Rest, filter.OldestFirst); next != start {
				listing.Next = next.cursor()
				break
			}
		}
	}
	return listing, nil
}

// countFromIndex counts the shares past a page at a small part of the cost of reading each.
func (l *shareList) countFromIndex(ctx context.Context, walk loader.Walk, after model.Position) (int, error) {
	count := 0
	for records := walk.Known; after != ""; {
		page, err := l.service.Store.IndexedShares(ctx, walk.Message.ID, model.Span{After: after, OldestFirst: walk.Span.OldestFirst})
		if err != nil {
			return 0, err
		}
		records = loader.RecordsFor(walk.Message, records)
		loaded, err := l.service.Loader.Shares(ctx, records, page.Items)
		if err != nil {
			return 0, err
		}
		shown, err := l.listed(ctx, loaded)
		if err != nil {
			return 0, err
		}
		count, after = count+len(shown), page.Next
	}
	return count, nil
}

package sharing

import (
	"cmp"
	"context"

	"golang.org/x/sync/errgroup"
)

// Page sizes of the lists.
const (
	DefaultLimit = 20
	maxLimit     = 100
	maxPage      = 1_000_000_000
	// minBatch lets one round of reads settle both the page and the total for most messages.
	minBatch = 30
)

// ListFilter selects a page of a message's shares.
type ListFilter struct {
	Page            int
	Limit           int
	OldestFirst     bool
	IncludeInactive bool
}

// Listing is a page of a message's shares.
type Listing struct {
	Shares []ShareView
	// Total counts all that the caller may see. Far beyond the page it may trail an index.
	Total int
}

func checkRange(field string, value, most int) error {
	if value < 1 || value > most {
		return Invalid(field, "must be a whole number from 1 to %d", most)
	}
	return nil
}

// List is ListAs for a user.
func (s *Service) List(ctx context.Context, user UserID, id MessageID, filter ListFilter) (Listing, error) {
	return s.ListAs(ctx, Caller{User: user}, id, filter)
}

// ListAs gives the shares of a message that a reader of it, or the host, may know of.
func (s *Service) ListAs(ctx context.Context, caller Caller, id MessageID, filter ListFilter) (Listing, error) {
	err := cmp.Or(checkID("message_id", id), checkRange("page", filter.Page, maxPage), checkRange("limit", filter.Limit, maxLimit))
	if err != nil {
		return Listing{}, err
	}
	return retry(ctx, func() (Listing, error) {
		r, err := s.startRoster(ctx, caller, id, filter)
		if err != nil {
			return Listing{}, err
		}
		if err := s.requireLister(ctx, caller, id, r.message); err != nil || r.message == nil {
			return Listing{}, err
		}
		listing, err := s.list(ctx, newLister(caller, r.known), r, filter)
		if err != nil {
			return Listing{}, err
		}
		return listing, s.addLaterViews(ctx, listing.Shares...)
	})
}

// startRoster reads the message and its first entries side by side. That makes up for the round trip
// that a list may need for sharers whom the entries do not name.
func (s *Service) startRoster(ctx context.Context, caller Caller, id MessageID, filter ListFilter) (roster, error) {
	r := roster{known: NewRecords(), first: &Page[RosterEntry]{}}
	r.span = Span{OldestFirst: filter.OldestFirst, Limit: min(max(filter.Page*filter.Limit, minBatch), maxBatch)}
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		return s.read(ctx, r.known, Keys{Messages: []MessageID{id}, Users: []UserID{caller.User}})
	})
	group.Go(func() (err error) {
		*r.first, err = s.Store.Roster(ctx, id, r.span)
		return err
	})
	err := group.Wait()
	r.message = r.known.Messages[id]
	r.wanted = func(entry RosterEntry) bool { return filter.IncludeInactive || entry.Epoch >= r.message.Epoch }
	return r, err
}

func (s *Service) list(ctx context.Context, caller *lister, r roster, filter ListFilter) (listing Listing, err error) {
	from, to := (filter.Page-1)*filter.Limit, filter.Page*filter.Limit
	for batch, err := range s.sharesOf(ctx, r) {
		if err != nil {
			return Listing{}, err
		}
		visible, err := s.listable(ctx, caller, batch.subjects, filter.IncludeInactive)
		if err != nil {
			return Listing{}, err
		}
		for _, sub := range visible {
			if listing.Total >= from && listing.Total < to {
				listing.Shares = append(listing.Shares, sub.listedFor(caller.Caller, s.now()))
			}
			listing.Total++
		}
		if listing.Total >= to && batch.rest != "" {
			rest, err := s.countFromIndex(ctx, caller, r, filter, batch.rest)
			listing.Total += rest
			return listing, err
		}
	}
	return listing, nil
}

// countFromIndex counts the shares past a page at a small part of the cost of reading each.
func (s *Service) countFromIndex(ctx context.Context, caller *lister, r roster, filter ListFilter, after Position) (int, error) {
	count := 0
	for records := r.known.about(r.message); after != ""; records = records.about(r.message) {
		page, err := s.Store.IndexedShares(ctx, r.message.ID, Span{After: after, OldestFirst: filter.OldestFirst})
		if err != nil {
			return 0, err
		}
		subjects, err := s.subjectsOf(ctx, records, page.Items)
		if err != nil {
			return 0, err
		}
		visible, err := s.listable(ctx, caller, subjects, filter.IncludeInactive)
		if err != nil {
			return 0, err
		}
		count, after = count+len(visible), page.Next
	}
	return count, nil
}

package store

import (
	"context"
	"maps"
	"slices"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// viewPosition orders views in a list: by their preferred key, then by id. The actual key cannot be used, since a
// view that is still unrecorded has none, and gets a later one if its preferred key is taken.

func viewPosition(view model.ViewRecord) model.Position {
	return view.Key().Position() + model.Position(view.ID)
}

// Views implements model.ViewStore.
func (t *Table) Views(ctx context.Context, id base.ShareID, since base.Time, span model.Span) (page model.Page[model.ViewRecord], err error) {
	found := map[model.Position]model.ViewRecord{}
	note := func(view model.ViewRecord) {
		if position := viewPosition(view); view.At >= since && (span.After == "" || position < span.After) {
			found[position] = view
		}
	}
	// These are read first, so that a record which is moved meanwhile is in one place or both.
	counters, err := t.counters(ctx, shareKey(id), counterKey(id))
	if err != nil {
		return page, err
	}
	for _, counter := range counters {
		for _, entry := range counter.Unrecorded {
			note(entry.record())
		}
	}
	unread := model.Span{Limit: span.Limit + 2} // also the cursor's own record, and one to tell whether there is another page
	if unread.After, err = t.keyAbove(ctx, id, span.After); err != nil {
		return page, err
	}
	// No view's position is above its key, so the order is settled down to the last key that was read.
	var settled []model.Position
	for ; unread.After != "" && len(settled) <= span.Limit; unread.Limit *= 2 {
		records, err := t.records(ctx, id, since, unread)
		if err != nil {
			return page, err
		}
		for _, record := range records.Items {
			note(record.record())
		}
		unread.After = records.Next
		settled = slices.DeleteFunc(slices.Sorted(maps.Keys(found)), func(p model.Position) bool { return p < records.Next })
	}
	if slices.Reverse(settled); len(settled) > span.Limit {
		settled, page.Next = settled[:span.Limit], settled[span.Limit-1]
	}
	page.Items = converted(settled, func(p model.Position) model.ViewRecord { return found[p] })
	return page, nil
}

// keyAbove returns a sort key above the records of all views that are listed after a position. A record moves to a
// later millisecond only past records of the same viewer. So it probes ever later milliseconds, until no viewer
// has had a record in every one that it probed.
func (t *Table) keyAbove(ctx context.Context, id base.ShareID, position model.Position) (model.Position, error) {
	if position == "" {
		return afterAllDigits, nil
	}
	at, _, _ := position.Split()
	var unbroken map[base.UserID]bool
	for ahead := base.Time(1); ; ahead *= 2 {
		viewers, err := t.viewersAt(ctx, id, at+ahead)
		maps.DeleteFunc(viewers, func(viewer base.UserID, _ bool) bool { return viewer == "" || ahead > 1 && !unbroken[viewer] })
		if unbroken = viewers; err != nil || len(unbroken) == 0 {
			return model.FirstPositionAt(at + ahead), err
		}
	}
}

// viewersAt says whose records have their keys in one millisecond.
func (t *Table) viewersAt(ctx context.Context, id base.ShareID, at base.Time) (map[base.UserID]bool, error) {
	viewers := map[base.UserID]bool{}
	for unread := (model.Span{After: model.FirstPositionAt(at + 1)}); unread.After != ""; {
		records, err := t.records(ctx, id, at, unread)
		if err != nil {
			return nil, err
		}
		for _, record := range records.Items {
			viewers[record.Viewer] = true
		}
		unread.After = records.Next
	}
	return viewers, nil
}

// records reads view records newest first, from below the key span.After back to the time since.
func (t *Table) records(ctx context.Context, id base.ShareID, since base.Time, span model.Span) (page model.Page[viewItem], err error) {
	views, from := partition(viewsKind, id), model.FirstPositionAt(since)
	if span.After <= from {
		return page, nil
	}
	items, last, err := t.query(ctx, search{
		condition: "#pk = :pk AND #sk >= :from", values: attributes{":pk": text(views), ":from": text(from)},
		span: span, start: key{views, string(span.After)}.attributes(),
	})
	if err != nil {
		return page, err
	}
	return pageOf(items, model.Position(keyIn(last).Sort), decode[viewItem])
}

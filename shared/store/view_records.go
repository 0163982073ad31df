package store

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"sharelinks/shared/sharing"
)

// A record's sort key is its position. That starts with a digit, and so sorts below its counter's.
const afterAllRecords = ":"

type viewItem struct {
	header
	ID      sharing.ViewID `dynamodbav:"view_id"`
	At      sharing.Time   `dynamodbav:"viewed_at"`
	Viewer  sharing.UserID `dynamodbav:"viewer_id,omitempty"`
	HeardMS int64          `dynamodbav:"heard_ms"`
	lapsing
}

func recordKey(id sharing.ShareID, at sharing.ViewKey) key {
	return key{partition(viewsKind, id), string(at.Position())}
}

func newViewItem(k key, view sharing.ViewRecord) viewItem {
	return viewItem{headerOf(k), view.ID, view.At, view.Viewer, 0, lapsingAt(view.KeepUntil)}
}

func (v viewItem) record() sharing.ViewRecord {
	return sharing.ViewRecord{ID: v.ID, At: v.At, Viewer: v.Viewer, HeardMS: v.HeardMS, KeepUntil: v.KeepUntil}
}

// putRecord takes the first key that no other view has, and can be repeated.
func (t *Table) putRecord(ctx context.Context, id sharing.ShareID, view sharing.ViewRecord) (sharing.ViewKey, error) {
	at, lapse := view.Key(), lapsingAt(view.KeepUntil)
	if !view.Kept() {
		return at, nil
	}
	for ; ; at.At++ {
		err := t.apply(ctx, recordKey(id, at), newWrite().
			when("attribute_not_exists(#pk) OR #view_id = ?", view.ID).
			set("#format = ?, #view_id = ?, #viewed_at = ?, #heard_ms = if_not_exists(#heard_ms, ?)", format, view.ID, view.At, 0).
			setOrRemove(view.Viewer != "", "#viewer_id", view.Viewer).
			set("#keep_until = ?, #ttl = ?", lapse.KeepUntil, lapse.TTL))
		if !errors.Is(err, sharing.ErrConflict) {
			return at, err
		}
	}
}

// RaiseHeard implements sharing.ViewStore. The condition fails for a record that does not exist, too.
func (t *Table) RaiseHeard(ctx context.Context, id sharing.ShareID, at sharing.ViewKey, heardMS int64) error {
	return ignoringConflict(t.apply(ctx, recordKey(id, at), newWrite().when("#heard_ms < ?", heardMS).set("#heard_ms = ?", heardMS)))
}

// Views implements sharing.ViewStore.
func (t *Table) Views(ctx context.Context, id sharing.ShareID, since sharing.Time, span sharing.Span) (page sharing.Page[sharing.ViewRecord], err error) {
	from, before := string(sharing.FirstPositionAt(since)), cmp.Or(string(span.After), afterAllRecords)
	if before <= from {
		return page, nil
	}
	// These are read first, so that a record which is moved meanwhile is in one place or both.
	counters, err := t.counters(ctx, shareKey(id), counterKey(id))
	if err != nil {
		return page, err
	}
	views, err := t.newestRecords(ctx, id, from, before, span.Limit+1) // one more tells whether there is another page
	if err != nil {
		return page, err
	}
	for _, counter := range counters {
		for _, view := range converted(counter.Unrecorded, unrecorded.record) {
			k := recordKey(id, view.Key())
			if from <= k.Sort && k.Sort < before && !slices.ContainsFunc(views, func(v viewItem) bool { return v.ID == view.ID }) {
				views = append(views, newViewItem(k, view))
			}
		}
	}
	slices.SortFunc(views, func(a, b viewItem) int { return cmp.Compare(b.Sort, a.Sort) })
	if len(views) > span.Limit {
		views, page.Next = views[:span.Limit], sharing.Position(views[span.Limit-1].Sort)
	}
	page.Items = converted(views, viewItem.record)
	return page, nil
}

// newestRecords reads those between two sort keys, of which the later is left out.
func (t *Table) newestRecords(ctx context.Context, id sharing.ShareID, from, before string, most int) (views []viewItem, err error) {
	records := partition(viewsKind, id)
	for before != "" && len(views) < most {
		items, last, err := t.query(ctx, search{
			condition: "#pk = :pk AND #sk >= :from", values: attributes{":pk": text(records), ":from": text(from)},
			span: sharing.Span{After: sharing.Position(before), Limit: most - len(views)}, start: key{records, before}.attributes(),
		})
		if err != nil {
			return nil, err
		}
		page, err := pageOf(items, "", decode[viewItem])
		if err != nil {
			return nil, err
		}
		views, before = append(views, page.Items...), keyIn(last).Sort
	}
	return views, nil
}

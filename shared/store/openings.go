package store

import (
	"context"
	"slices"
	"time"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// Two tries of one opening may run side by side. The first leaves no receipt, which would cost every view of a busy
// link. So a retry looks for the view, counts it only if nothing has been counted since it looked, and leaves a
// receipt that stops the first.

// markerLifetime outlasts an opening.
const markerLifetime = 24 * time.Hour

type openingItem struct {
	header
	ViewID        model.ViewID `dynamodbav:"view_id"`
	At            base.Time    `dynamodbav:"viewed_at"`
	ViewKeptUntil base.Time    `dynamodbav:"view_kept_until"`
	lapsing
}

// Both keys have a second slash, so that neither is a user's partition.
func openingKey(id model.OpeningID) key { return keyOf(idempotencyKind, "opening/"+id) }
func markerKey(id model.ViewID) key     { return keyOf(idempotencyKind, "view/"+id) }

func (f features) AddOpening(ctx context.Context, opening model.Opening) error {
	view := opening.View
	item := openingItem{headerOf(openingKey(opening.ID)), view.ID, view.At, view.KeepUntil, lapsingAt(opening.KeepUntil)}
	return f.table.put(ctx, item, newWrite().when("attribute_not_exists(#pk) OR #keep_until <= ? OR #view_id = ?", view.At, view.ID))
}

func (f features) Opening(ctx context.Context, share base.ShareID, id model.OpeningID, viewer base.UserID, now base.Time) (*model.Opening, error) {
	items, err := f.table.get(ctx, openingKey(id))
	if err != nil || len(items) == 0 {
		return nil, err
	}
	item, err := decode[openingItem](items[openingKey(id)])
	if err != nil || item.KeepUntil <= now {
		return nil, err
	}
	view := model.ViewRecord{ID: item.ViewID, At: item.At, Viewer: viewer, KeepUntil: item.ViewKeptUntil}
	opening := &model.Opening{ID: id, View: view, KeepUntil: item.KeepUntil, Seen: &model.ViewCounts{}}

	// These are read first, so that a view which is moved meanwhile is in one place or both.
	counters, err := f.table.counters(ctx, shareKey(share), counterKey(share))
	if err != nil {
		return nil, err
	}
	for _, counter := range counters {
		if slices.Contains(counter.Unrecorded, unrecordedOf(view)) {
			opening.Counted = true
			return opening, nil
		}
		if counter.key == shareKey(share) {
			opening.Seen.OnShare = counter.ViewCount
		} else {
			opening.Seen.Later = counter.ViewCount
		}
	}
	opening.Counted, err = f.table.wasMoved(ctx, share, view)
	return opening, err
}

func (f features) CountOpening(ctx context.Context, share *model.Share, opening model.Opening, first *model.PendingEvent) (counted model.CountedView, err error) {
	if opening.Counted {
		counted.Key, err = f.table.putRecordOrMarker(ctx, share.ID, opening.View)
		return counted, err
	}
	count := counting(share, opening.View, first)
	count.record = f.table.putRecordOrMarker
	if seen := opening.Seen; seen != nil {
		before := seen.Later
		if count.key == shareKey(share.ID) {
			before = seen.OnShare
		}
		count.write.when("(attribute_not_exists(#view_count) OR #view_count = ?)", before)
		count.leavesReceipt = true
	}
	return f.table.addView(ctx, count)
}

// putRecordOrMarker is putRecord, except that a view with no record leaves a marker, by which a retry can tell that it was counted.
func (t *Table) putRecordOrMarker(ctx context.Context, id base.ShareID, view model.ViewRecord) (model.ViewKey, error) {
	if view.Kept() {
		return t.putRecord(ctx, id, view)
	}
	return view.Key(), t.apply(ctx, markerKey(view.ID), newWrite().set("#format = ?, #ttl = ?", format, lapsingAt(view.At.Add(markerLifetime)).TTL))
}

// wasMoved reports whether putRecordOrMarker has stored the view.
func (t *Table) wasMoved(ctx context.Context, id base.ShareID, view model.ViewRecord) (bool, error) {
	if !view.Kept() {
		items, err := t.get(ctx, markerKey(view.ID))
		return len(items) > 0, err
	}
	for at := view.Key(); ; at.At++ {
		items, err := t.get(ctx, recordKey(id, at))
		if err != nil || len(items) == 0 {
			return false, err
		}
		if record, err := decode[viewItem](items[recordKey(id, at)]); err != nil || record.ID == view.ID {
			return err == nil, err
		}
	}
}

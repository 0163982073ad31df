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
	TriedAt       base.Time    `dynamodbav:"tried_at"`
	lapsing
}

// Both keys have a second slash, so that neither is a user's partition.
func openingKey(id model.OpeningID) key { return keyOf(idempotencyKind, "opening/"+id) }
func markerKey(id model.ViewID) key     { return keyOf(idempotencyKind, "view/"+id) }

func (f features) SaveOpening(ctx context.Context, previous *model.Opening, next model.Opening) error {
	view, w := next.View, newWrite()
	if previous == nil {
		w.when("attribute_not_exists(#pk) OR #keep_until <= ? OR #view_id = ?", view.At, view.ID)
	} else {
		w.when("#view_id = ? AND #tried_at = ? OR #view_id = ?", previous.View.ID, previous.TriedAt, view.ID)
	}
	return f.table.put(ctx, openingItem{headerOf(openingKey(next.ID)), view.ID, view.At, view.KeepUntil, next.TriedAt, lapsingAt(next.KeepUntil)}, w)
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
	opening := &model.Opening{ID: id, View: view, KeepUntil: item.KeepUntil, TriedAt: item.TriedAt, Seen: &model.ViewCounts{}}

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
	opening.MovedTo, err = f.table.findMoved(ctx, share, view)
	opening.Counted = opening.MovedTo != nil
	return opening, err
}

func (f features) CountOpening(ctx context.Context, share *model.Share, opening model.Opening, first *model.PendingEvent, now base.Time) (model.CountedView, error) {
	switch {
	case opening.MovedTo != nil:
		return model.CountedView{Key: *opening.MovedTo}, nil
	case opening.Counted:
		at, setback := f.table.putRecordOrMarker(ctx, share.ID, opening.View)
		return model.CountedView{Key: at, Setback: setback}, nil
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
	return f.table.addView(ctx, count, now)
}

// putRecordOrMarker is putRecord, except that a view with no record leaves a marker, by which a retry can tell that it was counted.
func (t *Table) putRecordOrMarker(ctx context.Context, id base.ShareID, view model.ViewRecord) (model.ViewKey, error) {
	if view.Kept() {
		return t.putRecord(ctx, id, view)
	}
	return view.Key(), t.apply(ctx, markerKey(view.ID), newWrite().set("#format = ?, #ttl = ?", format, lapsingAt(view.At.Add(markerLifetime)).TTL))
}

// findMoved returns the key that putRecordOrMarker gave the view, or nil if it has stored nothing.
func (t *Table) findMoved(ctx context.Context, id base.ShareID, view model.ViewRecord) (*model.ViewKey, error) {
	if !view.Kept() {
		items, err := t.get(ctx, markerKey(view.ID))
		if err != nil || len(items) == 0 {
			return nil, err
		}
		return new(view.Key()), nil
	}
	for at := view.Key(); ; at.At++ {
		items, err := t.get(ctx, recordKey(id, at))
		if err != nil || len(items) == 0 {
			return nil, err
		}
		switch record, err := decode[viewItem](items[recordKey(id, at)]); {
		case err != nil:
			return nil, err
		case record.ID == view.ID:
			return &at, nil
		}
	}
}

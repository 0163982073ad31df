package store

import (
	"context"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// These are the writes of model.TransferStore. Its Scan is in scan.go.

func (f features) ReservedFor(ctx context.Context, id base.ShareID) (base.ShareID, error) {
	items, err := f.table.get(ctx, shareKey(id))
	return base.ShareID(textIn(items[shareKey(id)], "reserved_for")), err
}

func (f features) SaveMessageAs(ctx context.Context, previous *model.Message, next model.MessageRecord, write model.MessageWrite) error {
	return f.table.saveMessage(ctx, previous, next, write)
}

func (f features) EraseMessageBy(ctx context.Context, id base.MessageID, author base.UserID) error {
	w := newWrite()
	if author != "" {
		w.set("#author_id = if_not_exists(#author_id, ?)", author)
	}
	return f.table.erase(ctx, id, w)
}

func (f features) SaveEpoch(ctx context.Context, previous, next *model.Message) error {
	return f.table.apply(ctx, messageKey(next.ID), newWrite().
		when("(attribute_not_exists(#epoch) OR #epoch = ?)", previous.Epoch). // one that was erased before it arrived has none
		whenEqualOrAbsent(previous.SharedInEpoch, "#shared_in_epoch", true).
		whenEqualOrAbsent(previous.RevokedAllAt != 0, "#revoked_all_at", previous.RevokedAllAt).
		set("#epoch = ?", next.Epoch).
		setOrRemove(next.RevokedAllAt != 0, "#revoked_all_at", next.RevokedAllAt).
		setOrRemove(next.RevokedAllBy != "", "#revoked_all_by", next.RevokedAllBy))
}

func (f features) SaveUser(ctx context.Context, previous, next *model.User) error {
	w := newUserWrite().set("#suspended = ?", next.Suspended).setOrRemove(next.Version != nil, "#version", next.Version).
		setOrRemove(len(next.Revocations) > 0, "#revocations", converted(next.Revocations, encodeRevocation))
	if previous == nil {
		w.whenNew()
	} else {
		w.when("(attribute_not_exists(#suspended) OR #suspended = ?)", previous.Suspended).
			whenEqualOrAbsent(previous.Version != nil, "#version", previous.Version).
			whenEqualOrAbsent(previous.Epoch != 0, "#epoch", previous.Epoch)
	}
	return f.table.apply(ctx, keyOf(userKind, next.ID), w)
}

// SaveShare also compares the count, since a view that uses up part of a limit leaves the revision alone.
func (f features) SaveShare(ctx context.Context, previous, next *model.Share) error {
	return f.table.apply(ctx, shareKey(next.ID), savingAccess(newShareItem(next), true).
		when("#revision = ? AND #view_count = ?", previous.Revision, previous.ViewCount).
		whenEqualOrAbsent(previous.RevokedAt != 0, "#revoked_at", previous.RevokedAt).
		set("#view_count = ?", next.ViewCount).
		setOrRemove(next.RevokedAt != 0, "#revoked_at", next.RevokedAt).
		setOrRemove(next.RevokedBy != "", "#revoked_by", next.RevokedBy))
}

func (f features) MergeView(ctx context.Context, id base.ShareID, view model.ViewRecord) (model.Outcome, error) {
	for at := view.Key(); ; at.At++ {
		items, err := f.table.get(ctx, recordKey(id, at))
		if err != nil {
			return "", err
		}
		raw := items[recordKey(id, at)]
		if raw == nil {
			item := viewItem{headerOf(recordKey(id, at)), view.ID, view.At, view.Viewer, view.HeardMS, lapsingAt(view.KeepUntil)}
			return model.Created, f.table.put(ctx, item, newWrite().whenNew())
		}
		switch stored, err := decode[viewItem](raw); {
		case err != nil:
			return "", err
		case stored.ID != view.ID: // the same viewer's other view of that millisecond
		case stored.HeardMS >= view.HeardMS:
			return model.Unchanged, nil
		default:
			return model.Updated, f.table.RaiseHeard(ctx, id, at, view.HeardMS)
		}
	}
}

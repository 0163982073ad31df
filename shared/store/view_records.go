package store

import (
	"context"
	"errors"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

type viewItem struct {
	header
	ID      model.ViewID `dynamodbav:"view_id"`
	At      base.Time    `dynamodbav:"viewed_at"`
	Viewer  base.UserID  `dynamodbav:"viewer_id,omitempty"`
	HeardMS int64        `dynamodbav:"heard_ms"`
	lapsing
}

func recordKey(id base.ShareID, at model.ViewKey) key {
	return key{partition(viewsKind, id), string(at.Position())}
}

func (v viewItem) record() model.ViewRecord {
	return model.ViewRecord{ID: v.ID, At: v.At, Viewer: v.Viewer, HeardMS: v.HeardMS, KeepUntil: v.KeepUntil}
}

// putRecord stores a view at its preferred key, or at the next millisecond that no other view has taken. It is idempotent.
func (t *Table) putRecord(ctx context.Context, id base.ShareID, view model.ViewRecord) (model.ViewKey, error) {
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
		if !errors.Is(err, base.ErrConflict) {
			return at, err
		}
	}
}

// RaiseHeard implements model.ViewStore. The condition fails for a record that does not exist, too.
func (t *Table) RaiseHeard(ctx context.Context, id base.ShareID, at model.ViewKey, heardMS int64) error {
	return ignoringConflict(t.apply(ctx, recordKey(id, at), newWrite().when("#heard_ms < ?", heardMS).set("#heard_ms = ?", heardMS)))
}

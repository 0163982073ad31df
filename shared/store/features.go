package store

import (
	"context"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// features implements the interfaces in model.StoreFeatures. It is a separate type because a method exported on
// Table would be public for good.
type features struct{ table *Table }

// enteredInRoster is the context key that tells AddShare that a roster entry is already written. It includes the
// entry's key, so AddShare writes a new entry if a wrapping store has changed the share in between.
type enteredInRoster struct {
	table *Table
	entry key
}

func (f features) EnterInRoster(ctx context.Context, share *model.Share) (context.Context, error) {
	if err := f.table.enterInRoster(ctx, share); err != nil {
		return ctx, err
	}
	return context.WithValue(ctx, enteredInRoster{f.table, rosterKey(share)}, true), nil
}

func (f features) DeleteErasedContent(ctx context.Context, id base.MessageID) error {
	return f.table.deleteAllParts(ctx, id)
}

func (f features) MarkCarrier(ctx context.Context, id base.MessageID) error {
	return ignoringConflict(f.table.apply(ctx, messageKey(id), newWrite().when("attribute_exists(#pk)").set("#carries_forward = ?", true)))
}

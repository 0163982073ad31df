package store

import (
	"context"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// features implements model.StoreFeatures' ports. It is apart from Table, whose methods are public for good.
type features struct{ table *Table }

// enteredInRoster is a context key. It names the entry, so AddShare writes its own if a wrapper has
// changed the share's message, id, time or epoch.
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

package directory

import (
	"context"
	"errors"
	"sync/atomic"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// Settle gives each row of a batch its result. It reads what all of them need together, and settles them side by
// side. If any loses a race, it reads again for those. A row that settle finds invalid is rejected by itself.
func Settle[Row, Stored any](
	ctx context.Context, rows []Row, read func([]Row) (Stored, error), settle func(context.Context, Row, Stored) (model.Result, error),
) ([]model.Result, error) {
	results := make([]model.Result, len(rows))
	return results, base.RetryWrite(ctx, func() error {
		var open []int
		for i := range results {
			if results[i].Outcome == "" {
				open = append(open, i)
			}
		}
		if len(open) == 0 {
			return nil
		}
		stored, err := read(base.Map(open, func(i int) Row { return rows[i] }))
		if err != nil {
			return err
		}
		var raced atomic.Bool
		err = base.Each(ctx, open, func(ctx context.Context, i int) error {
			switch result, err := settle(ctx, rows[i], stored); {
			case err == nil:
				results[i] = result
			case errors.Is(err, base.ErrConflict):
				raced.Store(true)
			case base.ErrorOf(err).Code == base.CodeValidationFailed:
				results[i] = model.Result{Outcome: model.Rejected, Message: err.Error()}
			default:
				return err
			}
			return nil
		})
		if err == nil && raced.Load() {
			return base.ErrConflict
		}
		return err
	})
}

var (
	unchanged = model.Result{Outcome: model.Unchanged}
	created   = model.Result{Outcome: model.Created}
	updated   = model.Result{Outcome: model.Updated}
	removed   = model.Result{Outcome: model.Removed}
)

func skipped(why string) model.Result { return model.Result{Outcome: model.Skipped, Message: why} }

// The reasons to leave a row alone that a sync and a merge have in common.
var (
	skippedAsErased = skipped("it was erased here")
	skippedAsOlder  = skipped("it has a higher version here")
)

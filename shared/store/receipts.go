package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"maps"
	"slices"
	"time"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// When a reply is lost the SDK sends the write again, and the repeat fails its own condition. So a
// write to a share leaves a random receipt on it, and looks for that before it reports a conflict.

const (
	receiptLength = 10
	// receiptLifetime outlasts the longest call.
	receiptLifetime = 30 * time.Second
	// maxReceipts keeps a busy link within one read unit.
	maxReceipts = 100
	// maxPruned keeps an expression within DynamoDB's 4 KB.
	maxPruned = 50
)

func newReceipt() string { return rand.Text()[:receiptLength] }

// updateOnce applies a write to a share at most once, and returns the share as stored.
func (t *Table) updateOnce(ctx context.Context, share *model.Share, now base.Time, w *write) (*model.Share, error) {
	receipt := newReceipt()
	w.when("attribute_not_exists(#receipts.#"+receipt+")").set("#receipts.#"+receipt+" = ?", now)
	stored, err := t.updateShare(ctx, share.ID, w.pruneReceipts(share.Receipts, now))
	if errors.Is(err, base.ErrConflict) {
		return t.recognise(ctx, share.ID, receipt)
	}
	return stored, err
}

// recognise returns the share if it bears the receipt, and otherwise base.ErrConflict.
func (t *Table) recognise(ctx context.Context, id base.ShareID, receipt string) (*model.Share, error) {
	share, err := t.share(ctx, id)
	if err != nil || share == nil {
		return nil, cmp.Or(err, base.ErrConflict)
	}
	if _, ours := share.Receipts[receipt]; !ours {
		return nil, base.ErrConflict
	}
	return share, nil
}

func (w *write) pruneReceipts(at map[string]base.Time, now base.Time) *write {
	oldestFirst := slices.SortedFunc(maps.Keys(at), func(a, b string) int { return cmp.Compare(at[a], at[b]) })
	spent := max(0, len(oldestFirst)-maxReceipts+1)
	for spent < len(oldestFirst) && at[oldestFirst[spent]].Add(receiptLifetime) < now {
		spent++
	}
	for _, receipt := range oldestFirst[:min(spent, maxPruned)] {
		w.remove("#receipts.#" + receipt)
	}
	return w
}

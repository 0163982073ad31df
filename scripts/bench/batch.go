package main

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"time"

	"sharelinks/shared/routes"
	"sharelinks/shared/sharing"
)

const (
	batchRounds, batchMessages, batchShared = 5, 500, 50
	addedToEachCall                         = 5 * time.Millisecond
)

func batchOfMessages(ctx context.Context, b *bench) error {
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	if _, err := w.addSharedMessages(ctx, batchShared, 1); err != nil {
		return err
	}
	if err := w.addMessages(ctx, batchShared, batchMessages); err != nil {
		return err
	}
	env := w.through(httptest.NewServer(replayOf(w.table.URL, addedToEachCall)), nil)
	f, err := b.startFleet(env, routes.SharesByMessageIDs)
	if err != nil {
		return err
	}
	defer f.close()

	var together, inTurn samples
	err = interleave(ctx, batchRounds,
		trial{&together, func() (time.Duration, error) { return askInBatchesOf(batchMessages, f, w.tokens) }},
		trial{&inTurn, func() (time.Duration, error) { return askInBatchesOf(1, f, w.tokens) }})
	if err != nil {
		return err
	}
	b.ratio("one message at a time / all at once", inTurn, together, atLeast(20))
	return nil
}

// askInBatchesOf returns the function's time over all the messages.
func askInBatchesOf(size int, f *fleet, t tokens) (total time.Duration, err error) {
	var ids []sharing.MessageID
	for n := range batchMessages {
		ids = append(ids, messageID(n))
	}
	c, shared := f.client(t), 0
	for batch := range slices.Chunk(ids, size) {
		var summaries []struct {
			Shares []share `json:"sharelinks"`
		}
		c.decode(c.send(t[author], http.MethodPost, base+"/by-message-ids", messageIDs{batch}, http.StatusOK), &summaries)
		for _, summary := range summaries {
			shared += len(summary.Shares)
		}
	}
	if c.err == nil && shared != batchShared {
		return 0, fmt.Errorf("by-message-ids found %d shares of %d", shared, batchShared)
	}
	for _, took := range f.takeTimings()[routes.SharesByMessageIDs] {
		total += took
	}
	return total, c.err
}

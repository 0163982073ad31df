package main

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"time"

	"sharelinks/scripts/bench/meter"
	"sharelinks/scripts/local"
	"sharelinks/shared/routes"
	"sharelinks/shared/sharing"
)

const (
	previewRounds, mostPreviews = 11, 100
	// previewWarmUp is how many other forwards an instance has served before it is measured.
	previewWarmUp = 5
)

// drawing is a way to get what a screen shows of some shares. It returns the bytes of JSON that this took.
type drawing struct {
	function routes.Name
	draw     func(*client, []sharing.ShareID) int
}

var byReads, byPreviews = drawing{routes.GetShare, (*client).readEach}, drawing{routes.PreviewShares, (*client).preview}

func (c *client) readEach(ids []sharing.ShareID) (bytes int) {
	for _, id := range ids {
		bytes += len(c.send(c.tokens[teammate], http.MethodGet, sharePath(id), nil, http.StatusOK))
	}
	return bytes
}

// preview fails unless every share is shown.
func (c *client) preview(ids []sharing.ShareID) (bytes int) {
	var entries []struct {
		Code string `json:"code"`
	}
	reply := c.send(c.tokens[teammate], toPreviews.method, toPreviews.path, map[string][]sharing.ShareID{"share_link_ids": ids}, http.StatusOK)
	c.decode(reply, &entries)
	shown := 0
	for _, entry := range entries {
		if entry.Code == "" {
			shown++
		}
	}
	if c.err == nil && shown != len(ids) {
		c.err = fmt.Errorf("%d of %d shares were previewed: %.300s", shown, len(ids), reply)
	}
	return len(reply)
}

// screenCost is what it took to draw a screen.
type screenCost struct {
	times, cpu samples
	usage      meter.Usage
	bytes      int
}

func previews(ctx context.Context, b *bench) error {
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	forwards, err := w.addForwards(ctx, previewWarmUp+mostPreviews)
	if err != nil {
		return err
	}
	var counter meter.Meter
	replayed := httptest.NewServer(replayOf(w.table.URL, addedToEachCall))
	timed, metered := w.through(replayed, nil), w.through(httptest.NewServer(proxyTo(replayed.URL, counter.Wrap)), nil)

	for _, count := range []int{10, mostPreviews} {
		// sample has a new instance draw the screen.
		sample := func(d drawing, env local.Env, cost *screenCost) (took, cpu time.Duration, err error) {
			f, err := b.startFleet(env, d.function)
			if err != nil {
				return 0, 0, err
			}
			defer f.close()
			c := f.client(w.tokens)
			for n := range previewWarmUp {
				d.draw(c, forwards[n:n+1])
			}
			f.takeTimings()
			counter.Take()
			before, beforeErr := f.sandboxes[d.function].CPU()
			cost.bytes, cost.usage = d.draw(c, forwards[previewWarmUp:][:count]), counter.Take()
			after, afterErr := f.sandboxes[d.function].CPU()
			for _, one := range f.takeTimings()[d.function] {
				took += one
			}
			return took, after - before, cmp.Or(c.err, beforeErr, afterErr)
		}
		timing := func(d drawing, cost *screenCost) trial {
			return trial{&cost.times, func() (time.Duration, error) {
				took, cpu, err := sample(d, timed, cost)
				cost.cpu = append(cost.cpu, cpu)
				return took, err
			}}
		}
		var reads, previewed screenCost
		if err := interleave(ctx, previewRounds, timing(byReads, &reads), timing(byPreviews, &previewed)); err != nil {
			return err
		}
		// The meter takes time of its own, so the counts come from one more sample.
		_, _, readsErr := sample(byReads, metered, &reads)
		_, _, previewsErr := sample(byPreviews, metered, &previewed)
		if err := cmp.Or(readsErr, previewsErr); err != nil {
			return err
		}
		b.compareScreens(fmt.Sprint(count, " forwards, "), reads, previewed)
	}
	return nil
}

func (b *bench) compareScreens(name string, reads, previewed screenCost) {
	b.ratio(name+"time", reads.times, previewed.times, noTarget)
	b.ratio(name+"CPU", reads.cpu[1:], previewed.cpu[1:], noTarget) // interleave's first round does not count
	count := func(what string, ofReads, ofPreviews float64, t target) {
		b.figure(name+what, fmt.Sprintf("%-26.4g /", ofReads), ofPreviews, "", t)
	}
	count("round trips in sequence", float64(reads.usage.Trips), float64(previewed.usage.Trips), atMost(4))
	count("read units", reads.usage.ReadUnits, previewed.usage.ReadUnits, noTarget)
	count("KB of JSON", float64(reads.bytes)/1000, float64(previewed.bytes)/1000, noTarget)
}

// addForwards makes forwards into the teammate's channel, each with a message and a carrier of its own.
func (w *world) addForwards(ctx context.Context, count int) ([]sharing.ShareID, error) {
	if err := w.addMessages(ctx, 0, 2*count); err != nil {
		return nil, err
	}
	c, ids := w.client(), make([]sharing.ShareID, count)
	c.joinChannel()
	for n := range ids {
		ids[n] = c.create(forward(messageID(n), messageID(count+n)))
	}
	return ids, c.err
}

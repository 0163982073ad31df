package main

import (
	"cmp"
	"context"
	"net/http/httptest"
	"slices"
	"time"

	"sharelinks/scripts/local"
	"sharelinks/shared/routes"
	"sharelinks/shared/sharing"
)

// Each sample is the mean of enough requests to hold several garbage collections.
const warmRounds, warmUp, warmRequests = 11, 100, 1000

func warmReads(ctx context.Context, b *bench) error {
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	links, err := w.addSharedMessages(ctx, warmUp+warmRequests, 1)
	if err != nil {
		return err
	}
	env := w.through(httptest.NewServer(replayOf(w.table.URL, 0)), nil)
	serve := func(name routes.Name, v visit, links []sharing.ShareID) func() (time.Duration, error) {
		var events [][]byte
		for _, link := range links {
			events = append(events, v.event(anonymous, link))
		}
		return func() (time.Duration, error) { return b.cpuPerRequest(name, env, v, events) }
	}
	oneAgain := slices.Repeat(links[:1], len(links))

	var floor, stock samples
	trials := []trial{
		{&floor, serve(empty, toShare, oneAgain)},
		{&stock, serve(plain, toShare, links)},
	}
	// The targets are for get-share alone, since plain neither draws a page nor signs a URL.
	reads := []struct {
		visit
		againTarget, firstTarget target
		again, first             samples
	}{{visit: toShare, againTarget: atMost(0.6), firstTarget: atMost(1)}, {visit: toPage}, {visit: toAudio}}
	for i, read := range reads {
		trials = append(trials,
			trial{&reads[i].again, serve(read.function, read.visit, oneAgain)}, trial{&reads[i].first, serve(read.function, read.visit, links)})
	}
	if err := interleave(ctx, warmRounds, trials...); err != nil {
		return err
	}
	b.ratio("empty / plain", floor, stock, noTarget)
	for _, read := range reads {
		b.ratio(string(read.function)+", a link it has served / plain", read.again, stock, read.againTarget)
		b.ratio(string(read.function)+", a new link and message / plain", read.first, stock, read.firstTarget)
	}
	b.ratio("get-page / get-share, for a link that each has served", reads[1].again, reads[0].again, atMost(2))
	return nil
}

// cpuPerRequest sends the events to a new instance, and leaves the first of them out of its count.
func (b *bench) cpuPerRequest(name routes.Name, env local.Env, v visit, events [][]byte) (time.Duration, error) {
	function, err := b.start(name, env)
	if err != nil {
		return 0, err
	}
	defer function.Close()
	cpuAfter := func(events [][]byte) (time.Duration, error) {
		for _, event := range events {
			if err := v.check(function.Invoke(event)); err != nil {
				return 0, err
			}
		}
		return function.CPU()
	}
	before, warmUpErr := cpuAfter(events[:warmUp])
	after, err := cpuAfter(events[warmUp:])
	return (after - before) / time.Duration(len(events)-warmUp), cmp.Or(warmUpErr, err)
}

package main

import (
	"cmp"
	"context"
	"fmt"

	"sharelinks/shared/routes"
)

const (
	smallTable, largeTable, sharesPerMessage = 10_000, 100_000, 100
	// The first rounds let Node compile the paths of dynalite that filling it did not take.
	scaleWarmUp, scaleRounds = 100, 300
)

// scale has no replay: what it looks for is a call that costs the store more as the table grows.
func scale(ctx context.Context, b *bench) error {
	var worlds [2]*world
	var fleets [2]*fleet
	for i, shares := range []int{smallTable, largeTable} {
		w, err := newWorld(ctx)
		if err != nil {
			return err
		}
		defer w.close()
		if _, err := w.addSharedMessages(ctx, shares/sharesPerMessage, sharesPerMessage); err != nil {
			return err
		}
		f, err := b.startFleet(w.stack.Env())
		if err != nil {
			return err
		}
		defer f.close()
		worlds[i], fleets[i] = w, f
	}
	for round := range scaleWarmUp + scaleRounds {
		for turn := range fleets {
			i := (round + turn) % len(fleets)
			if err := cmp.Or(ctx.Err(), fleets[i].exercise(worlds[i])); err != nil {
				return err
			}
			if round < scaleWarmUp {
				fleets[i].takeTimings()
			}
		}
	}
	small, large := fleets[0].takeTimings(), fleets[1].takeTimings()
	for _, function := range routes.Table {
		if small[function.Name] == nil {
			return fmt.Errorf("the workload never calls %s: a function with no routes has no example, so add it to exercise", function.Name)
		}
		b.ratio(string(function.Name), large[function.Name], small[function.Name], atMost(1.2))
	}
	return nil
}

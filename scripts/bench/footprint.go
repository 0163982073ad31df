package main

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"

	"sharelinks/scripts/bundle"
	"sharelinks/shared/routes"
)

const (
	// footprintRounds is enough for every function's heap to have been through its garbage collector.
	footprintRounds = 200
	// These are more messages and links than a function remembers.
	footprintMessages, footprintLinksEach = 1100, 4
)

func footprint(ctx context.Context, b *bench) error {
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	f, err := b.startFleet(w.stack.Env())
	if err != nil {
		return err
	}
	defer f.close()
	for range footprintRounds {
		if err := cmp.Or(ctx.Err(), f.exercise(w)); err != nil {
			return err
		}
	}
	if err := fillCaches(ctx, w, f); err != nil {
		return err
	}
	timings := f.takeTimings()
	for _, function := range routes.Table {
		peak, err := f.sandboxes[function.Name].PeakMemory()
		if err != nil {
			return err
		}
		detail := fmt.Sprintf("peak resident memory over %d requests", len(timings[function.Name]))
		b.figure(string(function.Name), detail, megabytes(peak), "MB", atMost(30))
	}

	return cmp.Or(b.size(ctx, routes.GetShare, atMost(12)), b.size(ctx, routes.MCP, noTarget))
}

func (b *bench) size(ctx context.Context, name routes.Name, t target) error {
	dir, err := bundle.Compile(ctx, bundle.Lambda, bundle.Package(name))
	if err != nil {
		return err
	}
	file, err := os.Stat(filepath.Join(dir, string(name)))
	if err != nil {
		return err
	}
	b.figure("size of "+string(name), "as deployed, for "+bundle.Lambda.Arch, megabytes(file.Size()), "MB", t)
	return nil
}

// fillCaches takes the functions that read the most through as much as they will ever keep.
func fillCaches(ctx context.Context, w *world, f *fleet) error {
	links, err := w.addSharedMessages(ctx, footprintMessages, footprintLinksEach)
	if err != nil {
		return err
	}
	return inParallel(ctx, len(links), func(i int) error {
		c := f.client(w.tokens)
		c.get(anonymous, sharePath(links[i]), http.StatusOK)
		c.get(anonymous, sharePath(links[i])+"/"+audioID, http.StatusFound)
		c.get(anonymous, sharePath(links[i])+"/attachments/signedurl/"+fileID, http.StatusOK)
		c.get(anonymous, "/s/"+string(links[i]), http.StatusOK)
		c.callTool("read_share", object{"link": links[i]})
		return c.err
	})
}

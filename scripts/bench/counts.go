package main

import (
	"context"
	"net/http"
	"net/http/httptest"

	"sharelinks/scripts/bench/meter"
	"sharelinks/shared/routes"
	"sharelinks/shared/sharing"
)

// counts shows of the real bootstrap what the tests assert of its handler.
func counts(ctx context.Context, b *bench) error {
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	if err := w.addMessages(ctx, 0, 2); err != nil {
		return err
	}
	scene := w.client()
	scene.joinChannel()
	public, specified := scene.create(publicLink(messageID(0))), scene.create(channelLink(messageID(0)))
	forwarded := scene.create(forward(messageID(0), messageID(1)))
	if scene.err != nil {
		return scene.err
	}

	var toTable, toIssuer meter.Meter
	env := w.through(httptest.NewServer(proxyTo(w.table.URL, toTable.Wrap)), httptest.NewServer(proxyTo(w.keysURL(), toIssuer.Wrap)))
	f, err := b.startFleet(env, routes.GetShare)
	if err != nil {
		return err
	}
	defer f.close()

	c := f.client(w.tokens)
	trips := func(name, token string, id sharing.ShareID, most float64) (first meter.Usage) {
		c.get(token, sharePath(id), http.StatusOK)
		first = toTable.Take()
		c.get(token, sharePath(id), http.StatusOK)
		if c.err == nil {
			b.figure(name, "round trips in sequence", float64(first.Trips), "", atMost(most))
			b.figure(name, "the same, when it has been served before", float64(toTable.Take().Trips), "", atMost(most-1))
		}
		return first
	}
	usage := trips("public link", anonymous, public, 2)
	if c.err != nil {
		return c.err
	}
	b.figure("public link", "read units", usage.ReadUnits, "", atMost(4))
	b.figure("public link", "write units", float64(usage.WriteUnits), "", atMost(0))
	b.figure("public link", "JWKS fetches", float64(toIssuer.Take().Calls[meter.Identity]), "", atMost(0))
	trips("specified link", w.tokens[teammate], specified, 3)
	trips("forward", w.tokens[teammate], forwarded, 3)
	return c.err
}

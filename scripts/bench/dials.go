package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"net/http"
	"net/http/httptest"
	"time"

	"sharelinks/scripts/local"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

const (
	// nearTrip is an assumption about services in one region. Loopback alone has no wait to overlap.
	nearTrip   = 2 * time.Millisecond
	dialRounds = 100
)

// earlyDials times each journey as a first request, with early dials and without.
func earlyDials(ctx context.Context, b *bench) error {
	var functions []routes.Name
	for _, j := range journeys {
		functions = append(functions, j.function)
	}
	variant, err := b.withoutEarlyDials(ctx, functions...)
	if err != nil {
		return err
	}
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	authority, err := newAuthority(b.dir)
	if err != nil {
		return err
	}
	topic := authority.near(w.stack.Env()[settings.SNSEndpoint])
	defer topic.Close()
	env := w.through(authority.near(w.table.URL), authority.near(w.keysURL())).With(authority.env).With(local.Env{settings.SNSEndpoint: topic.URL})

	for _, j := range journeys {
		var with, without samples
		err := interleave(ctx, dialRounds,
			trial{&with, func() (time.Duration, error) { return b.firstRequest(w, env, j) }},
			trial{&without, func() (time.Duration, error) { return variant.firstRequest(w, env, j) }})
		if err != nil {
			return err
		}
		b.ratio(j.name, with, without, noTarget)
	}
	return nil
}

// firstRequest times the journey from the start of a new instance's process.
func (p programs) firstRequest(w *world, env local.Env, j journey) (time.Duration, error) {
	scene := w.client()
	scene.joinChannel()
	request := j.onNewMessage(scene)
	f, err := p.startFleet(env, j.function)
	if err != nil {
		return 0, err
	}
	defer f.close()
	c := f.client(w.tokens)
	request(c)
	return time.Since(f.sandboxes[j.function].Started), cmp.Or(scene.err, c.err)
}

func (a *authority) near(address string) *httptest.Server {
	return a.away(nearTrip, proxyTo(address, nil), "http/1.1")
}

// away serves over TLS. A connection waits two round trips before the client sees the server's
// certificate, and a call waits one.
func (a *authority) away(trip time.Duration, next http.Handler, protocol string) *httptest.Server {
	server := a.unstarted(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		time.Sleep(trip)
		next.ServeHTTP(w, r)
	}))
	server.TLS.NextProtos = []string{protocol}
	server.TLS.GetConfigForClient = func(*tls.ClientHelloInfo) (*tls.Config, error) {
		time.Sleep(2 * trip)
		return nil, nil // keeps the server's own
	}
	server.StartTLS()
	return server
}

package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"net/http"
	"net/http/httptest"
	"slices"
	"time"

	"sharelinks/scripts/local"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

const (
	// nearTrip is an assumption about services in one region. Loopback alone has no wait to overlap.
	nearTrip      = 2 * time.Millisecond
	startupRounds = 100
)

var openPage = journey{name: "open a public link's page", function: routes.GetPage, prepare: func(scene *client, message sharing.MessageID) func(*client) {
	link := scene.create(publicLink(message))
	return func(c *client) { c.get(anonymous, toPage.path(link), http.StatusOK) }
}}

// startup times first requests with everything, and without each of the optimisations.
func startup(ctx context.Context, b *bench) error {
	measured := append([]journey{openPage}, journeys...)
	var functions []routes.Name
	for _, j := range measured {
		if !slices.Contains(functions, j.function) {
			functions = append(functions, j.function)
		}
	}
	builds := []programs{b.programs}
	for _, o := range optimisations {
		variant, err := b.without(ctx, o, functions...)
		if err != nil {
			return err
		}
		builds = append(builds, variant)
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

	for _, j := range measured {
		times, trials := make([]samples, len(builds)), make([]trial, len(builds))
		for i, build := range builds {
			trials[i] = trial{&times[i], func() (time.Duration, error) { return build.firstRequest(w, env, j) }}
		}
		if err := interleave(ctx, startupRounds, trials...); err != nil {
			return err
		}
		for i, o := range optimisations {
			b.ratio(j.name+": "+o.name, times[0], times[1+i], noTarget)
		}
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

// near serves the stand-in over TLS. A connection waits two round trips before the client sees the
// server's certificate, and a call waits one.
func (a *authority) near(address string) *httptest.Server {
	next := proxyTo(address, nil)
	server := a.unstarted(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		time.Sleep(nearTrip)
		next.ServeHTTP(w, r)
	}))
	server.TLS.GetConfigForClient = func(*tls.ClientHelloInfo) (*tls.Config, error) {
		time.Sleep(2 * nearTrip)
		return nil, nil // keeps the server's own
	}
	server.StartTLS()
	return server
}

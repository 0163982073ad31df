package main

import (
	"cmp"
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"time"

	"sharelinks/scripts/local"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

const (
	// roundTrip is so long that all else in a request takes less than one, and is rounded away.
	roundTrip      = 100 * time.Millisecond
	distanceRounds = 5
)

// journey is a request whose waits are counted.
type journey struct {
	name       string
	function   routes.Name
	cold, warm float64 // the most round trips
	// prepare sets the scene on a new message, and returns the request.
	prepare func(scene *client, message sharing.MessageID) func(*client)
}

func (j journey) onNewMessage(scene *client) func(*client) {
	message := sharing.MessageID(newShareID())
	scene.putMessage(message, author)
	return j.prepare(scene, message)
}

var journeys = []journey{
	{"read a public link", routes.GetShare, 4, 2, func(scene *client, message sharing.MessageID) func(*client) {
		link := scene.create(publicLink(message))
		return func(c *client) { c.get(anonymous, sharePath(link), http.StatusOK) }
	}},
	{"read a channel's link, signed in", routes.GetShare, 6, 3, func(scene *client, message sharing.MessageID) func(*client) {
		link := scene.create(channelLink(message))
		return func(c *client) { c.get(c.tokens[teammate], sharePath(link), http.StatusOK) }
	}},
	{"create a message's first link", routes.CreateShare, 8, 5, func(_ *client, message sharing.MessageID) func(*client) {
		return func(c *client) { c.create(publicLink(message)) }
	}},
	{"revoke a link", routes.RevokeAccess, 9, 6, func(scene *client, message sharing.MessageID) func(*client) {
		link := scene.create(publicLink(message))
		return func(c *client) { c.revoke(sharing.RevokeRequest{ShareID: &link}) }
	}},
}

func distance(ctx context.Context, b *bench) error {
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	topic := farFrom(w.stack.Env()[settings.SNSEndpoint])
	defer topic.Close()
	env := w.through(farFrom(w.table.URL), farFrom(w.keysURL())).With(local.Env{settings.SNSEndpoint: topic.URL})
	for _, j := range journeys {
		var cold, warm samples
		for range distanceRounds {
			first, second, err := b.travel(w, env, j)
			if err := cmp.Or(ctx.Err(), err); err != nil {
				return err
			}
			cold, warm = append(cold, first), append(warm, second)
		}
		b.figure(j.name, "cold: "+cold.String(), float64(cold.median()/roundTrip), "trips", atMost(j.cold))
		b.figure(j.name, "warm: "+warm.String(), float64(warm.median()/roundTrip), "trips", atMost(j.warm))
	}
	return b.tapToSound(ctx, w)
}

// travel times a new instance's first request from the start of its process, and then one about another message.
func (b *bench) travel(w *world, env local.Env, j journey) (cold, warm time.Duration, err error) {
	scene := w.client()
	scene.joinChannel()
	var requests [2]func(*client)
	for i := range requests {
		requests[i] = j.onNewMessage(scene)
	}
	f, err := b.startFleet(env, j.function)
	if err != nil {
		return 0, 0, err
	}
	defer f.close()
	c := f.client(w.tokens)
	requests[0](c)
	cold, again := time.Since(f.sandboxes[j.function].Started), time.Now()
	requests[1](c)
	return cold, time.Since(again), cmp.Or(scene.err, c.err)
}

type readyAtKey struct{}

// farFrom puts the stand-in at a distance: a connection takes two round trips, as TCP and TLS do, and a call one.
func farFrom(address string) *httptest.Server {
	next := proxyTo(address, nil)
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		time.Sleep(max(0, time.Until(r.Context().Value(readyAtKey{}).(time.Time))) + roundTrip)
		next.ServeHTTP(w, r)
	}))
	server.Config.ConnContext = func(ctx context.Context, _ net.Conn) context.Context {
		return context.WithValue(ctx, readyAtKey{}, time.Now().Add(2*roundTrip))
	}
	server.Start()
	return server
}

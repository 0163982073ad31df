package main

import (
	"context"
	"fmt"
	"net/http/httptest"
	"time"

	"sharelinks/scripts/bundle"
	"sharelinks/scripts/local"
	"sharelinks/scripts/rie"
	"sharelinks/shared/routes"
	"sharelinks/shared/sharing"
)

const coldRounds, emulatedRounds = 200, 60

var nearPlain = atMost(1.05)

// coldScene is what a first request needs.
type coldScene struct {
	*bench
	overHTTP, overTLS local.Env
	link              sharing.ShareID
	public, specified []byte // get-share's events: one anonymous, and one with a token that it needs
}

func coldStarts(ctx context.Context, b *bench) error {
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	c := w.client()
	c.putMessage(messageID(0), author)
	c.joinChannel()
	s := coldScene{bench: b, link: c.create(publicLink(messageID(0)))}
	s.public, s.specified = toShare.event(anonymous, s.link), toShare.event(w.tokens[teammate], c.create(channelLink(messageID(0))))
	if c.err != nil {
		return c.err
	}
	authority, err := newAuthority(b.dir)
	if err != nil {
		return err
	}
	table, keys := replayOf(w.table.URL, 0), replayOf(w.keysURL(), 0)
	s.overHTTP = w.through(httptest.NewServer(table), httptest.NewServer(keys))
	s.overTLS = w.through(authority.serve(table), authority.serve(keys)).With(authority.env)

	if err := s.onEmulator(ctx); err != nil {
		return err
	}
	return s.onBareAPI(ctx, authority.roots)
}

// onEmulator counts the work that AWS's own runtime does round a start, as Lambda's figures do.
// The emulator shares the function's environment, so it runs on one thread too, for all three alike.
func (s coldScene) onEmulator(ctx context.Context) error {
	start := func(name routes.Name) func() (time.Duration, error) {
		return func() (time.Duration, error) {
			function, err := rie.Start(ctx, rie.Options{Bootstrap: s.path(name), Env: s.overHTTP.With(bundle.RuntimeEnv()), Log: s.log})
			if err != nil {
				return 0, err
			}
			defer function.Close()
			started := time.Now()
			reply, err := function.Invoke(ctx, s.public)
			return time.Since(started), toShare.check(reply, err)
		}
	}
	var floor, stock, ours samples
	err := interleave(ctx, emulatedRounds, trial{&floor, start(empty)}, trial{&stock, start(plain)}, trial{&ours, start(routes.GetShare)})
	if err != nil {
		return err
	}
	s.ratio("on AWS's emulator: plain / empty", stock, floor, noTarget)
	s.ratio("on AWS's emulator: get-share / plain", ours, stock, nearPlain)
	return nil
}

func (s coldScene) onBareAPI(ctx context.Context, roots int) error {
	start := func(name routes.Name, env local.Env, v visit, event []byte) func() (time.Duration, error) {
		return func() (time.Duration, error) {
			function, err := s.start(name, env)
			if err != nil {
				return 0, err
			}
			defer function.Close()
			reply, err := function.Invoke(event)
			return time.Since(function.Started), v.check(reply, err)
		}
	}
	var floor, stock, stockTLS, ours, oursTLS, token, tokenTLS, page, pageTLS, audio, audioTLS samples
	err := interleave(ctx, coldRounds,
		trial{&floor, start(empty, s.overHTTP, toShare, s.public)},
		trial{&stock, start(plain, s.overHTTP, toShare, s.public)},
		trial{&stockTLS, start(plain, s.overTLS, toShare, s.public)},
		trial{&ours, start(routes.GetShare, s.overHTTP, toShare, s.public)},
		trial{&oursTLS, start(routes.GetShare, s.overTLS, toShare, s.public)},
		trial{&page, start(routes.GetPage, s.overHTTP, toPage, toPage.event(anonymous, s.link))},
		trial{&pageTLS, start(routes.GetPage, s.overTLS, toPage, toPage.event(anonymous, s.link))},
		trial{&audio, start(routes.GetAudio, s.overHTTP, toAudio, toAudio.event(anonymous, s.link))},
		trial{&audioTLS, start(routes.GetAudio, s.overTLS, toAudio, toAudio.event(anonymous, s.link))},
		trial{&token, start(routes.GetShare, s.overHTTP, toShare, s.specified)},
		trial{&tokenTLS, start(routes.GetShare, s.overTLS, toShare, s.specified)})
	if err != nil {
		return err
	}
	s.ratio("on a bare API: plain / empty", stock, floor, noTarget)
	s.ratio("on a bare API: get-share / plain", ours, stock, nearPlain)
	s.ratio("the same: get-page / plain", page, stock, noTarget)
	s.ratio("the same: get-audio / plain", audio, stock, noTarget)
	s.ratio(fmt.Sprintf("over TLS, %d roots: get-share / plain", roots), oursTLS, stockTLS, nearPlain)
	s.ratio("the same: get-page / plain", pageTLS, stockTLS, noTarget)
	s.ratio("the same: get-audio / plain", audioTLS, stockTLS, noTarget)
	s.ratio("with a token and a JWKS fetch / anonymous", token, ours, noTarget)
	s.ratio("the same over TLS", tokenTLS, oursTLS, noTarget)
	return nil
}

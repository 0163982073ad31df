package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"strings"
	"time"

	"sharelinks/scripts/local"
	"sharelinks/shared/settings"
)

const barePage = `<!doctype html><audio preload="none" src="%s"></audio><button id="play" onclick="this.previousSibling.play()">Play</button>`

// tapToSound counts a browser's waits, with the API and the bucket far from it and the table close to the functions.
func (b *bench) tapToSound(ctx context.Context, w *world) error {
	authority, err := newAuthority(b.dir)
	if err != nil {
		return err
	}
	site := http.NewServeMux()
	api, bucket := authority.away(roundTrip, site, "h2"), authority.away(roundTrip, w.stack.Bucket, "http/1.1")
	defer api.Close()
	defer bucket.Close()
	// As on AWS, they are different sites, which decides what connections a browser will share.
	apiURL, bucketURL := named(api, "service.test"), named(bucket, "bucket.test")
	f, err := b.startFleet(w.stack.Env().With(local.Env{settings.S3Endpoint: bucketURL}))
	if err != nil {
		return err
	}
	defer f.close()

	scene, message := w.client(), messageID(0)
	scene.putMessage(message, author)
	link := scene.create(publicLink(message))
	if err := cmp.Or(scene.err, w.stack.Bucket.Put(string(voiceMessage().AudioModels[0].Key), "audio/mpeg", silentMP3())); err != nil {
		return err
	}
	site.Handle("/", f.gateway)
	site.HandleFunc("/bare", func(page http.ResponseWriter, _ *http.Request) {
		redirect := httptest.NewRecorder()
		f.gateway.ServeHTTP(redirect, newRequest(anonymous, http.MethodGet, toAudio.path(link), nil))
		fmt.Fprintf(page, barePage, html.EscapeString(redirect.Header().Get("Location")))
	})

	page := apiURL + toPage.path(link)
	taps := []tap{
		{name: "a bare <audio>", url: apiURL + "/bare"},
		{name: "the page", url: page, target: atMost(2)},
		{name: "after the bucket hangs up", url: page, meanwhile: bucket.CloseClientConnections, target: atMost(2)},
		{name: "no third-party cookies", url: page, blocksCookies: true},
	}
	waits, trials := make([]samples, len(taps)), make([]trial, len(taps))
	for i, t := range taps {
		trials[i] = trial{&waits[i], func() (time.Duration, error) { return t.wait(ctx) }}
	}
	if err := interleave(ctx, distanceRounds, trials...); err != nil {
		return err
	}
	for i, t := range taps {
		b.figure("from Play to sound", t.name+": "+waits[i].String(), float64(waits[i].median()/roundTrip), "trips", t.target)
	}
	return nil
}

func named(server *httptest.Server, host string) string {
	return strings.Replace(server.URL, "127.0.0.1", host, 1)
}

// silentMP3 is twelve seconds of empty frames at 128 kbit/s.
func silentMP3() []byte {
	return bytes.Repeat(append([]byte{0xff, 0xfb, 0x90}, make([]byte, 414)...), 460)
}

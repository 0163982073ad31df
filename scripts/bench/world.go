package main

import (
	"context"
	"fmt"
	"log/slog"
	"net/http/httptest"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"sharelinks/scripts/internal/examples"
	"sharelinks/scripts/local"
	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/local/dynalite"
	"sharelinks/scripts/local/issuer"
	"sharelinks/shared/boot"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// The cast. The author writes and shares every message, and the teammate is in its channel.
const (
	author   = demo.Author
	teammate = demo.Teammate
	host     = examples.Host
	channel  = "team"
	audioID  = "audio"
	fileID   = "file"
)

// world is the local stack's stand-ins, on a dynalite of their own.
type world struct {
	stack  *local.Stack
	table  *dynalite.Server
	fronts []*httptest.Server
	tokens tokens
	// inProcess serves every route from this process. It only sets the scene, and is never measured.
	inProcess *local.Instance
}

// tokens are the JWTs of the demo's users and of the host, by name.
type tokens map[string]string

func newTokens(issue func(issuer.Grant) (string, error)) (t tokens, err error) {
	t = tokens{}
	for user, scope := range map[string]string{author: "", teammate: "", demo.Outsider: "", host: local.DirectoryScope} {
		if t[user], err = issue(issuer.Grant{UserID: user, Scope: scope, TTL: time.Hour}); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func newWorld(ctx context.Context) (*world, error) {
	table, err := dynalite.Start(ctx, "")
	if err != nil {
		return nil, err
	}
	stack, err := local.Open(ctx, local.Config{DynamoDBURL: table.URL, Table: "bench", Now: time.Now})
	if err != nil {
		table.Close()
		return nil, err
	}
	w := &world{stack: stack, table: table}
	patient := stack.Env().With(local.Env{settings.CallTimeout: "25000"})
	if w.inProcess, err = local.NewInstance(patient, boot.Options{Log: slog.New(slog.DiscardHandler)}); err == nil {
		w.tokens, err = newTokens(stack.Issuer.JWT)
	}
	if err != nil {
		w.close()
		return nil, err
	}
	return w, nil
}

func (w *world) keysURL() string { return w.stack.Env()[settings.OIDCJWKSURL] }

// through returns the environment of a function that reaches the table by way of a server, and the
// issuer's keys by way of another unless that is nil. They are closed with the world.
func (w *world) through(table, keys *httptest.Server) local.Env {
	env := w.stack.Env().With(local.Env{settings.DynamoDBEndpoint: table.URL})
	w.fronts = append(w.fronts, table)
	if keys != nil {
		env[settings.OIDCJWKSURL], w.fronts = keys.URL+issuer.JWKSPath, append(w.fronts, keys)
	}
	return env
}

func (w *world) close() {
	for _, front := range w.fronts {
		front.Close()
	}
	w.stack.Close()
	w.table.Close()
}

// client sets the scene.
func (w *world) client() *client { return &client{handler: w.inProcess.Gateway, tokens: w.tokens} }

func messageID(n int) sharing.MessageID { return sharing.MessageID(fmt.Sprintf("message-%016d", n)) }

// addMessages stores those numbered from first up to end.
func (w *world) addMessages(ctx context.Context, first, end int) error {
	return inParallel(ctx, end-first, func(i int) error {
		c := w.client()
		c.putMessage(messageID(first+i), author)
		return c.err
	})
}

// addLinks imports public links, that many to each of the first messages, and returns their ids.
func (w *world) addLinks(ctx context.Context, messages, each int) ([]sharing.ShareID, error) {
	ids := make([]sharing.ShareID, messages*each)
	batches := (len(ids) + sharing.MaxImportedShares - 1) / sharing.MaxImportedShares
	return ids, inParallel(ctx, batches, func(n int) error {
		var batch sharing.ShareBatch
		for i := n * sharing.MaxImportedShares; i < min(len(ids), (n+1)*sharing.MaxImportedShares); i++ {
			ids[i] = newShareID()
			terms := sharing.Terms{SharedMessageID: messageID(i / each), Type: sharing.Link, Access: sharing.Public}
			batch.Shares = append(batch.Shares, sharing.ImportedShare{ID: ids[i], Terms: terms, CreatedBy: author})
		}
		return w.inProcess.Service.ImportShares(ctx, batch)
	})
}

// addSharedMessages is addMessages and addLinks for a world that has neither yet.
func (w *world) addSharedMessages(ctx context.Context, messages, linksEach int) ([]sharing.ShareID, error) {
	if err := w.addMessages(ctx, 0, messages); err != nil {
		return nil, err
	}
	return w.addLinks(ctx, messages, linksEach)
}

func inParallel(ctx context.Context, count int, do func(i int) error) error {
	group, failed := errgroup.WithContext(ctx)
	group.SetLimit(4)
	for i := 0; i < count && failed.Err() == nil; i++ {
		group.Go(func() error { return do(i) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// voiceMessage is a short message as hosts send them: twelve seconds of speech with a timecode for
// each word, a waveform and a file.
func voiceMessage() message {
	const text = "Morning, all. The numbers for the quarter are in the file, and they are better than we feared. " +
		"Have a look before Thursday and tell me what you would change."
	transcript := sharing.TextModel{Type: "transcript", AudioID: audioID, Language: "english", Value: text}
	audio := sharing.AudioModel{ID: audioID, Key: "uploads/audio.mp3", Extension: "mp3"}
	for i, word := range strings.Fields(text) {
		transcript.Timecodes = append(transcript.Timecodes, sharing.Timecode{Text: word, Start: sharing.Millis(400 * i), End: sharing.Millis(400*i + 380)})
		audio.Waveform = append(audio.Waveform, float64(len(word))/10)
	}
	return message{Author: author, Channels: []sharing.ChannelID{channel}, Content: sharing.Content{
		Type: "channel", Duration: 12_000, TextModels: []sharing.TextModel{transcript}, AudioModels: []sharing.AudioModel{audio},
		Attachments: []sharing.Attachment{{ID: fileID, Type: sharing.FileAttachment, Key: "uploads/numbers.pdf", Filename: "numbers.pdf"}},
	}}
}

package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/go-json-experiment/json"

	"sharelinks/scripts/bundle"
	"sharelinks/shared/routes"
	"sharelinks/shared/sharing"
)

// driftEvery is how many rows there are to each difference of one sort.
const driftEvery = 100

// snapshot is a kind of file to sync.
type snapshot struct {
	name, kind string
	sizes      []int
	row        func(id int, edited bool) any
}

var snapshots = []snapshot{
	{"memberships", "memberships", []int{10_000, 100_000}, membershipRow},
	{"text messages", "messages", []int{10_000, 100_000}, messageRows(func() sharing.Content {
		return sharing.Content{TextModels: []sharing.TextModel{{Type: "text", Value: voiceMessage().TextModels[0].Value}}}
	})},
	// Ten times as many would double the section's time.
	{"voice messages", "messages", []int{10_000}, messageRows(func() sharing.Content { return voiceMessage().Content })},
}

func membershipRow(id int, _ bool) any {
	const channelsEach = 10
	place := sharing.Place{Type: sharing.ChannelPlace, ID: sharing.PlaceID(fmt.Sprint("channel-", id%channelsEach))}
	return sharing.MembershipChange{User: sharing.UserID(fmt.Sprint("user-", id/channelsEach)), Place: place, Member: new(true)}
}

func messageRows(content func() sharing.Content) func(int, bool) any {
	return func(id int, edited bool) any {
		row := struct {
			ID       sharing.MessageID   `json:"message_id"`
			Author   sharing.UserID      `json:"creator_id"`
			Channels []sharing.ChannelID `json:"channel_ids"`
			sharing.Content
		}{messageID(id), author, []sharing.ChannelID{channel}, content()}
		if edited {
			row.TextModels[0].Value += " Thanks."
		}
		return row
	}
}

// mended is what the command must report of a file that has drifted.
func (s snapshot) mended(rows int) string {
	if s.kind == "messages" {
		return fmt.Sprintf("%[1]d added, %[1]d replaced, %[1]d marked as deleted", rows/driftEvery)
	}
	return fmt.Sprintf("%[1]d added, %[1]d removed", rows/driftEvery)
}

func syncRates(ctx context.Context, b *bench) error {
	if _, err := bundle.Compile(ctx, bundle.Host, "sharelinks/scripts/sharelinks"); err != nil {
		return err
	}
	for _, s := range snapshots {
		for _, rows := range s.sizes {
			if err := b.syncRate(ctx, s, rows); err != nil {
				return fmt.Errorf("%d %s: %w", rows, s.name, err)
			}
		}
	}
	return nil
}

// syncRate fills an empty table by one sync, and then mends it by another.
func (b *bench) syncRate(ctx context.Context, s snapshot, rows int) error {
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	f, err := b.startFleet(w.stack.Env(), routes.ExportRecords, routes.SyncDirectory)
	if err != nil {
		return err
	}
	defer f.close()
	front := httptest.NewServer(f.gateway)
	defer front.Close()

	for _, run := range []struct {
		name, report string
		drifted      bool
	}{{"into an empty table", fmt.Sprint(rows, " added"), false}, {"that have drifted", s.mended(rows), true}} {
		file, err := s.write(rows, run.drifted)
		defer os.Remove(file)
		if err != nil {
			return err
		}
		command := exec.CommandContext(ctx, b.path("sharelinks"), "sync", s.kind, file, "--add", "--url", front.URL, "--as-of", time.Now().Format(time.RFC3339))
		command.Env, command.Stderr = []string{"SHARELINKS_TOKEN=" + w.tokens[host], "TMPDIR=" + os.TempDir()}, b.log
		started := time.Now()
		output, err := command.Output()
		took := time.Since(started)
		if err != nil || !strings.Contains(string(output), ": "+run.report) {
			return errors.Join(err, fmt.Errorf("the command printed %q, not %s", output, run.report))
		}
		b.row(fmt.Sprintf("%d %s %s", rows, s.name, run.name), fmt.Sprintf("%.1f s: %s", took.Seconds(), run.report),
			fmt.Sprintf("%.0f rows/s", float64(rows)/took.Seconds()), "")
	}
	return nil
}

// write makes a temporary file of JSON Lines. In one that has drifted, some rows have given way to new ones, and as
// many are edited.
func (s snapshot) write(rows int, drifted bool) (path string, err error) {
	file, err := os.CreateTemp("", "sharelinks-snapshot-")
	if err != nil {
		return "", err
	}
	text := bufio.NewWriter(file)
	for n := 0; n < rows && err == nil; n++ {
		id := n
		if drifted && n%driftEvery == 0 {
			id += rows
		}
		err = errors.Join(json.MarshalWrite(text, s.row(id, drifted && n%driftEvery == 1)), text.WriteByte('\n'))
	}
	return file.Name(), errors.Join(err, text.Flush(), file.Close())
}

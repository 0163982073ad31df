// Package importer moves files through the directory routes: another system's rows, the host's snapshot, and the
// service's own export. It holds a few batches at a time, whatever a file's size.
package importer

import (
	"context"
	"fmt"
	"io"
	"time"
)

// Import is one run's settings.
type Import struct {
	Kind Kind
	// URL is the service's root, without a trailing slash.
	URL   string
	Token string
	// Parallel is how many requests may be under way at once.
	Parallel int
	// DryRun checks the rows and calls nobody.
	DryRun bool
	// MediaURLPrefixes are the service's, if they are known. With none, media URLs are left for it to judge.
	MediaURLPrefixes []string
	// AllowShortIDs takes shares whose ids have 10 to 15 characters.
	AllowShortIDs bool

	// OnProblem and OnProgress are optional, and are never called at the same time.
	OnProblem  func(Problem)
	OnProgress func(Tally)
	// After stands in for time.After between tries, if set.
	After func(time.Duration) <-chan time.Time
}

// Run imports the file. A bad row is reported and counted, and the rest go on. An error means that
// the run could not go on, and that the tally covers only a part of the file.
func (i Import) Run(ctx context.Context, file io.Reader) (Tally, error) {
	books := &ledger{onProblem: i.OnProblem, onProgress: i.OnProgress}
	service := newService(i)
	defer service.client.CloseIdleConnections()

	err := service.sendAll(ctx, i.Kind.route(i), books, func(ctx context.Context, send func(entry)) error {
		return i.eachEntry(ctx, file, books, func(next entry) error {
			if i.DryRun {
				books.settle(next, result{})
			} else {
				send(next)
			}
			return nil
		})
	})
	return books.tally, err
}

// eachEntry visits the file's good rows, and reports the others.
func (i Import) eachEntry(ctx context.Context, file io.Reader, books *ledger, visit func(entry) error) error {
	var claims recentClaims
	for row, err := range readRows(file, i.Kind.takesCSV) {
		if err != nil {
			return fmt.Errorf("reading the file: %w", err)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		entry, err := i.entryOf(row)
		if err == nil {
			err = claims.admit(entry)
		}
		if books.ignore(entry.ignored); err != nil {
			books.refuse(entry, err.Error())
		} else if err := visit(entry); err != nil {
			return err
		}
	}
	return nil
}

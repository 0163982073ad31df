package importer

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"

	"sharelinks/shared/sharing"
)

// Sync makes a service's copy of the messages or of the memberships agree with the host's whole snapshot. Its Import's
// DryRun asks the service what would change. OnProgress is not used.
type Sync struct {
	Import
	AsOf       sharing.Time
	Add, Force bool

	// These are optional, and are never called at the same time as each other or as OnProblem.
	OnStep       func(Step)
	OnDifference func(Difference)
}

// Difference is a change that was made or, in a dry run, would be.
type Difference struct {
	// Key is a message's id, or a membership's user, type and id with slashes between them.
	Key     string
	Outcome Outcome
	Detail  string
}

// Synced is what a sync came to.
type Synced struct {
	// Tally has the refused rows and the ignored fields.
	Tally
	Counts Counts
	// Rows counts the snapshot's, NotHere its messages that were left out, and Stored what could be removed.
	Rows, NotHere, Stored int
	// Withheld counts the removals that were not sent because a row was refused.
	Withheld int
	// Ahead is how far AsOf was in the future by the service's clock, if that is more than clocks differ by.
	Ahead time.Duration
}

const (
	// serviceMargin is how much earlier than as_of the service's cutoff is.
	serviceMargin = 30 * time.Second
	// maxAhead is less than any mistake in a time zone.
	maxAhead       = 10 * time.Minute
	messagesAtOnce = 100
)

// NeedsForce reports whether so many removals are more likely to come of a wrong or partial file.
func NeedsForce(removals, stored int) bool { return 10*removals > stored }

// Run changes nothing until it has read the whole file, and removes nothing until the service has taken the other
// rows. Beside an error, it returns what was done before that.
func (s Sync) Run(ctx context.Context, file io.Reader) (Synced, error) {
	rows, err := newSpool()
	if err != nil {
		return Synced{}, err
	}
	defer rows.close()
	run := &syncRun{
		Sync: s, service: newService(s.Import), books: &ledger{onProblem: s.OnProblem},
		plan: &plan{kind: s.Kind, addMessages: s.Add, things: map[uint64]thing{}, rows: rows},
	}
	defer run.service.client.CloseIdleConnections()
	run.books.onResult = func(sent entry, got result) {
		if s.OnDifference != nil && got.Outcome != Unchanged && got.Outcome != Skipped {
			s.OnDifference(Difference{sent.key, got.Outcome, got.Message})
		}
	}
	err = run.all(ctx, file)
	run.synced.Tally, run.synced.Counts = run.books.tally, run.books.counts
	run.synced.Stored, run.synced.NotHere = run.plan.open, run.plan.notHere
	return run.synced, err
}

type syncRun struct {
	Sync
	service *service
	plan    *plan
	books   *ledger
	synced  Synced
}

func (r *syncRun) all(ctx context.Context, file io.Reader) error {
	if err := r.readStored(ctx); err != nil {
		return err
	}
	step := Step{Name: "Reading the file"}
	err := r.eachEntry(ctx, file, r.books, func(next entry) error {
		step.Rows++
		r.progress(step)
		return r.plan.addListed(next)
	})
	if r.synced.Rows = step.Rows + r.books.tally.Refused; err != nil {
		return err
	}
	if err := r.checkRemovals(ctx); err != nil {
		return err
	}
	if err := r.send(ctx, Step{Name: "Adding and replacing"}, false, r.DryRun, r.books); err != nil {
		return err
	}
	if r.books.tally.Refused > 0 && !r.DryRun { // what seems to be missing may be in a refused row
		r.synced.Withheld = r.plan.removals()
		return nil
	}
	return r.send(ctx, Step{Name: "Removing", Total: r.plan.removals()}, true, r.DryRun, r.books)
}

func (r *syncRun) readStored(ctx context.Context) error {
	step, first := Step{Name: "Reading the service's copy"}, true
	for page, err := range r.service.exportPages(ctx, url.Values{"kind": {r.Kind.Name}, "without_content": {"true"}}) {
		if err == nil && first {
			first, err = false, r.checkAsOf(page.ReadAt)
		}
		if err != nil {
			return err
		}
		for _, row := range page.Rows[r.Kind.Name] {
			if err := r.plan.addStored(row); err != nil {
				return fmt.Errorf("reading the service's copy: %w", err)
			}
			step.Rows++
		}
		r.progress(step)
	}
	return nil
}

// checkAsOf makes sure that, whatever time was given, a push that follows the start of the sync is not undone.
func (r *syncRun) checkAsOf(now sharing.Time) error {
	ahead := r.AsOf.Sub(now)
	if ahead > maxAhead && !r.Force && !r.DryRun {
		return fmt.Errorf("--as-of is %s ahead of the service's clock, so later pushes could be undone: check its time zone, or give --force", ahead.Round(time.Second))
	}
	if ahead > serviceMargin {
		r.AsOf, r.synced.Ahead = now.Add(serviceMargin), ahead
	}
	return nil
}

// checkRemovals asks the service how many there would be, since it leaves alone what was written lately.
func (r *syncRun) checkRemovals(ctx context.Context) error {
	if r.Force || r.DryRun || r.books.tally.Refused > 0 || !NeedsForce(r.plan.removals(), r.plan.open) {
		return nil
	}
	var trial ledger
	if err := r.send(ctx, Step{Name: "Counting removals", Total: r.plan.removals()}, true, true, &trial); err != nil {
		return err
	}
	if removals := trial.counts[Removed]; NeedsForce(removals, r.plan.open) {
		return fmt.Errorf("nothing was changed, since that would remove %d of the %d %s here: check the file with --dry-run, and give --force if it is right",
			removals, r.plan.open, r.Kind.Name)
	}
	return nil
}

func (r *syncRun) send(ctx context.Context, step Step, removals, dryRun bool, books *ledger) error {
	if r.DryRun {
		step.Name += " (dry run)"
	}
	size := messagesAtOnce
	if r.Kind.Name == Memberships.Name {
		size = membershipsAtOnce
	}
	start := fmt.Sprintf(`"as_of":%q,"dry_run":%t,"add":%t,%q`, r.AsOf, dryRun, r.Add, r.Kind.Name)
	to := batchRoute(size, request{path: "/directory/sync", success: http.StatusOK, hasResults: true}, start)
	books.onProgress = func(Tally) {
		step.Rows++
		r.progress(step)
	}
	return r.service.sendAll(ctx, to, books, func(ctx context.Context, send func(entry)) error { return r.plan.each(ctx, removals, send) })
}

func (r *syncRun) progress(step Step) {
	if r.OnStep != nil {
		r.OnStep(step)
	}
}

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"time"

	"sharelinks/scripts/internal/importer"
	"sharelinks/shared/lenient"
)

const syncUsage = `Usage: sharelinks sync memberships|messages FILE --as-of TIME --url URL [options]

Makes the service's copy agree with your whole snapshot, which mends any push that was lost. Memberships
that FILE lacks are removed, and missing ones added. Messages that differ are replaced, and those that
FILE lacks get the status deleted. FILE has any form that sharelinks import reads; - is standard input.

Whatever the service was sent later than 30 seconds before TIME is left alone, so pushes can go on.
If any row is refused, nothing is removed. After an interruption, run the same command again.

SHARELINKS_TOKEN must hold your backend's JWT, with the scope sharelinks/directory.

Options:
  --as-of TIME  When you began to take the snapshot, such as 2031-04-01T09:00:00Z
  --url URL     The service's root, such as https://share.example.com
  --dry-run     Print the differences and change nothing; the exit status is 1 if there are any
  --add         Also store the messages that the service does not have
  --force       Go on even if that removes over a tenth of what the service has
  --parallel N  Requests under way at once, from 1 to 64 (default 8)
  --help, --version
`

// syncMemory has the collector work harder as the heap nears it. A million rows keep 55 MB in use, or twice
// that if the service holds a million others.
const syncMemory = 150 << 20

func runSync(ctx context.Context, args []string) error {
	var job importer.Sync
	var asOf string
	flags := newFileFlags("sync", &job.Import)
	flags.StringVar(&asOf, "as-of", "", "")
	flags.BoolVar(&job.Add, "add", false, "")
	flags.BoolVar(&job.Force, "force", false, "")
	words, err := parseCommand(flags, syncUsage, args)
	if err != nil {
		return err
	}
	if len(words) > 0 {
		job.Kind, _ = importer.KindNamed(words[0]) // which is blank for any other word
	}
	if len(words) != 2 || job.Kind.Name != importer.Messages.Name && job.Kind.Name != importer.Memberships.Name {
		return errors.New("name memberships or messages, and one file: see sharelinks sync --help")
	}
	if asOf == "" {
		return errors.New("--as-of is required: the time at which you began to take the snapshot")
	}
	if job.AsOf, err = lenient.ParseTime(asOf); err != nil {
		return fmt.Errorf("--as-of %w", err)
	}
	job.URL, job.Token, err = connection(job.URL)
	if err = cmp.Or(err, completeJob(&job.Import)); err != nil {
		return err
	}
	file, err := openRows(words[1])
	if err != nil {
		return err
	}
	defer file.Close()

	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(syncMemory)
	}
	report := newStepReport()
	job.OnStep = report.step
	job.OnProblem = func(problem importer.Problem) { report.note(problemLine(words[1], problem)) }
	if job.DryRun {
		job.OnDifference = func(difference importer.Difference) {
			report.clear()
			fmt.Println(differenceLine(difference))
		}
	}
	synced, stopped := job.Run(ctx, file)
	report.finish()
	return reportSync(job, synced, stopped)
}

func differenceLine(d importer.Difference) string {
	switch parts := strings.Split(d.Key, "/"); {
	case len(parts) == 3 && d.Outcome == importer.Created:
		return fmt.Sprintf("add %q to the %s %q", parts[0], parts[1], parts[2])
	case len(parts) == 3:
		return fmt.Sprintf("remove %q from the %s %q", parts[0], printable(parts[1]), parts[2])
	case d.Outcome == importer.Created:
		return fmt.Sprintf("add the message %q", d.Key)
	case d.Outcome == importer.Removed:
		return fmt.Sprintf("mark the message %q as deleted", d.Key)
	}
	return fmt.Sprintf("replace the message %q: %s", d.Key, printable(d.Detail))
}

func reportSync(job importer.Sync, synced importer.Synced, stopped error) error {
	if synced.Ahead > 0 {
		fmt.Fprintf(os.Stderr, "Warning: --as-of is %s ahead of the service's clock. Only pushes since the sync began are sure to be left alone.\n",
			synced.Ahead.Round(time.Second))
	}
	added, replaced, removed := synced.Counts[importer.Created], synced.Counts[importer.Updated], synced.Counts[importer.Removed]
	counts := fmt.Sprintf("%d added, %d removed", added, removed)
	if job.Kind.Name == importer.Messages.Name {
		counts = fmt.Sprintf("%d added, %d replaced, %d marked as deleted", added, replaced, removed)
	}
	differences := added + replaced + removed
	switch {
	case stopped != nil && (job.DryRun || differences == 0):
		return failure(stopped, 0, 0)
	case stopped != nil:
		fmt.Printf("Stopped with %s. Run the command again to finish.\n", counts)
	case job.DryRun:
		fmt.Printf("Compared %d %s. A sync would end with %s.\n", synced.Rows, job.Kind.Name, counts)
	default:
		fmt.Printf("Synced %d %s: %s.\n", synced.Rows, job.Kind.Name, counts)
	}
	printSyncNotes(job, synced)
	if err := failure(stopped, synced.Refused, synced.Rows); err != nil || !job.DryRun || differences == 0 {
		return err
	}
	return errors.New("the service's copy differs from the file")
}

func printSyncNotes(job importer.Sync, synced importer.Synced) {
	removed := synced.Counts[importer.Removed]
	if skipped := synced.Counts[importer.Skipped]; skipped > 0 {
		fmt.Printf("Left alone, as newer or erased here: %d.\n", skipped)
	}
	if synced.NotHere > 0 {
		fmt.Printf("Left out, as not here: %d. --add would store them.\n", synced.NotHere)
	}
	switch {
	case synced.Withheld > 0:
		fmt.Printf("Nothing was removed, because rows were refused. Removals withheld: %d.\n", synced.Withheld)
	case job.DryRun && synced.Refused > 0 && removed > 0:
		fmt.Println("But it would remove nothing until the refused rows are mended.")
	case job.DryRun && !job.Force && importer.NeedsForce(removed, synced.Stored):
		fmt.Printf("It would need --force, to remove %d of the %d here.\n", removed, synced.Stored)
	}
	printIgnored(synced.Tally)
}

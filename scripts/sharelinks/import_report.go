package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"sharelinks/scripts/internal/importer"
)

// importReport writes problems and progress to standard error, and the outcome to standard output.
type importReport struct {
	job  importer.Import
	name string
	bar  *progressbar.ProgressBar // nil unless there is a terminal
}

func newImportReport(job importer.Import, name string, file *os.File) importReport {
	report := importReport{job: job, name: name}
	if term.IsTerminal(int(os.Stderr.Fd())) {
		size := int64(-1) // a pipe gets a spinner
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			size = info.Size() + 1 // a bar that is full is never drawn again
		}
		report.bar = progressbar.NewOptions64(size,
			progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(job.Kind.Name), progressbar.OptionShowBytes(true),
			progressbar.OptionSetRenderBlankState(true), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	return report
}

func (r importReport) progress(tally importer.Tally) {
	if r.bar != nil {
		_ = r.bar.Set64(tally.Bytes) // a bar that cannot be drawn is no reason to stop
	}
}

func (r importReport) problem(problem importer.Problem) {
	if r.bar != nil {
		_ = r.bar.Clear()
	}
	fmt.Fprintln(os.Stderr, problemLine(r.name, problem))
}

func problemLine(file string, problem importer.Problem) string {
	place := fmt.Sprintf("%s:%d: ", file, problem.Line)
	if problem.Item > 0 {
		place += fmt.Sprintf("item %d: ", problem.Item)
	}
	return place + printable(problem.Cause)
}

func (r importReport) finish(tally importer.Tally, stopped error) error {
	if r.bar != nil {
		_ = r.bar.Finish()
	}
	rows, imported := tally.Accepted+tally.Refused, tally.Accepted-tally.Revoked-tally.Skipped
	switch {
	case stopped != nil && rows == 0:
	case r.job.DryRun:
		fmt.Printf("%d of %d %s are well formed. Nothing was sent.\n", tally.Accepted, rows, r.job.Kind.Name)
	case stopped != nil:
		fmt.Printf("Imported %d %s before stopping. Run the command again to finish.\n", imported, r.job.Kind.Name)
	default:
		fmt.Printf("Imported %d of %d %s.\n", imported, rows, r.job.Kind.Name)
	}
	switch {
	case r.job.DryRun, r.job.Kind.Name != importer.Shares.Name, tally.Accepted == 0:
	case imported == tally.Created:
		fmt.Printf("%d created, %d revoked, %d skipped as already here.\n", tally.Created, tally.Revoked, tally.Skipped)
	default:
		fmt.Println("That counts shares which were already there. This service is an older release, and revokes none of them.")
	}
	if tally.Accepted > 0 {
		printIgnored(tally)
	}
	return failure(stopped, tally.Refused, rows)
}

func printIgnored(tally importer.Tally) {
	if len(tally.Ignored) > 0 {
		fmt.Println("These fields are not kept:", printable(strings.Join(tally.Ignored, ", ")))
	}
	if tally.MoreIgnored {
		fmt.Printf("There are more: only the first %d are listed.\n", len(tally.Ignored))
	}
}

// failure is nil for a run that finished with no row refused.
func failure(stopped error, refused, rows int) error {
	switch {
	case errors.Is(stopped, context.Canceled):
		return errors.New("interrupted")
	case stopped != nil:
		return errors.New(printable(stopped.Error()))
	case refused > 0:
		return fmt.Errorf("%d of %d rows were refused", refused, rows)
	}
	return nil
}

// printable keeps a file's or a server's text on one line, and from driving the terminal or reversing
// what follows it.
func printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.Quote(text)
	}
	return text
}

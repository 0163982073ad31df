package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"

	"sharelinks/scripts/importer"
	"sharelinks/shared/settings"
)

const importUsage = `Usage: sharelinks import messages|memberships|shares FILE --url URL [options]

Sends another system's data to the service, so that its links go on working. Import messages before
their shares. FILE is JSON Lines or one JSON array, plain or from mongoexport; memberships may also be
CSV with the columns user_id, type, id, member and, if you have it, version. Any of them may be gzipped.
A FILE of - is standard input.

SHARELINKS_TOKEN must hold your backend's JWT, with the scope sharelinks/directory. A dry run checks
the URLs of recordings and files only if MEDIA_URL_PREFIX holds the service's value.

A bad row is reported as FILE:LINE: cause, the rest go on, and the exit status is 1.

Options:
  --url URL     The service's root, such as https://share.example.com
  --dry-run     Check the rows and send nothing; needs no URL or token
  --parallel N  Requests under way at once, from 1 to 64 (default 8)
  --help, --version
`

const maxParallel = 64

func runImport(ctx context.Context, args []string) error {
	var job importer.Import
	flags := flag.NewFlagSet("import", flag.ContinueOnError)
	flags.StringVar(&job.URL, "url", "", "")
	flags.BoolVar(&job.DryRun, "dry-run", false, "")
	flags.IntVar(&job.Parallel, "parallel", 8, "")
	words, err := parseCommand(flags, importUsage, args)
	switch {
	case err != nil:
		return err
	case len(words) != 2:
		return errors.New("name what to import and one file: see sharelinks import --help")
	case job.Parallel < 1 || job.Parallel > maxParallel:
		return fmt.Errorf("--parallel must be from 1 to %d", maxParallel)
	}
	if job.Kind, err = importer.KindNamed(words[0]); err != nil {
		return err
	}
	shell, err := settings.Load(func(name string) string {
		return map[string]string{settings.MediaURLPrefix: os.Getenv(settings.MediaURLPrefix)}[name]
	})
	if job.MediaURLPrefixes = shell.MediaURLPrefixes; err != nil {
		return err
	}
	if !job.DryRun {
		if job.URL, err = serviceRoot(job.URL); err != nil {
			return err
		}
		if job.Token, err = hostToken(); err != nil {
			return err
		}
	}
	return importFile(ctx, job, words[1])
}

func importFile(ctx context.Context, job importer.Import, name string) (err error) {
	file := os.Stdin
	if name != "-" {
		if file, err = os.Open(name); err != nil {
			return err
		}
		defer file.Close()
	}
	report := newImportReport(job, name, file)
	job.OnProblem, job.OnProgress = report.problem, report.progress
	return report.finish(job.Run(ctx, file))
}

package importer

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
)

// Merge sends an export to a service. Of its Import it uses URL, Token, Parallel and After.
type Merge struct {
	Import
	OnStep func(Step)
	// OnRejected and OnNarrowed are told the file's name.
	OnRejected func(file string, problem Problem)
	OnNarrowed func(file string, line int)
}

// Merged is what became of one file's rows.
type Merged struct {
	Kind    string
	Counts  Counts
	Refused int
}

// mergedAtOnce leaves time for rows that each take several writes.
const mergedAtOnce = 100

// Run takes the manifest that ReadManifest gave. Beside an error, it returns what was merged before that.
func (m Merge) Run(ctx context.Context, dir string, manifest Manifest) (merged []Merged, err error) {
	service := newService(m.Import)
	defer service.client.CloseIdleConnections()
	for _, kind := range ExportKinds {
		name := FileOf(kind)
		books := &ledger{
			onProblem:  func(problem Problem) { m.OnRejected(name, problem) },
			onProgress: func(t Tally) { m.OnStep(Step{"Merging " + kind, t.Accepted + t.Refused, manifest.Files[name].Rows}) },
			onResult: func(sent entry, got result) {
				if got.Outcome == Narrowed {
					m.OnNarrowed(name, sent.line)
				}
			},
		}
		to := batchRoute(mergedAtOnce, request{path: "/directory/merge", success: http.StatusOK, hasResults: true}, strconv.Quote(kind))
		err := service.sendAll(ctx, to, books, func(ctx context.Context, send func(entry)) error {
			return eachLine(ctx, filepath.Join(dir, name), func(line int, text []byte) {
				next := entry{row: row{line: line, body: text}}
				if kind != "policies" { // most of which share one item, so they take one lane
					next.key = strconv.Itoa(line / mergedAtOnce)
				}
				send(next)
			})
		})
		if merged = append(merged, Merged{kind, books.counts, books.tally.Refused}); err != nil {
			return merged, err
		}
	}
	return merged, nil
}

// eachLine has no limit on a line's length, and reads a row exactly as it is.
func eachLine(ctx context.Context, path string, visit func(line int, text []byte)) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	reader := bufio.NewReader(file)
	for line := 1; ctx.Err() == nil; line++ {
		text, err := reader.ReadBytes('\n')
		if text = bytes.TrimSpace(text); len(text) > 0 {
			visit(line, text)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

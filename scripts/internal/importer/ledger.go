package importer

import (
	"slices"
	"sync"
)

// Problem is a row that was not imported.
type Problem struct {
	// Line is where the row starts, from 1.
	Line int
	// Item is the row's place in a JSON array, from 1, as a whole array may be one line. Otherwise it is 0.
	Item  int
	Cause string
}

// Tally is what has become of the rows so far.
type Tally struct {
	Accepted, Refused int
	// Created, Revoked and Skipped divide the accepted shares, unless the service is a release that does not say.
	Created, Revoked, Skipped int
	// Bytes is about how much of the file those rows took up.
	Bytes int64
	// Ignored names the rows' own fields that the service does not keep, up to maxIgnored of them.
	Ignored []string
	// MoreIgnored says that there were others.
	MoreIgnored bool
}

// Outcome is what the service made of a row. Outcome in docs/openapi.yaml describes each.
type Outcome string

// The outcomes.
const (
	Created   Outcome = "created"
	Updated   Outcome = "updated"
	Removed   Outcome = "removed"
	Revoked   Outcome = "revoked"
	Narrowed  Outcome = "narrowed"
	Unchanged Outcome = "unchanged"
	Skipped   Outcome = "skipped"
	rejected  Outcome = "rejected"
)

// Counts says how many rows had each outcome.
type Counts map[Outcome]int

type result struct {
	Outcome Outcome `json:"outcome"`
	Message string  `json:"message"`
}

// Step is how far one stage of a sync, an export or a merge has got. Total is zero if it is not known.
type Step struct {
	Name        string
	Rows, Total int
}

const maxIgnored = 50

// ledger keeps the tally for all lanes.
type ledger struct {
	mutex      sync.Mutex
	tally      Tally
	counts     Counts
	onProblem  func(Problem)
	onProgress func(Tally)
	onResult   func(entry, result)
}

// settle takes a blank result from a route that gives none.
func (l *ledger) settle(sent entry, got result) {
	if got.Outcome == rejected {
		l.refuse(sent, got.Message)
		return
	}
	l.record(func() {
		if l.counts == nil {
			l.counts = Counts{}
		}
		l.counts[got.Outcome]++
		l.tally.Accepted++
		l.tally.Created, l.tally.Revoked, l.tally.Skipped = l.counts[Created], l.counts[Revoked], l.counts[Skipped]
		l.tally.Bytes += sent.fileBytes
		if l.onResult != nil {
			l.onResult(sent, got)
		}
	})
}

func (l *ledger) refuse(bad entry, cause string) {
	l.record(func() {
		l.tally.Refused++
		l.tally.Bytes += bad.fileBytes
		if l.onProblem != nil {
			l.onProblem(Problem{Line: bad.line, Item: bad.item, Cause: cause})
		}
	})
}

func (l *ledger) record(change func()) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	change()
	if l.onProgress != nil {
		l.onProgress(l.tally)
	}
}

func (l *ledger) ignore(fields []string) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for _, field := range fields {
		switch {
		case slices.Contains(l.tally.Ignored, field):
		case len(l.tally.Ignored) == maxIgnored:
			l.tally.MoreIgnored = true
		default:
			l.tally.Ignored = append(l.tally.Ignored, field)
		}
	}
}

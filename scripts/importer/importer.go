// Package importer streams another system's export through the directory routes. It holds no logic: each name stands
// for one in scripts/internal/importer, where new code goes.
package importer

import "sharelinks/scripts/internal/importer"

type (
	// Import is one run's settings.
	Import = importer.Import
	// Kind is what a file's rows are.
	Kind = importer.Kind
	// Problem is a row that was not imported.
	Problem = importer.Problem
	// Tally is what has become of the rows so far.
	Tally = importer.Tally
)

// The kinds.
var (
	Messages    = importer.Messages
	Memberships = importer.Memberships
	Shares      = importer.Shares
)

// KindNamed returns the kind that a command line names.
func KindNamed(name string) (Kind, error) { return importer.KindNamed(name) }

package model

// Outcome is what an import, a merge or a sync made of one row.
type Outcome string

// The outcomes.
const (
	Created   Outcome = "created"
	Updated   Outcome = "updated"
	Removed   Outcome = "removed" // a membership was ended, or a message given a deleted status
	Revoked   Outcome = "revoked"
	Unchanged Outcome = "unchanged"
	// Skipped says that what is stored was left alone, although it may differ from the row.
	Skipped Outcome = "skipped"
	// Narrowed says that neither side was the later, and that what is now stored is stricter than the row.
	Narrowed Outcome = "narrowed"
	Rejected Outcome = "rejected"
)

// Result is a row's outcome, and any words that explain it.
type Result struct {
	Outcome Outcome `json:"outcome"`
	Message string  `json:"message,omitzero"`
}

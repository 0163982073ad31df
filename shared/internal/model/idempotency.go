package model

import (
	"strings"

	"sharelinks/shared/internal/base"
)

// IdempotencyKey is a caller's own name for one create or one opening, by which a retry is known.
type IdempotencyKey string

var unescapeQuoted = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

// IdempotencyKeyIn reads a header: a quoted string, as the IETF's draft has it, or the bare one that most clients send.
func IdempotencyKeyIn(header string) IdempotencyKey {
	if header = strings.Trim(header, " \t"); len(header) > 1 && header[0] == '"' && header[len(header)-1] == '"' {
		header = unescapeQuoted.Replace(header[1 : len(header)-1])
	}
	return IdempotencyKey(header)
}

// IdempotencyRecord binds a user's key to a request. It is written before the share, so every try
// makes the same one, and one conditional write lets only one of them succeed.
type IdempotencyRecord struct {
	// Nonce is random. It is also stored on the share, and is a link's id.
	Nonce base.ShareID
	// Fingerprint is a fast hash, so it leaves the password out.
	Fingerprint string
	Password    *PasswordHash
	KeepUntil   base.Time
}

// OpeningID is a digest of an idempotency key, and of the share, the visitor and the lock that it was sent for.
type OpeningID string

// Opening binds an idempotency key to a view. It is stored before the view is counted, so every try counts the same one.
type Opening struct {
	ID        OpeningID
	View      ViewRecord
	KeepUntil base.Time
	// TriedAt is when a try last noted that it would count the view.
	TriedAt base.Time
	// Counted says that some try has counted the view, and MovedTo where its record went, if it has.
	Counted bool
	MovedTo *ViewKey
	// Seen is set for a retry, which may count the view only while the counts are still these.
	Seen *ViewCounts
}

// ViewCounts are the two parts of a share's count of views.
type ViewCounts struct{ OnShare, Later int64 }

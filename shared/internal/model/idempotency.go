package model

import "sharelinks/shared/internal/base"

// IdempotencyKey is a caller's own name for one create, by which a retry is known.
type IdempotencyKey string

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

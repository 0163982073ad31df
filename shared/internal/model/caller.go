package model

import "sharelinks/shared/internal/base"

// Caller is whoever asks to make, change, revoke or list shares.
type Caller struct {
	// User is the signed-in user or, for the host, the name in which it acts.
	User base.UserID
	// Host may revoke and list as an owner may. That gives it no right to open or change a share.
	Host bool
	// Source, if set, is asked which messages the user can read.
	Source MessageSource
}

// Visitor is whoever asks to open a share.
type Visitor struct {
	User base.UserID // empty unless credentials were sent and are good
	// CredentialsErr says why credentials that were sent did not give a User.
	CredentialsErr error
	Ticket         Ticket
}

// Address is where a request came from.
type Address string

package model

import (
	"strings"
	"unicode/utf8"

	"sharelinks/shared/internal/base"
)

// Lock is a link's password and view limit. Either one makes the link locked.
type Lock struct {
	HasPassword bool
	Password    PasswordHash
	MaxViews    int64
	ViewsLeft   int64
	// TicketKey signs this share's tickets. A change of lock replaces it, which ends them all.
	TicketKey []byte
}

// IsLocked reports whether a visitor must get a ticket first.
func IsLocked(l Lock) bool { return l.HasPassword || l.MaxViews > 0 }

// IsUsedUp reports whether the link has a view limit and has reached it.
func IsUsedUp(l Lock) bool { return l.MaxViews > 0 && l.ViewsLeft <= 0 }

// LockChange is the lock fields of a create or an update.
type LockChange struct {
	Password Patch[string] `json:"password"`
	MaxViews Patch[int64]  `json:"max_views"`
}

const minPasswordLength, maxPasswordLength = 8, 128

// MaxExactInteger is the largest whole number that every JSON reader keeps exact.
const MaxExactInteger = 1<<53 - 1

// CheckLockChange validates the change.
func CheckLockChange(c LockChange) error {
	if password := c.Password.Value; password != nil {
		if length := utf8.RuneCountInString(strings.TrimSpace(*password)); length < minPasswordLength || length > maxPasswordLength {
			return base.Invalid("password", "must be %d to %d characters long, not counting white space at its ends",
				minPasswordLength, maxPasswordLength)
		}
	}
	if views := c.MaxViews.Value; views != nil && (*views < 1 || *views > MaxExactInteger) {
		return base.Invalid("max_views", "must be a whole number from 1 to %d", int64(MaxExactInteger))
	}
	return nil
}

// ChangedLock returns the lock after the change, and whether it is a new one. Setting a field makes a new
// lock even if the value is the same: that is how to grant fresh views or to end all tickets.
func ChangedLock(lock Lock, c LockChange, hash func() (PasswordHash, error)) (_ Lock, relocked bool, err error) {
	switch {
	case c.Password.Value != nil:
		lock.HasPassword, relocked = true, true
		lock.Password, err = hash()
	case c.Password.Given && lock.HasPassword:
		lock.HasPassword, lock.Password, relocked = false, PasswordHash{}, true
	}
	switch views := c.MaxViews.Value; {
	case views != nil:
		lock.MaxViews, lock.ViewsLeft, relocked = *views, *views, true
	case c.MaxViews.Given && lock.MaxViews > 0:
		lock.MaxViews, lock.ViewsLeft, relocked = 0, 0, true
	}
	if relocked {
		lock.TicketKey = NewTicketKey()
	}
	return lock, relocked, err
}

// Guesses is the recent wrong passwords for one link from one address.
type Guesses struct {
	Recent   []Guess
	Revision int64
}

// Guess is one wrong password. The password itself is not kept.
type Guess struct {
	Nonce string
	At    base.Time
}

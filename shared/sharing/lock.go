package sharing

import (
	"strings"
	"unicode/utf8"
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

// LockState is what a visitor who has not passed a lock may know of it.
type LockState struct {
	NeedsPassword bool
	LimitsViews   bool
	UsedUp        bool
}

func (l Lock) locked() bool { return l.HasPassword || l.MaxViews > 0 }
func (l Lock) usedUp() bool { return l.MaxViews > 0 && l.ViewsLeft <= 0 }

func (l Lock) refusal(code Code, message string) error {
	return &Error{Code: code, Message: message, Lock: &LockState{l.HasPassword, l.MaxViews > 0, l.usedUp()}}
}

// Patch is a field of an update: left out it keeps what is there, and null clears it.
type Patch[T any] struct {
	Given bool
	Value *T
}

// LockChange is the lock fields of a create or an update.
type LockChange struct {
	Password Patch[string] `json:"password"`
	MaxViews Patch[int64]  `json:"max_views"`
}

const (
	minPasswordLength, maxPasswordLength = 8, 128
	// largestExact is the largest whole number that every JSON reader keeps exact.
	largestExact = 1<<53 - 1
	mostViews    = largestExact
)

func (c LockChange) check() error {
	if password := c.Password.Value; password != nil {
		if length := utf8.RuneCountInString(strings.TrimSpace(*password)); length < minPasswordLength || length > maxPasswordLength {
			return Invalid("password", "must be %d to %d characters long, not counting white space at its ends", minPasswordLength, maxPasswordLength)
		}
	}
	if views := c.MaxViews.Value; views != nil && (*views < 1 || *views > mostViews) {
		return Invalid("max_views", "must be a whole number from 1 to %d", int64(mostViews))
	}
	return nil
}

func (c LockChange) leavesPassword(on Lock) bool {
	return c.Password.Value != nil || on.HasPassword && !c.Password.Given
}

// apply returns the lock after the change, and whether it is a new one. Setting a field makes a new
// lock even if the value is the same: that is how to grant fresh views or to end all tickets.
func (c LockChange) apply(lock Lock, hash func() (PasswordHash, error)) (_ Lock, relocked bool, err error) {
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
		lock.TicketKey = newTicketKey()
	}
	return lock, relocked, err
}

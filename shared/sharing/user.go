package sharing

import (
	"cmp"
	"context"
	"slices"
)

// User is what has been decided about one user. Nil stands for a user about whom nothing has.
type User struct {
	ID        UserID
	Suspended bool
	// Epoch counts the times that all of their links were revoked.
	Epoch Epoch
	// Revocations are the latest of those times, oldest first.
	Revocations []Revocation
	Sweep       Sweep
	Due         Time // when the relay next looks for their links; zero for never
}

// maxUserRevocations keeps a user within one read unit. A link whose own revocation has been dropped
// before the relay stamped it is put down to the next.
const maxUserRevocations = 16

func (u *User) suspended() bool { return u != nil && u.Suspended }

func (u *User) epoch() Epoch {
	if u == nil {
		return 0
	}
	return u.Epoch
}

// firstRevocation returns nil if none matches.
func (u *User) firstRevocation(matches func(Revocation) bool) *Revocation {
	if u != nil {
		if i := slices.IndexFunc(u.Revocations, matches); i >= 0 {
			return &u.Revocations[i]
		}
	}
	return nil
}

// withEpochEnded returns the user after one more revocation of all their links.
func (u User) withEpochEnded(actor UserID, now Time) *User {
	kept := u.Revocations[max(0, len(u.Revocations)-maxUserRevocations+1):]
	u.Revocations = append(slices.Clone(kept), Revocation{Ended: u.Epoch, At: now, Actor: actor})
	u.Epoch, u.Due = u.Epoch+1, leastSet(u.Due, now)
	return &u
}

// userOf goes past the leases, and returns a blank user in place of nil.
func (s *Service) userOf(ctx context.Context, id UserID) (*User, error) {
	records, err := s.Store.Read(ctx, Keys{Users: []UserID{id}})
	return cmp.Or(records.Users[id], &User{ID: id}), err
}

// UserStatus says whether a user is suspended.
type UserStatus string

// The statuses of a user.
const (
	UserActive    UserStatus = "active"
	UserSuspended UserStatus = "suspended"
)

// UserChange suspends a user or makes them active again.
type UserChange struct {
	Status  UserStatus `json:"status"`
	Version *Version   `json:"version"`
}

// PutUser returns once the change holds on every instance.
func (s *Service) PutUser(ctx context.Context, id UserID, change UserChange) error {
	if change.Status = folded(change.Status); change.Status != UserActive && change.Status != UserSuspended {
		return Invalid("status", "must be %q or %q", UserSuspended, UserActive)
	}
	if err := checkID("user_id", id); err != nil {
		return err
	}
	if err := s.Controls.ChangeUser(ctx, id, change); err != nil {
		return err
	}
	return s.outwaitLeases(ctx)
}

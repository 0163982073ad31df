package loader

import (
	"context"
	"errors"
	"slices"
	"sync"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// maxPlacesNamed keeps the URL short. Beyond it, the host is asked for all of the user's places.
const maxPlacesNamed = 50

var (
	errNoCredentials = base.Unavailable(errors.New("MEMBERSHIPS_URL is set, and there are no credentials with which to ask it about this user"))
	errAskedAlready  = base.Unavailable(errors.New("the places in question changed after MEMBERSHIPS_URL was asked"))
)

// HostMemberships is one request's one question to the host, with its answer or its error. Its zero value has no
// credentials, and so can tell of nobody.
type HostMemberships struct {
	// Source asks with the credentials of User.
	User   base.UserID
	Source model.MembershipSource

	mutex   sync.Mutex
	all     bool          // the question names no place, so its answer covers any
	named   []model.Place // otherwise it covers these
	askedAt base.Time     // zero until it is asked
	answer  map[model.Place]bool
	err     error
}

// Err is why the host gave no answer. It is nil if the host was not asked, and for a nil receiver.
func (h *HostMemberships) Err() error {
	if h == nil {
		return nil
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return h.err
}

// IsDown reports whether the host was asked and failed, which a refusal of the credentials is not.
func (h *HostMemberships) IsDown() bool {
	err := h.Err()
	return err != nil && base.ErrorOf(err).Code == base.CodeUnavailable
}

// expectMore is for a request that cannot tell yet which places it will need.
func (h *HostMemberships) expectMore() {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.all = h.all || h.askedAt == 0
}

// memberOf gives those of the places that the user is in, and when the host was asked.
func (h *HostMemberships) memberOf(
	ctx context.Context, clock base.Clock, user base.UserID, places []model.Place,
) (map[model.Place]bool, base.Time, error) {
	if h.Source == nil || user != h.User {
		return nil, 0, errNoCredentials
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.askedAt == 0 {
		if h.all = h.all || len(places) > maxPlacesNamed; !h.all {
			h.named = places
		}
		h.askedAt = clock.Now()
		h.answer, h.err = h.Source.MemberOf(ctx, h.named)
	}
	if h.err != nil {
		return nil, 0, h.err
	}
	memberOf := map[model.Place]bool{}
	for _, place := range places {
		if !h.all && !slices.Contains(h.named, place) {
			return nil, 0, errAskedAlready
		}
		if h.answer[place] {
			memberOf[place] = true
		}
	}
	return memberOf, h.askedAt, nil
}

// PoolForList makes the one question to the host serve both the right to list and each share of the walk. It returns
// the lister's memberships with whatever it learnt. Without MEMBERSHIPS_URL it does nothing.
func (l Loader) PoolForList(ctx context.Context, walk *Walk, attempt access.Attempt, lister access.Lister) (access.Memberships, error) {
	if l.Host == nil {
		return lister.Memberships, nil
	}
	if walk.First.Next != "" {
		l.Host.expectMore()
		return lister.Memberships, nil
	}
	if decision, _ := attempt.List(lister.IncludeInactive); decision.Needs != access.NeedsCallerMemberships {
		return lister.Memberships, nil // the only batch will ask, if it must
	}
	shares, err := l.readEntries(ctx, *walk, walk.First.Items)
	if err != nil {
		return lister.Memberships, err
	}
	walk.firstShares = &shares
	return l.Memberships(ctx, lister.Memberships, nil, append(lister.Needs(shares, l.Clock.Now()), access.ReadersOf(walk.Message))...)
}

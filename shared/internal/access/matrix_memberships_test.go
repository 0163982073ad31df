package access_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

// These tables are for MEMBERSHIPS_URL. The host's answer is yes (the fixture's memberships), no (in none), 401 or
// down, and the pushed memberships always say yes. A star marks a request for which the host was asked.

// Who may read a share, as visitor/answer.
const whoOpensByTheHostsAnswer = `
	.                 guest/yes guest/no guest/401 guest/down outsider/yes anonymous/down sharer/down author/down
	public            ok        ok       ok        ok         ok           ok             ok          ok
	users             ok        ok       ok        ok         denied       denied         ok          ok
	channel           ok*       denied*  401*      503*       denied*      denied         ok          ok
	workspace         ok*       denied*  401*      503*       denied*      denied         ok          ok
	group             ok*       denied*  401*      503*       denied*      denied         ok          ok
	forward           ok*       denied*  401*      503*       denied*      denied         ok          ok
	password          locked    locked   locked    locked     locked       locked         ok          ok
	channel+password  locked*   denied*  401*      503*       denied*      denied         ok          ok
`

// What the guest's ticket reads after a change. It is sent alone, or with their credentials and the host's answer.
const whatATicketRestsOn = `
	.                                  alone   yes      no       down
	channel/nothing                    ok      ok       ok       ok
	workspace/nothing                  ok      ok       ok       ok
	group/nothing                      ok      ok       ok       ok
	forward/nothing                    ok      ok       ok       ok
	channel/hour                       denied  ok*      denied*  503*
	users/hour                         ok      ok       ok       ok
	password/hour                      ok      ok       ok       ok
	channel/removed                    denied  ok*      denied*  503*
	workspace/removed                  denied  ok*      denied*  503*
	group/removed                      denied  ok*      denied*  503*
	forward/removed                    denied  ok*      denied*  503*
	channel+password/removed           denied  locked*  denied*  503*
	users/removed                      ok      ok       ok       ok
	channel/removed-before             ok      ok       ok       ok
	channel/for-workspace              denied  ok*      denied*  503*
	group/for-workspace                ok      ok       ok       ok
	users/for-workspace                denied  ok*      denied*  503*
	password/for-workspace             denied  ok*      denied*  503*
	channel/for-guest                  ok      ok       ok       ok
	channel+password/public            ok      ok       ok       ok
	group/group-emptied                denied  denied   denied   denied
	forward/carrier-moved              denied  denied*  denied*  503*
	channel/guest-suspended            denied  denied   denied   denied
	channel/guest-erased               denied  denied   denied   denied
	channel/sharer-erased              unknown unknown  unknown  unknown
	channel/author-erased              gone    gone     gone     gone
	channel/revoked                    revoked revoked  revoked  revoked
	channel/store-without-removals     503     503      503      503
`

// What a user gets for a create, a list, an update that narrows and one that widens, as user/answer.
const whoManagesByTheHostsAnswer = `
	.            without-MESSAGE_URL                          with-MESSAGE_URL
	sharer/yes   ok*,ok*,ok*,ok*                              ok,ok*,ok*,ok
	sharer/no    forbidden*,forbidden*,forbidden*,forbidden*  ok,ok*,ok*,ok
	sharer/401   401*,401*,401*,401*                          ok,401*,401*,ok
	sharer/down  503*,503*,ok*,503*                           ok,503*,ok*,ok
	author/down  ok,ok,forbidden,forbidden                    ok,ok,forbidden,forbidden
`

// stubMemberships is the host for one request.
type stubMemberships struct {
	places []model.Place
	err    error
	calls  int
}

func (s *stubMemberships) MemberOf(context.Context, []model.Place) (map[model.Place]bool, error) {
	s.calls++
	memberOf := map[model.Place]bool{}
	for _, place := range s.places {
		memberOf[place] = true
	}
	return memberOf, s.err
}

// asking makes one request in the user's name, and gives its outcome with a star for each call to the host.
func (f *fixture) asking(user base.UserID, answer string, request func(*shares.Service) error) string {
	host := &stubMemberships{err: map[string]error{"401": base.Unauthorized("No."), "down": base.Unavailable(errors.New("down"))}[answer]}
	if answer == "yes" {
		host.places = f.members[user]
	}
	return outcome(request(f.wired.Asking(&loader.HostMemberships{User: user, Source: host}).Shares())) + strings.Repeat("*", host.calls)
}

func (f *fixture) reading(visitor model.Visitor, answer string) string {
	return f.asking(visitor.User, answer, func(s *shares.Service) error {
		_, err := s.Read(f.t.Context(), f.share.ID, visitor)
		return err
	})
}

// stubRemovals has one removal of every membership, unless its time is zero.
type stubRemovals struct {
	model.MembershipStore
	at base.Time
}

func (s *stubRemovals) Memberships(_ context.Context, keys []model.MembershipKey) (map[model.MembershipKey]*model.Membership, error) {
	if s.at == 0 {
		return nil, nil
	}
	return map[model.MembershipKey]*model.Membership{keys[0]: {WrittenAt: s.at}}, nil
}

func TestWhoOpensByTheHostsAnswer(t *testing.T) {
	eachCell(t, whoOpensByTheHostsAnswer, func(t *testing.T, kind, column, cell string) {
		f := newFixture(t, kind)
		name, answer, _ := strings.Cut(column, "/")
		visitor := f.visitor(name)
		assert.Equal(t, cell, f.reading(visitor, answer))

		host := &stubMemberships{}
		if strings.HasSuffix(cell, "*") {
			cell = "undecided"
		}
		assert.Equal(t, cell, f.explained(f.wired.Asking(&loader.HostMemberships{User: visitor.User, Source: host}), visitor.User))
		assert.Zero(t, host.calls, "an explanation asks the host nothing")
	})
}

func TestWhatATicketRestsOn(t *testing.T) {
	eachCell(t, whatATicketRestsOn, func(t *testing.T, row, answer, cell string) {
		kind, change, _ := strings.Cut(row, "/")
		f, removals := newFixture(t, kind), &stubRemovals{}
		f.share.EndsAt = 0
		f.wired.SetFeatures(model.StoreFeatures{Memberships: removals})
		var visitor model.Visitor
		require.Contains(t, f.asking("guest", "yes", func(s *shares.Service) error {
			pass, err := s.Open(t.Context(), f.share.ID, shares.OpenRequest{Visitor: model.Visitor{User: "guest"}, Password: password})
			visitor.Ticket = pass.Ticket
			return err
		}), "ok")

		switch change {
		case "nothing":
		case "hour":
			f.now = f.now.Add(time.Hour)
		case "removed":
			removals.at = base.TimeOf(f.now)
		case "removed-before":
			removals.at = base.TimeOf(f.now) - 1
		case "for-workspace":
			f.share.Access, f.share.Audience = model.Specified, only(model.Workspaces, "partner")
		case "for-guest":
			f.share.Audience = only(model.Users, "guest")
		case "public":
			f.share.Access, f.share.Audience = model.Public, nil
		case "group-emptied":
			f.records.Groups["partners"].Workspaces = nil
		case "carrier-moved":
			f.records.Messages[carrier].Channels = []base.ChannelID{"team"}
		case "store-without-removals":
			f.wired.SetFeatures(model.StoreFeatures{})
		default:
			f.in(change)
		}
		if answer != "alone" {
			visitor.User = "guest"
		}
		assert.Equal(t, cell, f.reading(visitor, answer))
	})
}

func TestWhoManagesByTheHostsAnswer(t *testing.T) {
	eachCell(t, whoManagesByTheHostsAnswer, func(t *testing.T, row, column, cell string) {
		name, answer, _ := strings.Cut(row, "/")
		f, caller, messages := newFixture(t, "users"), callerNamed(name), &stubSource{}
		if column == "with-MESSAGE_URL" {
			caller.Source = messages
		}
		result := func(request func(*shares.Service) (any, error)) string {
			messages.asked = false
			got := f.asking(caller.User, answer, func(s *shares.Service) error {
				_, err := request(s)
				return err
			})
			assert.False(t, answer == "down" && strings.HasSuffix(got, "*") && messages.asked, "a host that is down is waited for twice")
			return got
		}
		update := func(change model.AccessChange) string {
			return result(func(s *shares.Service) (any, error) { return s.UpdateAccess(t.Context(), caller, f.share.ID, change) })
		}
		assert.Equal(t, cell, strings.Join([]string{
			result(func(s *shares.Service) (any, error) {
				link := model.Terms{SharedMessageID: memo, Type: model.Link, Access: model.Public}
				return s.Create(t.Context(), caller, shares.NewShare{Terms: link}, shares.CreateOptions{})
			}),
			result(func(s *shares.Service) (any, error) {
				return s.List(t.Context(), caller, memo, shares.ListFilter{Page: 1, Limit: 10})
			}),
			update(model.AccessChange{Access: model.Specified, Audience: only(model.Users, "guest")}),
			update(model.AccessChange{Access: model.Public}),
		}, ","))
	})
}

// A use case reads the share again after it has lost a race.
func TestOneRequestNeverAsksTwice(t *testing.T) {
	f := newFixture(t, "channel")
	assert.Equal(t, "503*", f.asking("guest", "yes", func(s *shares.Service) error {
		for range 2 {
			_, err := s.Read(t.Context(), f.share.ID, f.visitor("guest"))
			require.NoError(t, err)
		}
		_, err := s.Read(t.Context(), f.share.ID, f.visitor("outsider"))
		require.Equal(t, "503", outcome(err), "the answer is about the guest")

		f.share.Audience = only(model.Workspaces, "partner")
		_, err = s.Read(t.Context(), f.share.ID, f.visitor("guest"))
		return err
	}))
}

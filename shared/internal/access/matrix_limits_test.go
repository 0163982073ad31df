package access_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

// These tables are for the limits on sharing. A cell holds alike for making, changing, opening and listing a share.

// A row is the memo's workspaces, and a column the carrier's. Each is named after its policy on forwards, but
// "other" and "plain" have none.
const whereAForwardMayGo = `
	.             none    same    plain   same,plain plain,other off     same,off
	none          ok      ok      ok      ok         ok          ok      ok
	plain         ok      ok      ok      ok         ok          ok      ok
	allowed       ok      ok      ok      ok         ok          ok      ok
	same          blocked ok      blocked blocked    blocked     blocked blocked
	same,plain    blocked ok      ok      ok         blocked     blocked blocked
	allowed,same  blocked ok      blocked blocked    blocked     blocked blocked
	off           blocked blocked blocked blocked    blocked     blocked blocked
	same,off      blocked blocked blocked blocked    blocked     blocked blocked
	off,allowed   blocked blocked blocked blocked    blocked     blocked blocked
	unknown       blocked blocked blocked blocked    blocked     blocked blocked
	same,unknown  blocked blocked blocked blocked    blocked     blocked blocked
	unknown,same  blocked blocked blocked blocked    blocked     blocked blocked
`

// Whose shares a message allows. Neither limit lifts the other, even for the author.
const whoMayShare = `
	.                                          public  users   forward public+authors users+authors forward+authors
	live                                       ok      ok      ok      ok             ok            ok
	by-readers                                 ok      ok      ok      ok             ok            ok
	by-author                                  blocked blocked blocked ok             ok            ok
	by-nobody                                  blocked blocked blocked blocked        blocked       blocked
	by-unknown                                 blocked blocked blocked blocked        blocked       blocked
	by-author+off-policy                       blocked blocked blocked blocked        ok            ok
	by-author+forwards-off                     blocked blocked blocked ok             ok            blocked
	by-nobody+forwards-allowed                 blocked blocked blocked blocked        blocked       blocked
	forwards-same_workspace+carrier-elsewhere  ok      ok      blocked ok             ok            blocked
`

func TestWhereAForwardMayGo(t *testing.T) {
	named := func(list string) (ids []base.WorkspaceID) {
		for id := range strings.SplitSeq(list, ",") {
			if id != "none" {
				ids = append(ids, base.WorkspaceID(id))
			}
		}
		return ids
	}
	eachCell(t, whereAForwardMayGo, func(t *testing.T, ofMemo, ofCarrier, cell string) {
		f := newFixture(t, "forward")
		for workspace, forwards := range map[base.WorkspaceID]model.Forwards{
			"allowed": "", "same": "same_workspace", "off": "off", "unknown": "a later release's",
		} {
			f.setPolicy(workspace, model.Policy{Forwards: forwards})
		}
		f.assertLimited(cell, func() { f.workspaces[memo], f.workspaces[carrier] = named(ofMemo), named(ofCarrier) })
	})
}

func TestWhoMayShare(t *testing.T) {
	eachCell(t, whoMayShare, func(t *testing.T, state, kind, cell string) {
		f := newFixture(t, kind)
		f.assertLimited(cell, func() { f.in(state) })
	})
}

// assertLimited sets a limit on a share that exists, tries all that it bears on, and lifts it again.
func (f *fixture) assertLimited(cell string, limit func()) {
	t, sharer := f.t, callerNamed(string(f.share.CreatedBy))
	ticket := f.visitor("ticket")
	limit()
	for _, visitor := range []model.Visitor{{User: "guest"}, {User: sharer.User}, {User: "author"}} {
		got, _ := f.visit(visitor)
		assert.Equal(t, [4]string{cell, cell, cell, cell}, got, visitor.User)
	}
	byTicket, _ := f.visit(ticket)
	assert.Equal(t, cell, byTicket[0], "by a ticket")

	terms := model.Terms{SharedMessageID: memo, Type: f.share.Type, Access: f.share.Access, Audience: f.share.Audience, CarrierID: f.share.CarrierID}
	_, err := f.Create(t.Context(), sharer, shares.NewShare{Terms: terms}, shares.CreateOptions{})
	assert.Equal(t, cell, outcome(err), "create")
	if terms.Type == model.Link {
		later := model.Patch[base.Time]{Given: true, Value: new(f.share.EndsAt + 1)}
		_, err = f.UpdateAccess(t.Context(), sharer, f.share.ID, model.AccessChange{Access: terms.Access, Audience: terms.Audience, EndsAt: later})
		assert.Equal(t, cell, outcome(err), "update")
	}

	for _, caller := range []model.Caller{sharer, callerNamed("host"), callerNamed("insider")} {
		for _, inactive := range []bool{false, true} {
			listing, err := f.List(t.Context(), caller, memo, shares.ListFilter{Page: 1, Limit: 10, IncludeInactive: inactive})
			require.NoError(t, err)
			var want []model.Blocker
			if cell == "ok" {
				want = []model.Blocker{""}
			} else if inactive && caller.User != "insider" {
				want = []model.Blocker{"policy"}
			}
			got := base.Map(listing.Shares, func(s model.VisibleShare) model.Blocker { return s.BlockedBy })
			assert.ElementsMatch(t, want, got, "the list of %s, with the inactive ones: %t", caller.User, inactive)
		}
	}

	clear(f.records.Policies)
	f.records.Messages[memo].ShareableBy = ""
	reopened, _ := f.visit(ticket)
	assert.Equal(t, "ok", reopened[0], "once the limit is lifted")
}

func TestAForwardWhoseLimitsWereNotLoadedIsNeitherOpenedNorMade(t *testing.T) {
	for name, forget := range map[string]func(*access.LoadedShare){
		"the message":    func(l *access.LoadedShare) { delete(l.Records.Messages, memo); l.Policy = nil },
		"the carrier":    func(l *access.LoadedShare) { delete(l.Records.Messages, carrier) },
		"the policy":     func(l *access.LoadedShare) { l.Policy = nil },
		"the workspaces": func(l *access.LoadedShare) { l.SameWorkspace = access.Unknown },
	} {
		f := newFixture(t, "forward+authors")
		f.records.Users["author"] = nil
		now := base.TimeOf(f.now)
		loaded := access.LoadedShare{Share: f.share, Records: f.records, Policy: &model.Policy{Forwards: "same_workspace"}, SameWorkspace: access.Yes}
		creates := func() bool {
			attempt := access.NewAttempt(callerNamed("author"), memo, loaded.Records)
			attempt.CarrierID, attempt.Policy, attempt.SameWorkspace = carrier, loaded.Policy, loaded.SameWorkspace
			decision, _ := attempt.Create("new", model.Terms{Type: model.Forward}, model.LockChange{}, now)
			return decision.Allowed
		}
		require.True(t, access.Live(loaded.State(now)).Allowed)
		require.True(t, creates())
		forget(&loaded)
		assert.Equal(t, "503", outcome(access.Live(loaded.State(now)).Err()), name)
		assert.False(t, creates(), name)
	}
}

package access_test

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

// This is the access matrix: a new rule gets its row or column here. matrix_fixture_test.go describes
// the people, the kinds of share and the states. A cell is "ok", or the name of a refusal.
var refusals = map[base.Code]string{
	base.CodeValidationFailed: "invalid",
	base.CodeUnauthorized:     "401",
	base.CodeUnavailable:      "503",
	base.CodeForbidden:        "forbidden",
	base.CodeAccessDenied:     "denied",
	base.CodeLocked:           "locked",
	base.CodeLinkRevoked:      "revoked",
	base.CodeLinkExpired:      "expired",
	base.CodeForwardRevoked:   "fwd-revoked",
	base.CodeForwardExpired:   "fwd-expired",
	base.CodeMessageNotFound:  "gone",
	base.CodeShareNotFound:    "unknown",
	base.CodeLinkSuspended:    "suspended",
	base.CodeBlockedByPolicy:  "blocked",
}

// Who may read a live share.
//
//	owner   is let in, and also sees the audience and the view count
//	plays   is let in to the media, and is anonymous for the rest
//	locked  is let in only by way of Open
const whoOpens = `
	.               anonymous bad-token unchecked outsider colleague teammate guest  sharer author ticket media stray
	public          ok        ok        ok        ok       ok        ok       ok     owner  owner  ok     ok    ok
	users           denied    401       503       denied   denied    denied   ok     owner  owner  ok     plays denied
	channel         denied    401       503       denied   denied    denied   ok     owner  owner  ok     plays denied
	workspace       denied    401       503       denied   denied    denied   ok     owner  owner  ok     plays denied
	group           denied    401       503       denied   denied    denied   ok     owner  owner  ok     plays denied
	forward         denied    401       503       denied   denied    denied   ok     owner  owner  ok     plays denied
	password        locked    locked    503       locked   locked    locked   locked owner  owner  ok     plays locked
	views           locked    locked    503       locked   locked    locked   locked owner  owner  ok     plays locked
	users+password  denied    401       503       denied   denied    denied   locked owner  owner  ok     plays denied
`

// What everyone gets once a share has ended, whoever they are and whatever they hold.
const whatEnded = `
	.                             public  users+password forward
	revoked                       revoked revoked        fwd-revoked
	all-revoked                   revoked revoked        fwd-revoked
	expired                       expired expired        fwd-expired
	revoked+expired               revoked revoked        fwd-revoked
	deleted                       gone    gone           gone
	marked-deleted                gone    gone           gone
	account-deleted               gone    gone           gone
	account_deleted               gone    gone           gone
	revoked+deleted               gone    gone           gone
	expired+carrier-deleted       expired expired        gone
	sharer-erased                 unknown unknown        unknown
	revoked+sharer-erased         unknown unknown        unknown
	deleted+sharer-erased         unknown unknown        unknown
	author-erased                 gone    gone           gone
	revoked+author-erased         gone    gone           gone
	author-erased+author-unnamed  gone    gone           gone
`

// What everyone gets under the host's controls. A dash is the answer that they would get without them.
const whatTheHostCloses = `
	.                            public    views     password  users     forward
	links-revoked                revoked   revoked   revoked   revoked   -
	sharer-suspended             suspended suspended suspended suspended -
	password-policy              blocked   blocked   -         -         -
	off-policy                   blocked   blocked   blocked   -         -
	unknown-policy               blocked   blocked   blocked   -         -
	days-policy                  -         -         -         -         -
	others-policy                -         -         -         -         -
	sharer-suspended+off-policy  suspended suspended suspended suspended -
	links-revoked+off-policy     revoked   revoked   revoked   revoked   -
	expired+sharer-suspended     expired   expired   expired   expired   fwd-expired
	deleted+off-policy           gone      gone      gone      gone      gone
	forwards-allowed             -         -         -         -         -
	forwards-same_workspace      -         -         -         -         -
	forwards-off                 -         -         -         -         blocked
	forwards-unknown             -         -         -         -         blocked
	by-readers                   -         -         -         -         -
	by-author                    blocked   blocked   blocked   blocked   blocked
	by-nobody                    blocked   blocked   blocked   blocked   blocked
	by-unknown                   blocked   blocked   blocked   blocked   blocked
	sharer-suspended+by-nobody   suspended suspended suspended suspended blocked
	revoked+by-nobody            revoked   revoked   revoked   revoked   fwd-revoked
	expired+forwards-off         expired   expired   expired   expired   fwd-expired
	deleted+by-nobody            gone      gone      gone      gone      gone
`

// What the suspended guest and the suspended author can read, by token or by an earlier ticket. An erased guest gets the same.
const whatTheSuspendedOpen = `
	.               guest  ticket media  author pass
	public          ok     ok     ok     ok     ok
	users           denied denied denied denied denied
	channel         denied denied denied denied denied
	forward         denied denied denied denied denied
	password        locked ok     plays  locked locked
	users+password  denied denied denied denied denied
`

// What a card, an embed and oEmbed are given. They take no visitor.
const whatIsPreviewed = `
	.                 public    users     forward      password  views
	live              ok        denied    denied       locked    locked
	revoked           revoked   revoked   fwd-revoked  revoked   revoked
	expired           expired   expired   fwd-expired  expired   expired
	deleted           gone      gone      gone         gone      gone
	sharer-suspended  suspended suspended denied       suspended suspended
	off-policy        blocked   denied    denied       blocked   blocked
	forwards-off      ok        denied    blocked      locked    locked
	by-nobody         blocked   blocked   blocked      blocked   blocked
	sharer-erased     unknown   unknown   unknown      unknown   unknown
	author-erased     gone      gone      gone         gone      gone
	guest-erased      ok        denied    denied       locked    locked
`

// Who sees a live share in its message's list. One that has ended is listed only to an owner who asks.
const whoLists = `
	.               outsider  colleague guest     teammate insider sharer author host
	public          forbidden forbidden forbidden shown    shown   owner  owner  owner
	users           forbidden forbidden forbidden hidden   shown   owner  owner  owner
	channel         forbidden forbidden forbidden hidden   shown   owner  owner  owner
	workspace       forbidden forbidden forbidden hidden   shown   owner  owner  owner
	group           forbidden forbidden forbidden hidden   shown   owner  owner  owner
	forward         forbidden forbidden forbidden hidden   shown   owner  owner  owner
	password        forbidden forbidden forbidden hidden   hidden  owner  owner  owner
	views           forbidden forbidden forbidden hidden   hidden  owner  owner  owner
	users+password  forbidden forbidden forbidden hidden   hidden  owner  owner  owner
`

// Who may change a link's access. The sharer of a forward is told that it is invalid.
const whoUpdates = `
	.              outsider  guest     insider   author    sharer
	live           forbidden forbidden forbidden forbidden ok
	expired        forbidden forbidden forbidden forbidden ok
	revoked        forbidden forbidden forbidden forbidden revoked
	all-revoked    forbidden forbidden forbidden forbidden revoked
	sharer-left    forbidden forbidden forbidden forbidden forbidden
	by-author      forbidden forbidden forbidden forbidden blocked
	deleted        forbidden forbidden forbidden forbidden gone
	sharer-erased  forbidden forbidden forbidden forbidden forbidden
	author-erased  forbidden forbidden forbidden forbidden gone
	guest-erased   forbidden forbidden forbidden forbidden ok
`

// What a sharer may make, and change a public link to. "late" ends after two days.
const whatMayBeMade = `
	.                 public    views     password  users     late      forward
	live              ok        ok        ok        ok        ok        ok
	sharer-suspended  forbidden forbidden forbidden forbidden forbidden forbidden
	author-suspended  ok        ok        ok        ok        ok        ok
	sharer-erased     forbidden forbidden forbidden forbidden forbidden forbidden
	author-erased     gone      gone      gone      gone      gone      gone
	guest-erased      ok        ok        ok        ok        ok        ok
	password-policy   blocked   blocked   ok        ok        ok        ok
	off-policy        blocked   blocked   blocked   ok        ok        ok
	days-policy       ok        ok        ok        ok        blocked   ok
	others-policy     ok        ok        ok        ok        ok        ok
	forwards-off      ok        ok        ok        ok        ok        blocked
	forwards-unknown  ok        ok        ok        ok        ok        blocked
	by-readers        ok        ok        ok        ok        ok        ok
	by-author         blocked   blocked   blocked   blocked   blocked   blocked
	by-nobody         blocked   blocked   blocked   blocked   blocked   blocked
	by-unknown        blocked   blocked   blocked   blocked   blocked   blocked
`

const whoRevokesOne = `
	.                 outsider  guest     insider   sharer    author    host
	live              forbidden forbidden forbidden ok        ok        ok
	expired           forbidden forbidden forbidden ok        ok        ok
	revoked           forbidden forbidden forbidden ok        ok        ok
	all-revoked       forbidden forbidden forbidden ok        ok        ok
	links-revoked     forbidden forbidden forbidden ok        ok        ok
	sharer-left       forbidden forbidden forbidden ok        ok        ok
	sharer-suspended  forbidden forbidden forbidden ok        ok        ok
	off-policy        forbidden forbidden forbidden ok        ok        ok
	forwards-off      forbidden forbidden forbidden ok        ok        ok
	by-nobody         forbidden forbidden forbidden ok        ok        ok
	deleted           forbidden forbidden forbidden ok        ok        ok
	sharer-erased     forbidden forbidden forbidden forbidden ok        ok
	author-erased     forbidden forbidden forbidden ok        forbidden ok
`

const whoRevokesAll = `
	.               outsider  guest     teammate  sharer    author    host
	live            forbidden forbidden forbidden forbidden ok        ok
	all-revoked     forbidden forbidden forbidden forbidden ok        ok
	by-nobody       forbidden forbidden forbidden forbidden ok        ok
	deleted         gone      gone      gone      gone      gone      gone
	marked-deleted  gone      gone      gone      gone      gone      ok
	sharer-erased   forbidden forbidden forbidden forbidden ok        ok
	author-erased   forbidden forbidden forbidden forbidden forbidden ok
`

// Who may revoke or list all of the sharer's links, and who may revoke in another's name.
const whoNamesAUser = `
	.         outsider  author    sharer    host
	revoke    forbidden forbidden ok        ok
	list      forbidden forbidden ok        ok
	actor_id  forbidden forbidden forbidden ok
`

// Who may make a link or a forward. The guest holds a share, which gives no right to share.
const whoCreates = `
	.               outsider  colleague guest     teammate sharer    author
	live            forbidden forbidden forbidden ok       ok        ok
	all-revoked     forbidden forbidden forbidden ok       ok        ok
	sharer-left     forbidden forbidden forbidden ok       forbidden ok
	by-author       forbidden forbidden forbidden blocked  blocked   ok
	by-nobody       forbidden forbidden forbidden blocked  blocked   blocked
	deleted         gone      gone      gone      gone     gone      gone
	marked-deleted  gone      gone      gone      gone     gone      gone
	sharer-erased   forbidden forbidden forbidden ok       forbidden ok
	author-erased   gone      gone      gone      gone     gone      forbidden
`

// Who may see a share's views.
const whoSeesViews = `
	.                 outsider  guest     insider   sharer    author host
	live              forbidden forbidden forbidden ok        ok     ok
	expired           forbidden forbidden forbidden ok        ok     ok
	revoked           forbidden forbidden forbidden ok        ok     ok
	all-revoked       forbidden forbidden forbidden ok        ok     ok
	off-policy        forbidden forbidden forbidden ok        ok     ok
	by-nobody         forbidden forbidden forbidden ok        ok     ok
	sharer-left       forbidden forbidden forbidden ok        ok     ok
	carrier-deleted   forbidden forbidden forbidden ok        ok     ok
	sharer-suspended  forbidden forbidden forbidden forbidden ok     ok
	marked-deleted    forbidden forbidden forbidden gone      gone   ok
	deleted           forbidden forbidden forbidden gone      gone   gone
	sharer-erased     unknown   unknown   unknown   unknown   unknown unknown
	author-erased     forbidden forbidden forbidden gone      gone   gone
`

// Whose report of progress is taken. "written" raises a view's figure, and "ok" has no view to raise.
const whoReports = `
	.                       anonymous ticket  pass    media   stray
	public                  denied    written ok      denied  denied
	users                   denied    written ok      denied  denied
	forward                 denied    written ok      denied  denied
	password                denied    written ok      denied  denied
	public/revoked          revoked   revoked revoked revoked revoked
	public/off-policy       blocked   blocked blocked blocked blocked
	forward/forwards-off    blocked   blocked blocked blocked blocked
	users/by-author         blocked   blocked blocked blocked blocked
	users/deleted           gone      gone    gone    gone    gone
	users/guest-suspended   denied    denied  ok      denied  denied
	public/guest-suspended  denied    written ok      denied  denied
	public/author-suspended denied    written denied  denied  denied
	users/guest-erased      denied    denied  ok      denied  denied
	public/guest-erased     denied    written ok      denied  denied
	public/sharer-erased    unknown   unknown unknown unknown unknown
	public/author-erased    gone      gone    gone    gone    gone
`

var managedKinds = []string{"public", "users+password", "forward"}

// eachCell reads a line of column names, and then a named row on each line.
func eachCell(t *testing.T, table string, test func(t *testing.T, row, column, cell string)) {
	lines := strings.Split(strings.TrimSpace(table), "\n")
	columns := strings.Fields(lines[0])
	for _, line := range lines[1:] {
		cells := strings.Fields(line)
		require.Len(t, cells, len(columns), line)
		for i := 1; i < len(cells); i++ {
			t.Run(cells[0]+"/"+columns[i], func(t *testing.T) { test(t, cells[0], columns[i], cells[i]) })
		}
	}
}

// outcome takes a use case that got as far as a write for one that was allowed.
func outcome(err error) string {
	if err == nil || errors.Is(err, errWrite) {
		return "ok"
	}
	return cmp.Or(refusals[base.ErrorOf(err).Code], err.Error())
}

// visit tries every way into a share: reading it, its recording, its file, and opening it. Its preview and its
// explanation must agree with the read.
func (f *fixture) visit(visitor model.Visitor) (outcomes [4]string, read *shares.Reading) {
	if visitor.User != "" {
		f.assertPreviewAgrees(visitor.User)
	}
	read, readErr := f.Read(f.t.Context(), f.share.ID, visitor)
	if visitor.Ticket == "" && visitor.CredentialsErr == nil {
		assert.Equal(f.t, outcome(readErr), f.explained(f.wired, visitor.User), "the explanation for %q", visitor.User)
	}
	_, audioErr := f.AudioURL(f.t.Context(), f.share.ID, visitor, "audio", false)
	_, savedErr := f.AudioDownloadURL(f.t.Context(), f.share.ID, visitor, "audio", false)
	assert.Equal(f.t, outcome(audioErr), outcome(savedErr), "saving a recording")
	assert.Equal(f.t, outcome(audioErr), outcome(f.Check(f.t.Context(), f.share.ID, visitor)), "an open page's check")
	_, fileErr := f.AttachmentURL(f.t.Context(), f.share.ID, visitor, "file")
	_, openErr := f.Open(f.t.Context(), f.share.ID, shares.OpenRequest{Visitor: visitor, Password: password})
	return [4]string{outcome(readErr), outcome(audioErr), outcome(fileErr), outcome(openErr)}, read
}

func TestWhoOpens(t *testing.T) {
	eachCell(t, whoOpens, func(t *testing.T, kind, name, cell string) {
		f := newFixture(t, kind)
		visitor := f.visitor(name)
		got, read := f.visit(visitor)
		anonymous, _ := f.visit(model.Visitor{})

		want := [4]string{cell, cell, cell, cell}
		switch cell {
		case "owner":
			want = [4]string{"ok", "ok", "ok", "ok"}
		case "plays":
			want = [4]string{anonymous[0], "ok", "ok", anonymous[3]}
		case "locked":
			want[3] = "ok"
		}
		if visitor.Ticket != "" { // it is for reads, and does not get its holder another
			want[3] = anonymous[3]
		}
		assert.Equal(t, want, got)
		if read != nil {
			assert.Equal(t, cell == "owner", read.Share.ViewCount != nil)
			assert.Equal(t, cell == "owner" && f.share.Access == model.Specified, read.Share.Audience != nil)
			withAccess, err := f.ReadWithChannelAccess(t.Context(), f.share.ID, visitor)
			require.NoError(t, err)
			assert.Equal(t, slices.Contains([]string{"author", "sharer", "teammate"}, name), withAccess.CanReadOriginal)
		}
	})
}

func TestWhatIsPreviewed(t *testing.T) {
	eachCell(t, whatIsPreviewed, func(t *testing.T, state, kind, cell string) {
		f := newFixture(t, kind).in(state)
		_, err := f.Preview(t.Context(), f.share.ID)
		assert.Equal(t, cell, outcome(err))
	})
}

func TestWhatEnded(t *testing.T) {
	eachCell(t, whatEnded, func(t *testing.T, state, kind, cell string) {
		for _, name := range []string{"anonymous", "bad-token", "unchecked", "guest", "ticket", "media", "sharer", "author"} {
			f := newFixture(t, kind)
			visitor := f.visitor(name)
			got, _ := f.in(state).visit(visitor)
			assert.Equal(t, [4]string{cell, cell, cell, cell}, got, name)
		}
	})
}

func TestWhatTheHostCloses(t *testing.T) {
	eachCell(t, whatTheHostCloses, func(t *testing.T, state, kind, cell string) {
		for _, name := range []string{"anonymous", "bad-token", "unchecked", "guest", "ticket", "media", "pass", "sharer", "author"} {
			f := newFixture(t, kind)
			visitor, want := f.visitor(name), [4]string{cell, cell, cell, cell}
			if cell == "-" {
				if name == "sharer" && strings.Contains(state, "sharer-suspended") {
					want, _ = f.visit(model.Visitor{})
				} else {
					want, _ = f.visit(visitor)
				}
			}
			got, _ := f.in(state).visit(visitor)
			assert.Equal(t, want, got, name)
		}
	})
}

func TestListsAgreeWithWhatTheHostCloses(t *testing.T) {
	eachCell(t, whatTheHostCloses, func(t *testing.T, state, kind, cell string) {
		f := newFixture(t, kind).in(state)
		public, err := f.HasPublicLink(t.Context(), memo)
		require.NoError(t, err)
		assert.Equal(t, cell == "-" && f.share.Access == model.Public, public)

		for _, name := range []string{"sharer", "host"} {
			live, err := f.ListOwn(t.Context(), callerNamed(name), shares.OwnFilter{CreatedBy: "sharer", Limit: 10})
			require.NoError(t, err)
			assert.Equal(t, cell == "-", len(live.Shares) == 1, name)
			all, err := f.ListOwn(t.Context(), callerNamed(name), shares.OwnFilter{CreatedBy: "sharer", Limit: 10, IncludeInactive: true})
			require.NoError(t, err)
			require.Len(t, all.Shares, 1, name)
			assert.Equal(t, map[string]model.Blocker{"suspended": model.BySuspension, "blocked": model.ByPolicy}[cell], all.Shares[0].BlockedBy, name)
		}
		if cell != "-" && cell != "gone" {
			others, err := f.List(t.Context(), callerNamed("insider"), memo, shares.ListFilter{Page: 1, Limit: 10, IncludeInactive: true})
			require.NoError(t, err)
			assert.Empty(t, others.Shares)
		}
	})
}

func TestWhatTheSuspendedOpen(t *testing.T) {
	eachCell(t, whatTheSuspendedOpen, func(t *testing.T, kind, name, cell string) {
		newFixture(t, kind).assertCountsAsAnonymous("guest-suspended+author-suspended", name, cell)
		newFixture(t, kind).assertCountsAsAnonymous("guest-erased+author-suspended", name, cell)
	})
}

func (f *fixture) assertCountsAsAnonymous(state, name, cell string) {
	t, visitor := f.t, f.visitor(name)
	got, read := f.in(state).visit(visitor)
	anonymous, _ := f.visit(model.Visitor{})
	want := [4]string{cell, cell, cell, anonymous[3]}
	if cell == "plays" {
		want = [4]string{anonymous[0], "ok", "ok", anonymous[3]}
	}
	assert.Equal(t, want, got, state)
	if read != nil {
		assert.Nil(t, read.Share.ViewCount)
		withAccess, err := f.ReadWithChannelAccess(t.Context(), f.share.ID, visitor)
		require.NoError(t, err)
		assert.False(t, withAccess.CanReadOriginal)
	}
}

func TestASuspendedOrErasedReaderLearnsOfNobodyElsesShares(t *testing.T) {
	for _, kind := range []string{"public", "users", "channel", "forward"} {
		for _, state := range []string{"insider-suspended", "insider-erased"} {
			listing, err := newFixture(t, kind).in(state).List(t.Context(), callerNamed("insider"), memo, shares.ListFilter{Page: 1, Limit: 10})
			require.NoError(t, err)
			assert.Empty(t, listing.Shares, "%s, %s", kind, state)
		}
	}
}

// Release ab567d8 may still be making links, during a deploy or after a rollback.
func TestALinkWithNoSharerEpochOutlastsARevocationOnlyIfItWasMadeHereAfterwards(t *testing.T) {
	for _, c := range []struct {
		id    base.ShareID
		dated time.Duration
		want  string
	}{
		{base.NewLinkID(), -time.Hour, "revoked"},
		{base.NewLinkID(), time.Second - time.Millisecond, "revoked"},
		{base.NewLinkID(), time.Second, "ok"},
		{"65a1b2c3d4e5f60718293a4b", time.Minute, "revoked"},
		{"AN-IMPORT-OF-26-CHARACTERS", time.Minute, "revoked"},
	} {
		f := newFixture(t, "public").in("links-revoked")
		f.share.ID, f.share.SharerEpoch, f.share.CreatedAt = c.id, nil, base.TimeOf(f.now.Add(c.dated))
		f.records.Shares[c.id], f.now = f.share, f.now.Add(2*time.Minute)
		_, err := f.Read(t.Context(), c.id, model.Visitor{})
		assert.Equal(t, c.want, outcome(err), c)
	}
}

func TestWhatMayBeMade(t *testing.T) {
	eachCell(t, whatMayBeMade, func(t *testing.T, state, kind, cell string) {
		f := newFixture(t, "public").in(state)
		asked, late := shares.NewShare{Terms: model.Terms{SharedMessageID: memo, Type: model.Link, Access: model.Public}}, base.TimeOf(f.now.AddDate(0, 0, 2))
		switch kind {
		case "views":
			asked.MaxViews = model.Patch[int64]{Given: true, Value: new(int64(1))}
		case "password":
			asked.Password = model.Patch[string]{Given: true, Value: new(password)}
		case "late":
			asked.EndsAt = late
			fallthrough
		case "users":
			asked.Access, asked.Audience = model.Specified, only(model.Users, "guest")
		case "forward":
			asked.Terms = model.Terms{SharedMessageID: memo, Type: model.Forward, Access: model.ByCarrier, CarrierID: carrier, EndsAt: late}
		}
		_, err := f.Create(t.Context(), callerNamed("sharer"), asked, shares.CreateOptions{})
		assert.Equal(t, cell, outcome(err), "create")

		if change := (model.AccessChange{Access: asked.Access, Audience: asked.Audience, LockChange: asked.LockChange}); kind != "forward" {
			change.EndsAt = model.Patch[base.Time]{Given: true, Value: new(cmp.Or(asked.EndsAt, f.share.EndsAt+1))}
			_, err = f.UpdateAccess(t.Context(), callerNamed("sharer"), f.share.ID, change)
			assert.Equal(t, cell, outcome(err), "update")
		}
	})
}

func TestWhoNamesAUser(t *testing.T) {
	eachCell(t, whoNamesAUser, func(t *testing.T, action, user, cell string) {
		f := newFixture(t, "users")
		var err error
		switch action {
		case "revoke":
			err = f.Revoke(t.Context(), callerNamed(user), shares.RevokeRequest{CreatedBy: new(base.UserID("sharer"))})
		case "list":
			_, err = f.ListOwn(t.Context(), callerNamed(user), shares.OwnFilter{CreatedBy: "sharer", Limit: 10})
		default:
			err = f.Revoke(t.Context(), callerNamed(user), shares.RevokeRequest{ShareID: &f.share.ID, Actor: new(base.UserID(user))})
		}
		assert.Equal(t, cell, outcome(err))
	})
}

func TestWhoSeesViews(t *testing.T) {
	eachCell(t, whoSeesViews, func(t *testing.T, state, user, cell string) {
		for _, kind := range managedKinds {
			f := newFixture(t, kind).in(state)
			_, err := f.ListViews(t.Context(), callerNamed(user), f.share.ID, shares.ViewFilter{Limit: 10})
			assert.Equal(t, cell, outcome(err), kind)
		}
	})
}

func TestWhoReports(t *testing.T) {
	eachCell(t, whoReports, func(t *testing.T, row, name, cell string) {
		kind, state, _ := strings.Cut(row, "/")
		f := newFixture(t, kind)
		ticket := f.visitor(name).Ticket
		err := f.in(cmp.Or(state, "live")).ReportProgress(t.Context(), f.share.ID, ticket, shares.Progress{Heard: new(content.Millis(1))})
		if cell == "written" {
			assert.ErrorIs(t, err, errWrite)
		} else {
			assert.Equal(t, cell, outcome(err))
			assert.NotErrorIs(t, err, errWrite)
		}
	})
}

func TestWhoLists(t *testing.T) {
	eachCell(t, whoLists, func(t *testing.T, kind, user, cell string) {
		for _, state := range []string{"live", "revoked", "all-revoked", "expired"} {
			for _, inactive := range []bool{false, true} {
				listing, err := newFixture(t, kind).in(state).List(t.Context(), callerNamed(user), memo, shares.ListFilter{Page: 1, Limit: 10, IncludeInactive: inactive})
				got, want := outcome(err), cell
				switch {
				case err != nil:
				case len(listing.Shares) == 0:
					got = "hidden"
				case listing.Shares[0].ViewCount == nil:
					got = "shown"
				default:
					got = "owner"
				}
				if state != "live" && (cell == "shown" || cell == "owner" && !inactive) {
					want = "hidden"
				}
				assert.Equal(t, want, got, "%s, with the inactive ones: %t", state, inactive)
				assert.Len(t, listing.Shares, listing.Total)
			}
		}
	})
}

func TestWhoUpdates(t *testing.T) {
	eachCell(t, whoUpdates, func(t *testing.T, state, user, cell string) {
		for _, kind := range managedKinds {
			f, want := newFixture(t, kind).in(state), cell
			if kind == "forward" && user == "sharer" {
				want = "invalid"
			}
			_, err := f.UpdateAccess(t.Context(), callerNamed(user), f.share.ID, model.AccessChange{Access: model.Specified, Audience: only(model.Users, "outsider")})
			assert.Equal(t, want, outcome(err), kind)
		}
	})
}

func TestWhoRevokesOne(t *testing.T) {
	eachCell(t, whoRevokesOne, func(t *testing.T, state, user, cell string) {
		for _, kind := range managedKinds {
			f := newFixture(t, kind).in(state)
			assert.Equal(t, cell, outcome(f.Revoke(t.Context(), callerNamed(user), shares.RevokeRequest{ShareID: &f.share.ID})), kind)
		}
	})
}

func TestWhoRevokesAll(t *testing.T) {
	eachCell(t, whoRevokesAll, func(t *testing.T, state, user, cell string) {
		f := newFixture(t, "users").in(state)
		assert.Equal(t, cell, outcome(f.Revoke(t.Context(), callerNamed(user), shares.RevokeRequest{SharedMessageID: new(memo)})))
	})
}

func TestWhoCreates(t *testing.T) {
	eachCell(t, whoCreates, func(t *testing.T, state, user, cell string) {
		f := newFixture(t, "forward").in(state)
		f.records.Messages["own"] = &model.Message{ID: "own", Author: base.UserID(user)}
		for _, terms := range []model.Terms{
			{SharedMessageID: memo, Type: model.Link, Access: model.Public},
			{SharedMessageID: memo, Type: model.Forward, Access: model.ByCarrier, CarrierID: "own"},
		} {
			_, err := f.Create(t.Context(), callerNamed(user), shares.NewShare{Terms: terms}, shares.CreateOptions{})
			assert.Equal(t, cell, outcome(err), terms.Type)
		}
	})
}

func TestAnAudienceMatchesOnlyItsOwnKindOfID(t *testing.T) {
	for _, audience := range []model.Audience{
		only(model.Users, "guests", "partner", "partners", "Guest"),
		only(model.Channels, "guest", "partner", "partners", "Guests"),
		only(model.Workspaces, "guest", "guests", "partners", "Partner"),
		only(model.WorkspaceGroups, "guest", "guests", "partner", "Partners"),
		only("a later release's kind", "guest", "guests", "partner", "partners"),
	} {
		f := newFixture(t, "users")
		f.share.Audience = audience
		_, err := f.Read(t.Context(), f.share.ID, model.Visitor{User: "guest"})
		assert.Equal(t, "denied", outcome(err), audience)
	}
}

func TestAnUnknownKindOfAccessOpensToNobody(t *testing.T) {
	f := newFixture(t, "public")
	f.share.Access = "a later release's"
	for _, name := range []string{"anonymous", "guest", "sharer", "author"} {
		got, _ := f.visit(f.visitor(name))
		assert.Equal(t, [4]string{"denied", "denied", "denied", "denied"}, got, name)
	}
}

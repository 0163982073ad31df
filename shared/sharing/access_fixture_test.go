package sharing

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const (
	memo, carrier MessageID = "memo", "carrier"

	password  = "open sesame 42"
	shareLife = time.Hour
)

// fixture is a service over one message, the memo, and one share of it, which the sharer made for
// the guest and the insider.
//
//	author     wrote the memo, and is in no channel
//	sharer     is in its channel, "team"
//	teammate   is in its channel too
//	colleague  is only in its workspace, "acme"
//	guest      is in the channel "guests" and the workspace "partner", and cannot read the memo
//	insider    is both a teammate and a guest
//	outsider   is in nothing
type fixture struct {
	*Service
	t       *testing.T
	now     time.Time
	share   *Share
	records Records
	members map[UserID][]Place
}

func only(kind AudienceType, ids ...AudienceID) Audience { return Audience{{kind, ids}} }

// newFixture takes the name of a kind of share, or several joined by +.
func newFixture(t *testing.T, kind string) *fixture {
	team, guests, partner := Place{ChannelPlace, "team"}, Place{ChannelPlace, "guests"}, Place{WorkspacePlace, "partner"}
	f := &fixture{t: t, now: time.Date(2030, time.January, 1, 0, 0, 0, 0, time.UTC), records: NewRecords(), members: map[UserID][]Place{
		"sharer": {team}, "teammate": {team}, "colleague": {{WorkspacePlace, "acme"}},
		"guest": {guests, partner}, "insider": {team, guests, partner},
	}}
	f.Service = NewService(func() time.Time { return f.now })
	f.Store, f.Controls, f.Media, f.PasswordRounds, f.Lease = stubStore{fixture: f}, stubStore{}, stubMedia{}, 1, 0
	f.Views = stubViews{}
	f.records.Messages[memo] = &Message{ID: memo, Author: "author", Channels: []ChannelID{"team"}, Status: Active, EverShared: true, SharedInEpoch: true}
	f.records.Messages[carrier] = &Message{ID: carrier, Author: "sharer", Channels: []ChannelID{"guests"}, Status: Active}
	f.records.Groups["partners"] = &Group{Workspaces: []WorkspaceID{"empty", "partner"}}

	terms, lock := Terms{Type: Link, Access: Public, EndsAt: TimeOf(f.now.Add(shareLife))}, LockChange{}
	audiences := map[string]Audience{
		"users": only(Users, "guest", "insider"), "channel": only(Channels, "empty", "guests"),
		"workspace": only(Workspaces, "empty", "partner"), "group": only(WorkspaceGroups, "unknown", "partners"),
	}
	for part := range strings.SplitSeq(kind, "+") {
		switch part {
		case "public":
		case "forward":
			terms.Type, terms.Access, terms.CarrierID = Forward, ByCarrier, carrier
		case "password":
			lock.Password.Value = new(password)
		case "views":
			lock.MaxViews.Value = new(int64(100))
		default:
			require.Contains(t, audiences, part, "no such kind of share")
			terms.Access, terms.Audience = Specified, audiences[part]
		}
	}
	f.share = newShare(newLinkID(), terms, f.records.Messages[memo], f.records.Messages[terms.CarrierID], "sharer", TimeOf(f.now))
	var err error
	f.share.Lock, _, err = lock.apply(f.share.Lock, f.hasher(lock))
	require.NoError(t, err)
	f.share.noteEpochOf(nil)
	f.records.Shares[f.share.ID] = f.share
	return f
}

// in takes the name of a state, or several joined by +.
func (f *fixture) in(state string) *fixture {
	message := f.records.Messages[memo]
	for part := range strings.SplitSeq(state, "+") {
		switch part {
		case "live":
		case "revoked":
			f.share.RevokedAt, f.share.RevokedBy = TimeOf(f.now), "sharer"
		case "all-revoked":
			message.Epoch, message.SharedInEpoch = message.Epoch+1, false
		case "expired":
			f.now = f.now.Add(shareLife)
		case "deleted":
			message.Erased = true
		case "marked-deleted":
			message.Status = Deleted
		case "account-deleted", "account_deleted":
			message.Status = Status(part)
		case "carrier-deleted":
			f.records.Messages[carrier].Erased = true
		case "sharer-left":
			delete(f.members, "sharer")
		case "links-revoked":
			f.records.Users["sharer"] = User{}.withEpochEnded("admin", TimeOf(f.now))
		case "sharer-suspended", "author-suspended", "guest-suspended", "insider-suspended":
			f.records.Users[UserID(strings.TrimSuffix(part, "-suspended"))] = &User{Suspended: true}
		case "password-policy":
			f.setPolicy("acme", Policy{PublicLinks: PublicWithPassword})
		case "off-policy":
			f.setPolicy("acme", Policy{PublicLinks: PublicOff})
		case "unknown-policy":
			f.setPolicy("acme", Policy{PublicLinks: "a later release's"})
		case "days-policy":
			f.setPolicy("acme", Policy{MaxLinkDays: 1})
		case "others-policy":
			f.setPolicy("partner", Policy{PublicLinks: PublicOff, MaxLinkDays: 1})
		default:
			f.t.Fatalf("no state is called %q", part)
		}
	}
	return f
}

func (f *fixture) setPolicy(workspace WorkspaceID, policy Policy) {
	f.records.Policies[commonSet] = &PolicySet{Policies: map[WorkspaceID]Policy{workspace: policy}}
}

// callerNamed takes a user's name, or "host".
func callerNamed(name string) Caller { return Caller{User: UserID(name), Host: name == "host"} }

// visitor takes a user's name, or one of these. Tickets need the share to be live.
//
//	bad-token  sends credentials that are refused, and unchecked some that could not be checked
//	ticket     sends only the guest's ticket, media only the ticket on the guest's media URLs,
//	           pass only the author's ticket, and stray only a ticket for another share
func (f *fixture) visitor(name string) Visitor {
	switch name {
	case "anonymous":
		return Visitor{}
	case "bad-token":
		return Visitor{CredentialsErr: Unauthorized("The token has expired.")}
	case "unchecked":
		return Visitor{CredentialsErr: Unavailable(errors.New("the issuer is down"))}
	case "ticket", "pass":
		holder := map[string]UserID{"ticket": "guest", "pass": "author"}[name]
		pass, err := f.Open(f.t.Context(), f.share.ID, Visitor{User: holder}, password, "")
		require.NoError(f.t, err)
		return Visitor{Ticket: pass.Ticket}
	case "media":
		read, err := f.Read(f.t.Context(), f.share.ID, f.visitor("ticket"))
		require.NoError(f.t, err)
		return Visitor{Ticket: read.MediaTicket}
	case "stray":
		return newFixture(f.t, "users").visitor("ticket")
	}
	return Visitor{User: UserID(name)}
}

var errWrite = errors.New("the use case got as far as a write")

// stubStore reads the fixture and stores nothing. A call that it does not expect panics.
type stubStore struct {
	Store
	ControlStore
	*fixture
}

func (s stubStore) Read(_ context.Context, keys Keys) (Records, error) {
	found := NewRecords()
	enter(found.Shares, s.records.Shares, keys.Shares)
	enter(found.Messages, s.records.Messages, keys.Messages)
	enter(found.Groups, s.records.Groups, keys.Groups)
	enter(found.Users, s.records.Users, keys.Users)
	enter(found.Policies, s.records.Policies, keys.Policies)
	return found, nil
}

func (s stubStore) MemberOf(_ context.Context, user UserID, places []Place) (map[Place]bool, error) {
	member := map[Place]bool{}
	for _, place := range places {
		member[place] = slices.Contains(s.members[user], place)
	}
	return member, nil
}

func (s stubStore) Roster(context.Context, MessageID, Span) (Page[RosterEntry], error) {
	return Page[RosterEntry]{Items: []RosterEntry{{ShareID: s.share.ID, CreatedAt: s.share.CreatedAt, Epoch: s.share.Epoch}}}, nil
}

func (s stubStore) CreatedBy(context.Context, UserID, Span) (Page[ShareID], error) {
	return Page[ShareID]{Items: []ShareID{s.share.ID}}, nil
}

func (stubStore) Content(context.Context, *Message) (*Content, error) {
	return &Content{
		Workspaces:  []WorkspaceID{"acme"},
		AudioModels: []AudioModel{{ID: "audio", Key: "audio"}},
		Attachments: []Attachment{{ID: "file", Type: FileAttachment, Key: "file", Status: Uploaded}},
	}, nil
}

func (stubStore) WrongGuesses(context.Context, ShareID, Address) (Guesses, error) {
	return Guesses{}, nil
}

func (stubStore) MarkShared(context.Context, MessageID) (*Message, error)        { return nil, errWrite }
func (stubStore) AddShare(context.Context, *Share) error                         { return errWrite }
func (stubStore) SaveAccess(context.Context, *Share, bool) (*Share, error)       { return nil, errWrite }
func (stubStore) Revoke(context.Context, ShareID, PendingEvent) (*Share, error)  { return nil, errWrite }
func (stubStore) EndEpoch(context.Context, *Message, Time) (*Message, error)     { return nil, errWrite }
func (stubStore) NoteRevokeAll(context.Context, MessageID, Time) error           { return errWrite }
func (stubStore) NoteRevokeAllBy(context.Context, MessageID, Time, UserID) error { return errWrite }
func (stubStore) EndUserEpoch(context.Context, *User) error                      { return errWrite }

type stubViews struct{ ViewStore }

func (stubViews) AddView(_ context.Context, share *Share, view ViewRecord, _ *PendingEvent) (CountedView, error) {
	return CountedView{Key: view.Key(), Share: share}, nil
}

func (stubViews) Views(context.Context, ShareID, Time, Span) (Page[ViewRecord], error) {
	return Page[ViewRecord]{}, nil
}

func (stubViews) RaiseHeard(context.Context, ShareID, ViewKey, int64) error { return errWrite }

type stubMedia struct{ Media }

func (stubMedia) SignDownload(_ context.Context, download Download, _, _ Time) (string, error) {
	return string(download.Key), nil
}

package sharing_test

import (
	"context"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	. "sharelinks/shared/internal/next"
)

// worldNew is a store that holds one combination of facts, and logs the calls that it gets.
type worldNew struct {
	Store
	ControlStore
	ViewStore
	c       choices
	records Records
	share   *Share
	calls   []string
	mutex   sync.Mutex
}

func newWorldNew(c choices) (*worldNew, *Service) {
	now := TimeOf(moment)
	w := &worldNew{c: c, records: NewRecords()}
	message := func(id MessageID, state string, author UserID, channel ChannelID) {
		if state != "unknown" {
			m := &Message{ID: id, Author: author, Channels: []ChannelID{channel}, Status: Active, Erased: state == "erased", EverShared: true, SharedInEpoch: true}
			if state == "marked" {
				m.Status = Deleted
			}
			w.records.Messages[id] = m
		}
	}
	message("memo", c["message"], "author", "team")
	message("carrier", c["carrier"], UserID(map[bool]string{false: "sharer", true: "other"}[c["carrier"] == "others"]), "guests")
	w.records.Groups["partners"] = &Group{Workspaces: []WorkspaceID{"empty", "partner"}}
	share := &Share{ID: shareID, SharedMessageID: "memo", Author: "author", CreatedBy: "sharer", Type: Link, Access: Specified, SharerEpoch: new(Epoch), ViewCount: 1}
	switch c["kind"] {
	case "public":
		share.Access = Public
	case "users":
		share.Audience = Audience{{Type: Users, IDs: []AudienceID{"guest"}}}
	case "channel":
		share.Audience = Audience{{Type: Channels, IDs: []AudienceID{"guests"}}}
	case "group":
		share.Audience = Audience{{Type: WorkspaceGroups, IDs: []AudienceID{"partners", "none"}}}
	case "forward":
		share.Type, share.Access, share.CarrierID, share.SharerEpoch = Forward, ByCarrier, "carrier", nil
	default:
		share.Access = "later"
	}
	share.Lock.TicketKey = make([]byte, 32)
	if strings.Contains(c["lock"], "password") {
		sum, _ := pbkdf2.Key(sha256.New, "right password\x01", []byte("salt"), 1, 32)
		share.Lock.HasPassword, share.Lock.Password = true, PasswordHash{Rounds: 1, Salt: []byte("salt"), Sum: sum, Trimmed: true}
	}
	if strings.Contains(c["lock"], "views") {
		share.Lock.MaxViews, share.Lock.ViewsLeft = 2, map[bool]int64{false: 1}[strings.Contains(c["lock"], "used")]
	}
	for _, user := range strings.Fields(c["suspended"]) {
		w.records.Users[UserID(user)] = &User{Suspended: true}
	}
	switch m := w.records.Messages["memo"]; c["revoked"] {
	case "itself":
		share.RevokedAt = now
	case "message":
		if m != nil {
			m.Epoch, m.RevokedAllAt = 1, now
		}
	case "sharer":
		w.records.Users["sharer"] = &User{Suspended: w.records.Users["sharer"] != nil, Epoch: 1, Revocations: []Revocation{{At: now}}}
	}
	share.EndsAt = map[string]Time{"past": now, "soon": now + 5000, "late": now + 1e9}[c["ends"]]
	if policy := c["policy"]; policy != "" {
		w.records.Policies[""] = &PolicySet{Policies: map[WorkspaceID]Policy{"acme": {PublicLinks: PublicLinks(strings.TrimSuffix(policy, "days")), MaxLinkDays: int64(strings.Count(policy, "days"))}}}
	}
	if w.share = share; c["missing"] == "" {
		w.records.Shares[shareID] = share
	}
	s := NewService(func() time.Time { return moment })
	s.Store, s.Controls, s.Views, s.Media, s.PasswordRounds, s.Lease = w, w, w, w, 1, 0
	return w, s
}

func (w *worldNew) log(format string, args ...any) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.calls = append(w.calls, fmt.Sprintf(format, args...))
}

func (w *worldNew) Read(_ context.Context, k Keys) (Records, error) {
	w.log("read %d %v %v %v %q", len(k.Shares), sorted(k.Messages), sorted(k.Groups), sorted(k.Users), sorted(k.Policies))
	w.mutex.Lock()
	defer w.mutex.Unlock()
	found := NewRecords()
	pick(found.Shares, w.records.Shares, k.Shares)
	pick(found.Messages, w.records.Messages, k.Messages)
	pick(found.Groups, w.records.Groups, k.Groups)
	pick(found.Users, w.records.Users, k.Users)
	pick(found.Policies, w.records.Policies, k.Policies)
	return found, nil
}

func (w *worldNew) MemberOf(_ context.Context, user UserID, places []Place) (map[Place]bool, error) {
	var ids []PlaceID
	member := map[Place]bool{}
	for _, place := range places {
		if ids = append(ids, place.ID); slices.Contains(members[string(user)], string(place.ID)) && (user != "sharer" || w.c["left"] == "") {
			member[place] = true
		}
	}
	w.log("members %s %v", user, sorted(ids))
	return member, nil
}

func (w *worldNew) Content(context.Context, *Message) (*Content, error) {
	return &Content{Workspaces: []WorkspaceID{"acme"}, AudioModels: []AudioModel{{ID: "audio", Key: "audio"}}}, nil
}

func (w *worldNew) Roster(context.Context, MessageID, Span) (Page[RosterEntry], error) {
	return Page[RosterEntry]{Items: []RosterEntry{{ShareID: shareID}}}, nil
}

func (w *worldNew) CreatedBy(context.Context, UserID, Span) (Page[ShareID], error) {
	return Page[ShareID]{Items: []ShareID{shareID}}, nil
}

func (w *worldNew) WrongGuesses(context.Context, ShareID, Address) (Guesses, error) {
	w.log("guesses")
	if w.c["password"] == "blocked" {
		return Guesses{Recent: slices.Repeat([]Guess{{At: TimeOf(moment)}}, 10)}, nil
	}
	return Guesses{}, nil
}

func (w *worldNew) SaveWrongGuesses(context.Context, ShareID, Address, Guesses, Time) error {
	w.log("guessed")
	return nil
}

func (w *worldNew) AddView(_ context.Context, _ *Share, view ViewRecord, _ *PendingEvent) (CountedView, error) {
	w.log("view %s", view.Viewer)
	return CountedView{Key: ViewKey{At: view.At, Holder: string(view.Viewer)}}, nil
}

func (w *worldNew) LaterViews(_ context.Context, ids []ShareID) (map[ShareID]int64, error) {
	w.log("later")
	return map[ShareID]int64{ids[0]: 5}, nil
}

func (w *worldNew) Views(context.Context, ShareID, Time, Span) (Page[ViewRecord], error) {
	return Page[ViewRecord]{}, nil
}

func (w *worldNew) RaiseHeard(_ context.Context, _ ShareID, key ViewKey, ms int64) error {
	w.log("heard %v %d", key, ms)
	return nil
}

func (w *worldNew) SignDownload(context.Context, Download, Time, Time) (string, error) {
	return "url", nil
}
func (w *worldNew) SignUpload(context.Context, string, Time, Time) (Upload, error) {
	return Upload{}, nil
}

func (w *worldNew) wrote(what string, share *Share) error {
	w.log("%s %s %v %d %t %d", what, share.Access, share.Audience, share.EndsAt, share.Lock.HasPassword, share.Lock.MaxViews)
	return nil
}

func (w *worldNew) MarkShared(_ context.Context, id MessageID) (*Message, error) {
	return w.records.Messages[id], nil
}
func (w *worldNew) AddShare(_ context.Context, share *Share) error {
	return errors.Join(w.wrote("add", share), errors.New("written"))
}
func (w *worldNew) SaveAccess(_ context.Context, next *Share, _ bool) (*Share, error) {
	return next, w.wrote("save", next)
}
func (w *worldNew) KeepAccess(_ context.Context, next *Share) (*Share, error) {
	return next, w.wrote("keep", next)
}
func (w *worldNew) Revoke(_ context.Context, _ ShareID, event PendingEvent) (*Share, error) {
	w.log("revoke %v", event)
	return w.share, nil
}
func (w *worldNew) EndEpoch(_ context.Context, m *Message, _ Time) (*Message, error) {
	w.log("end %s", m.RevokedAllBy)
	return m, nil
}
func (w *worldNew) EndUserEpoch(context.Context, *User) error { return errors.New("written") }

func (w *worldNew) SaveMessage(_ context.Context, previous *Message, next MessageRecord) error {
	w.log("store %s %s", next.ID, next.Status)
	w.mutex.Lock()
	defer w.mutex.Unlock()
	m := Message{ID: next.ID, EverShared: true}
	if previous != nil {
		m = *previous
	}
	m.Author, m.Channels, m.Status, m.Stored.Fetched = next.Author, next.Channels, next.Status, true
	w.records.Messages[next.ID] = &m
	return nil
}

type deletionNew struct {
	error
	id MessageID
}

func (d deletionNew) Unwrap() error         { return d.error }
func (d deletionNew) Answer() MessageRecord { return MessageRecord{ID: d.id, Status: Deleted} }

func (w *worldNew) hostSays(id MessageID) error {
	return map[string]error{"no": Forbidden("No."), "gone": MessageNotFound(), "down": Unavailable(errors.New("down")), "deleted": deletionNew{MessageNotFound(), id}}[w.c["host"]]
}

func (w *worldNew) Confirm(_ context.Context, id MessageID) error {
	w.log("confirm")
	return w.hostSays(id)
}

func (w *worldNew) Fetch(_ context.Context, id MessageID) (MessageRecord, error) {
	w.log("fetch %s", id)
	if w.c["host"] == "deleted" {
		return MessageRecord{ID: id, Status: Deleted}, nil
	}
	author := UserID("author")
	if id == "carrier" {
		author = UserID(map[bool]string{false: "sharer", true: "other"}[w.c["carrier"] == "others"])
	}
	return MessageRecord{ID: id, Author: author, Channels: []ChannelID{"team"}, Status: Active, Content: Content{Workspaces: []WorkspaceID{"acme"}}}, w.hostSays(id)
}

func ticketNew(choice string) Ticket {
	purpose, holder, given := strings.Cut(choice, ":")
	if !given {
		return Ticket(choice)
	}
	payload := append(binary.BigEndian.AppendUint64([]byte(purpose), uint64(TimeOf(moment)+1000)), holder...)
	mac := hmac.New(sha256.New, make([]byte, 32))
	mac.Write(append([]byte(shareID+"/"), payload...))
	return Ticket(base64.RawURLEncoding.EncodeToString(append(mac.Sum(nil), payload...)))
}

// runNew returns all that the caller gets, and the calls that the store and the host got.
func runNew(c choices) (string, []string) {
	w, s := newWorldNew(c)
	ctx := context.Background()
	visitor, caller := Visitor{User: UserID(c["who"]), Ticket: ticketNew(c["ticket"])}, Caller{User: UserID(c["who"]), Host: c["who"] == "host"}
	if err := map[string]error{"rejected": Unauthorized("No."), "unchecked": Unavailable(errors.New("down"))}[c["who"]]; err != nil {
		visitor.User, visitor.CredentialsErr = "", err
	}
	if c["host"] != "" {
		caller.Source = w
	}
	change := AccessChange{Access: Public}
	if c["to"] != "public" {
		change.Access, change.Audience = Specified, Audience{{Type: Users, IDs: []AudienceID{AudienceID(c["to"])}}}
	}
	change.EndsAt = map[string]Patch[Time]{"never": {Given: true}, "soon": {Given: true, Value: new(TimeOf(moment) + 1000)}, "late": {Given: true, Value: new(TimeOf(moment) + 2e9)}}[c["until"]]
	change.LockChange = map[string]LockChange{"password": {Password: Patch[string]{Given: true, Value: new("a new password")}}, "clear": {Password: Patch[string]{Given: true}, MaxViews: Patch[int64]{Given: true}}}[c["relock"]]
	var result any
	var err error
	switch c["action"] {
	case "read":
		result, err = s.Read(ctx, shareID, visitor)
	case "v3":
		result, err = s.ReadWithChannelAccess(ctx, shareID, visitor)
	case "play":
		result, err = s.AudioURL(ctx, shareID, visitor, "audio", false)
	case "report":
		err = s.ReportProgress(ctx, shareID, visitor.Ticket, Progress{Heard: new(Millis(1))})
	case "open", "open:right password", "open:wrong password", "open:blocked":
		_, c["password"], _ = strings.Cut(c["action"], ":")
		result, err = s.Open(ctx, shareID, visitor, c["password"], "")
	case "update":
		result, err = s.UpdateAccessAs(ctx, caller, shareID, change)
	case "link":
		terms := Terms{SharedMessageID: "memo", Type: Link, Access: change.Access, Audience: change.Audience}
		if change.EndsAt.Value != nil {
			terms.EndsAt = *change.EndsAt.Value
		}
		_, err = s.CreateAs(ctx, caller, NewShare{Terms: terms, LockChange: change.LockChange})
	case "forward", "forward again":
		if c["action"] == "forward again" {
			sum := sha256.Sum256([]byte("memo/carrier"))
			w.records.Shares[ShareID(fmt.Sprintf("f%x", sum[:16]))] = w.share
		}
		_, err = s.CreateAs(ctx, caller, NewShare{Terms: Terms{SharedMessageID: "memo", Type: Forward, Access: ByCarrier, CarrierID: "carrier"}})
	case "list", "list all":
		result, err = s.ListAs(ctx, caller, "memo", ListFilter{Page: 1, Limit: 5, IncludeInactive: c["action"] != "list"})
	case "own", "own all":
		result, err = s.ListOwnAs(ctx, caller, OwnFilter{CreatedBy: "sharer", Limit: 5, IncludeInactive: c["action"] != "own"})
	case "summaries":
		result, err = s.Summaries(ctx, caller.User, SummaryQuery{MessageIDs: []MessageID{"memo"}})
	case "views":
		result, err = s.ListViews(ctx, caller, shareID, ViewFilter{Limit: 5})
	case "revoke":
		err = s.RevokeAs(ctx, caller, RevokeRequest{ShareID: new(ShareID(shareID))})
	case "revoke all":
		err = s.RevokeAs(ctx, caller, RevokeRequest{SharedMessageID: new(MessageID("memo"))})
	case "revoke links":
		err = s.RevokeAs(ctx, caller, RevokeRequest{CreatedBy: new(UserID("sharer"))})
	}
	if err != nil {
		refusal := ErrorOf(err)
		return fmt.Sprint(refusal.Code, " ", refusal.Message, " ", refusal.Lock, " ", refusal.RetryAfter), w.calls
	}
	text, _ := json.Marshal(result)
	return "ok " + string(text), w.calls
}

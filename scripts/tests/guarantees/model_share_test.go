package guarantees

import (
	"slices"
	"time"
)

// The model says what the API promises, in as few lines as it can. It is the second opinion, so it
// uses nothing of the service's, not even the names of its error codes.

const (
	granted answer = "granted"

	invalid        answer = "VALIDATION_FAILED"
	pairTaken      answer = "MESSAGE_ALREADY_BEEN_SHARED"
	unauthorized   answer = "UNAUTHORIZED"
	forbidden      answer = "FORBIDDEN"
	denied         answer = "SHARE_LINK_ACCESS_DENIED"
	linkRevoked    answer = "SHARED_MESSAGE_ACCESS_REVOKED"
	linkExpired    answer = "SHARED_MESSAGE_EXPIRED"
	forwardRevoked answer = "FORWARDED_MESSAGE_ACCESS_REVOKED"
	forwardExpired answer = "FORWARDED_MESSAGE_EXPIRED"
	linkSuspended  answer = "SHARE_LINK_SUSPENDED"
	linkBlocked    answer = "BLOCKED_BY_POLICY"
	isLocked       answer = "SHARE_LINK_LOCKED"
	wrongPassword  answer = "WRONG_PASSWORD"
	usedUp         answer = "VIEW_LIMIT_REACHED"
	noSuchShare    answer = "SHARE_LINK_NOT_FOUND"
	noSuchMessage  answer = "MESSAGE_NOT_FOUND"
)

// answers are those that would be right. Where several refusals apply and the API gives them no order,
// any will do.
type answers []answer

// refusals is granted unless a reason holds.
func refusals(reasons map[answer]bool) (right answers) {
	for refusal, holds := range reasons {
		if holds {
			right = append(right, refusal)
		}
	}
	if right == nil {
		return answers{granted}
	}
	slices.Sort(right)
	return right
}

func (a answers) allow(got answer) bool { return slices.Contains(a, got) }

// party is one entry of an audience.
type party struct{ kind, id string }

// audience is empty on a public link. It is an array so that shares compare with ==.
type audience [6]party

func (a audience) public() bool { return a == audience{} }

func (a audience) has(p party) bool { return slices.Contains(a[:], p) }

// parties leaves out the places that are empty.
func (a audience) parties() []party {
	return slices.DeleteFunc(a[:], func(p party) bool { return p.kind == "" })
}

// share is one link or forward.
type share struct {
	forward        bool
	sharer, author string
	audience       audience
	ends           time.Time
	revoked        bool

	password                   string
	maxViews, viewsLeft, views int
	tickets                    uint64 // a bit for each that its lock has not ended
}

// visit is a caller's try at a share, with what the directory says at that moment.
type visit struct {
	user     string
	now      time.Time
	orphaned bool // the sharer is erased
	gone     bool // the message or the carrier is deleted
	included bool // the caller is in the audience, or can read the carrier
	ticket   bool // the caller comes with a good ticket
	repeats  bool // the caller comes with the key of a view that they had under this lock

	sharerSuspended bool
	limits
}

// limits are what the shared message and the strictest of its workspaces' policies allow.
type limits struct {
	publicLinks, forwards, shareableBy string
	// sameWorkspace says that the carrier has a workspace, and none that the message lacks.
	sameWorkspace bool
}

// The values of each limit, from the loosest.
var (
	publicLinksValues = []string{"allowed", "password", "off"}
	forwardsValues    = []string{"allowed", "same_workspace", "off"}
	shareableByValues = []string{"readers", "author", "nobody"}
)

func stricter(values []string, a, b string) string {
	if slices.Index(values, b) > slices.Index(values, a) {
		return b
	}
	return a
}

func (s share) ownedBy(user string) bool     { return user == s.sharer || user == s.author }
func (s share) managedBy(caller string) bool { return caller == host || s.ownedBy(caller) }
func (s share) locked() bool                 { return s.password != "" || s.maxViews > 0 }
func (s share) usedUp() bool                 { return s.maxViews > 0 && s.viewsLeft == 0 }

// ended gives the refusal that binds everybody, or granted for a live share.
func (s share) ended(v visit) answer {
	revoked, expired := linkRevoked, linkExpired
	if s.forward {
		revoked, expired = forwardRevoked, forwardExpired
	}
	switch {
	case v.orphaned:
		return noSuchShare
	case v.gone:
		return noSuchMessage
	case s.revoked:
		return revoked
	case !s.ends.IsZero() && !v.now.Before(s.ends):
		return expired
	case !s.forward && v.sharerSuspended:
		return linkSuspended
	case s.defies(v.limits):
		return linkBlocked
	}
	return granted
}

func (s share) defies(l limits) bool {
	switch {
	case l.shareableBy == "nobody", l.shareableBy == "author" && s.sharer != s.author:
		return true
	case s.forward:
		return l.forwards == "off" || l.forwards == "same_workspace" && !l.sameWorkspace
	}
	return s.audience.public() && (l.publicLinks == "off" || l.publicLinks == "password" && s.password == "")
}

func (s share) accessType() string {
	switch {
	case s.forward:
		return "forward"
	case s.audience.public():
		return "public"
	}
	return "specified"
}

func (s share) excludes(v visit) bool {
	if s.forward {
		return !v.included && v.user != s.author
	}
	return !s.audience.public() && !v.included && !s.ownedBy(v.user)
}

// read is any GET of the share or of its media.
func (s share) read(v visit) answers {
	if end := s.ended(v); end != granted {
		return answers{end}
	}
	return refusals(map[answer]bool{denied: s.excludes(v), isLocked: s.locked() && !v.ticket && !s.ownedBy(v.user)})
}

// open is POST /open. Somebody who is excluded learns nothing of the password.
func (s share) open(v visit, password string) answers {
	switch end := s.ended(v); {
	case end != granted:
		return answers{end}
	case s.excludes(v):
		return answers{denied}
	case s.ownedBy(v.user):
		return answers{granted}
	}
	return refusals(map[answer]bool{
		wrongPassword: s.password != "" && password != s.password,
		usedUp:        s.usedUp() && !v.repeats,
	})
}

// opened notes an open that was granted.
func (s *share) opened(user string, ticket int) {
	s.tickets |= 1 << ticket
	if !s.ownedBy(user) {
		s.views, s.viewsLeft = s.views+1, max(0, s.viewsLeft-1)
	}
}

// maxTickets is how many of a share's tickets the model can follow.
const maxTickets = 64

func (s share) honours(ticket int) bool { return s.tickets&(1<<ticket) != 0 }

// listed says whether a reader of the message, or the host, sees the share in its list.
func (s share) listed(caller string, v visit, inactive bool) bool {
	if s.managedBy(caller) {
		return inactive && !v.orphaned || s.ended(v) == granted
	}
	return v.user == caller && s.read(v).allow(granted) // a suspended caller visits as somebody else
}

// patch is a field that may be left out. The zero value, when given, is null.
type patch[T comparable] struct {
	given bool
	value T
}

func setTo[T comparable](value T) patch[T] { return patch[T]{true, value} }

// apply reports whether it set the field, or cleared one that was set.
func (p patch[T]) apply(field *T) bool {
	var unset T
	changes := p.given && (p.value != unset || *field != unset)
	if changes {
		*field = p.value
	}
	return changes
}

func (p patch[T]) addTo(body JSON, name string) {
	var unset T
	if p.given {
		if body[name] = p.value; p.value == unset {
			body[name] = nil
		}
	}
}

// terms are what a create or an update asks for.
type terms struct {
	audience audience
	ends     patch[time.Time]
	password patch[string]
	maxViews patch[int]
}

func (s *share) change(t terms) {
	s.audience = t.audience
	t.ends.apply(&s.ends)
	if t.password.apply(&s.password) {
		s.tickets = 0
	}
	if t.maxViews.apply(&s.maxViews) {
		s.tickets, s.viewsLeft = 0, s.maxViews
	}
}

func (t terms) body() JSON {
	body := JSON{"access_type": "public"}
	var entries []JSON
	for _, party := range t.audience {
		if party.kind != "" {
			entries = append(entries, JSON{"type": party.kind, "ids": []string{party.id}})
			body["access_type"], body["specified_access"] = "specified", entries
		}
	}
	t.ends.addTo(body, "end_access_at")
	t.password.addTo(body, "password")
	t.maxViews.addTo(body, "max_views")
	return body
}

// creating is the body that makes a link, or a forward if there is a carrier.
func (t terms) creating(message, carrier string) JSON {
	body := t.body()
	body["shared_message_id"], body["share_type"] = message, "link"
	if carrier != "" {
		body["share_type"], body["access_type"], body["message_id"] = "forward", "forward", carrier
	}
	return body
}

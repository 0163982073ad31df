package e2e

import (
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

// heldTickets are a reader's ticket and the one on the media URLs that it shows.
type heldTickets struct{ share, reading, media string }

func (o office) ticketsFor(user, share string) heldTickets {
	o.t.Helper()
	reading := o.ticket(user, share)
	return heldTickets{share, reading, o.mediaTicketIn(o.Anonymous().Get(o.Path(share) + "?ticket=" + reading))}
}

// wantOf takes "ok" or the name of a refusal in the matrix.
func (o office) wantOf(held heldTickets, cell string) {
	o.t.Helper()
	for _, path := range []string{
		o.Path(held.share) + "?ticket=" + held.reading,
		o.filePath(held.share, testbed.FileID) + "?ticket=" + held.media,
	} {
		if reply := o.Anonymous().Get(path); cell == "ok" {
			assert.Equal(o.t, 200, reply.Status, reply)
		} else {
			assert.Equal(o.t, matrixRefusals[cell], outcomeOf(reply), reply)
		}
	}
}

func TestATicketLastsTwelveHoursOnAnyInstance(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo, testbed.Only("user", "guest"))
	pass := o.As("guest").Post(o.Path(link, "open"), nil).Want(200)
	assert.Equal(t, fields{"ticket": pass.Text("ticket"), "expires_at": o.Clock.In(12 * time.Hour)}, pass.JSON())
	assert.Equal(t, url.QueryEscape(pass.Text("ticket")), pass.Text("ticket"), "it goes into a URL as it is")

	o.Clock.Advance(12*time.Hour - time.Millisecond)
	lastRead := o.NewInstance().Anonymous().Get(o.Path(link) + "?ticket=" + pass.Text("ticket"))
	held := heldTickets{link, pass.Text("ticket"), o.mediaTicketIn(lastRead)}
	o.wantOf(held, "ok")
	o.Clock.Advance(time.Millisecond)
	o.wantOf(held, "denied") // the media ticket too, though it is a millisecond old
}

func TestEveryCheckRunsAgainAtEachUseOfATicket(t *testing.T) {
	o := newOffice(t)
	guests := testbed.Only("channel", "guests")
	for name, test := range map[string]struct {
		holder        string
		terms, change fields
		want          string
	}{
		"a later end":          {"guest", guests, overlaid(guests, fields{"end_access_at": o.Clock.In(time.Hour)}), "ok"},
		"a wider audience":     {"guest", guests, testbed.Only("channel", "guests", "team"), "ok"},
		"another audience":     {"guest", guests, testbed.Only("channel", "team"), "denied"},
		"no longer public":     {"", fields{}, guests, "denied"},
		"an unchanged lock":    {"", fields{"password": memoPassword, "max_views": 1}, fields{"end_access_at": nil}, "ok"},
		"a first password":     {"", fields{}, fields{"password": memoPassword}, "locked"},
		"a first view limit":   {"", fields{}, fields{"max_views": 5}, "locked"},
		"another password":     {"", fields{"password": memoPassword}, fields{"password": "another one"}, "locked"},
		"another view limit":   {"", fields{"max_views": 5}, fields{"max_views": 6}, "locked"},
		"one of two locks off": {"", fields{"password": memoPassword, "max_views": 5}, fields{"password": nil}, "locked"},
	} {
		o.run(name, func(o office) {
			held := o.ticketsFor(test.holder, o.As("sharer").Link(memo, test.terms))
			o.wantOf(held, "ok")
			o.update("sharer", held.share, test.change).Want(200)
			o.wantOf(held, test.want)
		})
	}

	link, forward := o.ticketsFor("guest", o.shareOfKind("channel").id), o.ticketsFor("guest", o.shareOfKind("forward").id)
	o.Leave("guests", "guest")
	o.wantOf(link, "denied")
	o.wantOf(forward, "denied")
}

func TestAnOldTicketDoesNotReturnWithAnOldLock(t *testing.T) {
	o := newOffice(t)
	held := o.ticketsFor("", o.shareOfKind("password").id)
	o.update("sharer", held.share, fields{"password": nil}).Want(200)
	o.update("sharer", held.share, fields{"password": memoPassword}).Want(200)
	o.wantOf(held, "locked")
}

func TestATicketNeverShowsWhatOnlyTheOwnersSee(t *testing.T) {
	o := newOffice(t)
	link := o.shareOfKind("users+password").id
	for _, owner := range []string{"sharer", "author"} {
		query := "?ticket=" + o.ticket(owner, link)
		for _, prefix := range []string{"", "/v3", "/v6", "/simplified"} {
			for _, holder := range []string{"", "outsider"} {
				assert.NotRegexp(t, "specified_access|view_count|insider", string(o.As(holder).Get(prefix+o.Path(link)+query).Want(200).Body))
			}
		}
	}
}

func TestABadTicketCountsAsNone(t *testing.T) {
	o := newOffice(t)
	public, locked := o.shareOfKind("public").id, o.shareOfKind("password").id
	good := o.ticket("guest", locked)
	bad := []string{"", "nonsense", "%00%ff", good[:len(good)/2], good[1:], good + "AAAA", strings.Repeat("A", 5000)}
	for i := range good {
		bad = append(bad, good[:i]+map[bool]string{true: "B", false: "A"}[good[i] == 'A']+good[i+1:])
	}
	for _, ticket := range bad {
		o.Anonymous().Get(o.Path(locked)+"?ticket="+ticket).Want(403, "SHARE_LINK_LOCKED")
	}
	o.Anonymous().Get(o.Path(public) + "?ticket=nonsense").Want(200)
	o.As("sharer").Get(o.Path(locked) + "?ticket=nonsense").Want(200)
	o.callerNamed("expired").Get(o.Path(locked) + "?ticket=" + good).Want(200)
}

func TestAPlayerCanFollowEveryMediaURLWithoutHeaders(t *testing.T) {
	o := newOffice(t)
	mediaURL := regexp.MustCompile(`http://[^"]+/(audio|file)_1[^"]*`)
	for kind, reader := range map[string]string{"public": "guest", "users": "guest", "forward": "guest", "password": "sharer"} {
		share := o.shareOfKind(kind).id
		for _, prefix := range []string{"", "/v3", "/v6", "/simplified"} {
			urls := mediaURL.FindAllString(string(o.As(reader).Get(prefix+o.Path(share)).Want(200).Body), -1)
			require.Len(t, urls, 2, kind+prefix)
			for _, link := range urls {
				assert.Equal(t, kind != "public", strings.Contains(link, "?ticket="), link)
				assert.Contains(t, []int{200, 302}, o.Anonymous().Get(link).Status, kind+prefix)
			}
		}
	}
	created := o.As("sharer").Create(memo, testbed.Only("user", "guest")).Want(201)
	o.Anonymous().Get(created.Text("shared_message.audio_models.0.url")).Want(302)
}

package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/feature/dynamodb/attributevalue"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// views gives each view on the first page as its viewer and what they heard.
func (o office) views(share string) (views []string) {
	o.t.Helper()
	var page sharing.ViewListing
	o.As("sharer").Get(o.Path("views", share)).Want(200).Decode(&page)
	for _, view := range page.Views {
		views = append(views, fmt.Sprint(view.Viewer, ":", view.HeardMS))
	}
	return views
}

func (o office) report(share, ticket string, heard any) *testbed.Reply {
	o.t.Helper()
	return o.Anonymous().Post(o.Path(share, "progress")+"?ticket="+ticket, fields{"heard_ms": heard})
}

// storedWith returns the table's items that hold the text.
func (o office) storedWith(text string) (found []fields) {
	o.t.Helper()
	scanned, err := o.Stack.DynamoDB.Scan(o.t.Context(), &dynamodb.ScanInput{TableName: &o.Settings.TableName})
	require.NoError(o.t, err)
	var items []fields
	require.NoError(o.t, attributevalue.UnmarshalListOfMaps(scanned.Items, &items))
	for _, item := range items {
		whole, err := json.Marshal(item)
		require.NoError(o.t, err)
		if strings.Contains(string(whole), text) {
			found = append(found, item)
		}
	}
	return found
}

func TestViewsAreListedNewestFirstOnEveryKindOfShare(t *testing.T) {
	o := newOffice(t)
	for _, kind := range []string{"public", "users", "forward", "password", "views"} {
		share, want := o.shareOfKind(kind).id, []any{}
		assert.Equal(t, fields{"results": want}, o.As("sharer").Get(o.Path("views", share)).JSON(), kind)
		for _, user := range []string{"guest", "sharer", "insider", "author", "guest"} {
			o.Clock.Advance(time.Second)
			o.ticket(user, share)
			if user != "sharer" && user != "author" {
				id := o.As("author").Get(o.Path("views", share)).Text("results.0.id")
				want = append([]any{fields{"id": id, "viewed_at": o.Clock.In(0), "viewer_id": user, "heard_ms": 0.0}}, want...)
			}
		}
		o.As("sharer").Revoke(share)
		for _, owner := range []testbed.Client{o.As("sharer"), o.As("author"), o.Host()} {
			assert.Equal(t, fields{"results": want}, owner.Get(o.Path("views", share)).JSON(), kind)
		}
		o.refused(o.As("guest").Get(o.Path("views", share)), 403, "FORBIDDEN")
	}
}

func TestViewsArePagedByCursor(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo)
	for n := range 6 {
		o.Clock.Advance(time.Duration(n%2) * time.Second) // some share a millisecond
		o.ticket("", link)
	}
	path := o.Path("views", link)
	all, first := o.Host().Get(path).Field("results").([]any), o.Host().Get(path+"?limit=3")
	o.Clock.Advance(time.Second)
	o.ticket("guest", link)
	assert.Equal(t, all[:3], first.Field("results"))
	assert.Equal(t, fields{"results": all[3:]}, o.Host().Get(path+"?limit=3&cursor="+first.Text("next_cursor")).JSON())
	assert.NotContains(t, all[0], "viewer_id")

	for _, query := range []string{"limit=0", "limit=101", "limit=x", "cursor=nonsense"} {
		o.invalid(strings.Split(query, "=")[0], func() *testbed.Reply { return o.Host().Get(path + "?" + query) })
	}
	o.refused(o.Host().Get(o.Path("views", "no-such-link-anywhere")), 404, "SHARE_LINK_NOT_FOUND")
	o.Clock.Advance(90 * day)
	assert.Empty(t, o.Host().Get(path+"?cursor="+first.Text("next_cursor")).Want(200).Field("results"), "a cursor that has lapsed")
}

func TestProgressOnlyGrowsAndStopsAtTheRecordingsLength(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo)
	// One user, in one millisecond.
	first, second := o.ticket("guest", link), o.ticket("guest", link)
	for _, step := range []struct {
		heard any
		want  string
	}{{400.9, "guest:400"}, {300, "guest:400"}, {0, "guest:400"}, {1e300, "guest:1200"}} {
		o.report(link, first, step.heard).Want(204)
		assert.Equal(t, []string{"guest:0", step.want}, o.views(link))
	}
	o.report(link, second, 7).Want(204)
	assert.Equal(t, []string{"guest:7", "guest:1200"}, o.views(link))

	one, other := o.ticket("", link), o.ticket("", link)
	o.report(link, one, 1).Want(204)
	o.report(link, other, 2).Want(204)
	assert.Subset(t, o.views(link), []string{":1", ":2"})
	for _, bad := range []any{-1, nil, "long", true, []int{1}} {
		o.invalid("heard_ms", func() *testbed.Reply { return o.report(link, first, bad) })
	}
}

func TestProgressGoesByWhateverLengthIsKnown(t *testing.T) {
	o := newOffice(t)
	recording := func(length any) []fields { return []fields{{"_id": "a", "s3_key": "a", "duration_ms": length}} }
	for want, message := range map[string]fields{
		":0":        {"text": "Written"},
		":5000":     {"duration_ms": 5000, "audio_models": recording(nil)},
		":4000":     {"duration_ms": 5000, "audio_models": recording(4000.5)},
		":43200000": {"audio_models": recording(nil)},
	} {
		o.PutMessage("m", message, fields{"creator_id": "sharer"})
		link := o.As("sharer").Link("m")
		o.report(link, o.ticket("", link), 1e15).Want(204)
		assert.Equal(t, []string{want}, o.views(link))
	}
}

func TestProgressAddsUpLanguagesAndAllowsForALengthInSeconds(t *testing.T) {
	o := newOffice(t)
	recording := func(id, language string, length int) fields {
		return fields{"_id": id, "s3_key": id, "language": language, "is_original_audio": language == "en", "duration_ms": length}
	}
	english := recording("a", "en", 60_000)
	for _, c := range []struct {
		name        string
		recordings  []fields
		heard, kept int
	}{
		{"two languages", []fields{english, recording("b", "fr", 70_000)}, 130_001, 130_000},
		{"two copies in one language", []fields{english, recording("b", "en", 60_000)}, 70_000, 60_000},
		{"30 seconds", []fields{recording("a", "en", 30)}, 29_000, 29_000},
		{"45 minutes in seconds", []fields{recording("a", "en", 2700)}, 2_700_900, 2_700_900},
		{"more than that either way", []fields{recording("a", "en", 2700)}, 2_701_001, 2700},
		{"too long to be in seconds", []fields{recording("a", "en", 10_801)}, 11_000, 10_801},
	} {
		o.PutMessage("m", fields{"creator_id": "sharer", "audio_models": c.recordings})
		link := o.As("sharer").Link("m")
		o.report(link, o.ticket("", link), c.heard).Want(204)
		assert.Equal(t, []string{fmt.Sprint(":", c.kept)}, o.views(link), c.name)
	}

	o.PutMessage("m", fields{
		"creator_id": "sharer", "audio_models": []fields{recording("a", "en", 9000)},
		"text_models": []fields{{"timecodes": []fields{{"t": "Bye", "s": 8000, "e": 8400}}}},
	})
	link := o.As("sharer").Link("m")
	o.report(link, o.ticket("", link), 20_000).Want(204)
	assert.Equal(t, []string{":9000"}, o.views(link), "its words show it to be in milliseconds")
}

func TestProgressCreatesNothingAndWorksOnlyWhileTheTicketDoes(t *testing.T) {
	o := newOffice(t)
	public, locked := o.As("sharer").Link(memo), o.shareOfKind("password").id
	held, owners, open := o.ticketsFor("guest", locked), o.ticket("sharer", locked), o.ticket("", public)
	o.writesNothing(func() {
		o.report(locked, owners, 100).Want(204)
		for _, ticket := range []string{"", "nonsense", held.media, open} {
			o.refused(o.report(locked, ticket, 100), 403, "SHARE_LINK_ACCESS_DENIED")
		}
		o.refused(o.As("guest").Post(o.Path(public, "progress"), fields{"heard_ms": 100}), 403, "SHARE_LINK_ACCESS_DENIED")
	})

	unrecorded := o.NewInstance(testbed.Setting(settings.ViewRetention, "0")).Anonymous().Post(o.Path(public, "open"), nil).Text("ticket")
	o.report(public, unrecorded, 100).Want(204)
	assert.Equal(t, []string{":0"}, o.views(public))

	o.update("sharer", locked, fields{"password": "another one"}).Want(200)
	o.refused(o.report(locked, held.reading, 100), 403, "SHARE_LINK_ACCESS_DENIED")
	o.Clock.Advance(12 * time.Hour)
	o.refused(o.report(public, open, 100), 403, "SHARE_LINK_ACCESS_DENIED")
	fresh := o.ticket("", public)
	o.As("sharer").Revoke(public)
	o.refused(o.report(public, fresh, 100), 403, "SHARED_MESSAGE_ACCESS_REVOKED")
	assert.Equal(t, []string{":0", ":0", "guest:0"}, append(o.views(public), o.views(locked)...))
}

func TestAShareHasOneFirstViewedEvent(t *testing.T) {
	o := newOffice(t)
	link, forward := o.As("sharer").Link(memo), o.As("sharer").Forward(memo, o.carrier("sharer"))
	o.importShares(oldShare("viewed-long-before", fields{"view_count": 3})).Want(204)
	o.ticket("author", link)
	require.Empty(t, o.EventsOf(sharing.ShareFirstViewed), "an owner's")
	for range 2 {
		o.ticket("", link)
		o.ticket("guest", forward)
		o.ticket("guest", "viewed-long-before")
	}
	o.update("sharer", link, fields{"max_views": 3}).Want(200)
	o.ticket("", link)
	o.Settle()

	created, viewed := o.EventsOf(sharing.ShareCreated), o.EventsOf(sharing.ShareFirstViewed)
	require.Len(t, viewed, 2)
	for i, actor := range []sharing.UserID{"anonymous", "guest"} {
		assert.NotEqual(t, created[i].ID, viewed[i].ID)
		created[i].ID, created[i].Type, created[i].Actor, created[i].Revision = viewed[i].ID, "share.first_viewed", actor, 1
	}
	assert.Equal(t, created, viewed)
	assert.EqualValues(t, 5, o.recordOf("viewed-long-before")["view_count"])
}

func TestTheRelaySendsTheFirstViewOfAFunctionWithNoTopic(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo)
	o.NewInstance(testbed.Tune(func(s *sharing.Service) { s.Publisher = nil })).Anonymous().Post(o.Path(link, "open"), nil).Want(200)
	assert.Empty(t, o.EventsOf(sharing.ShareFirstViewed))
	o.Settle()
	assert.Len(t, o.EventsOf(sharing.ShareFirstViewed), 1)
}

func TestAServiceWithNoViewStoreCountsOnTheShare(t *testing.T) {
	o := newOffice(t)
	link, instance := o.As("sharer").Link(memo), o.NewInstance(testbed.Tune(func(s *sharing.Service) { s.Views = nil }))
	for range 2 {
		instance.Anonymous().Post(o.Path(link, "open"), nil).Want(200)
	}
	assert.EqualValues(t, 2, instance.As("sharer").Get(o.Path(link)).Field("view_count"))
}

func TestEveryReplyHasTheWholeViewCount(t *testing.T) {
	o := newOffice(t)
	link, views := o.As("author").Link(memo), 0
	for _, limit := range []any{nil, 5, nil} {
		assert.EqualValues(t, views, o.update("author", link, fields{"max_views": limit}).Field("view_count"))
		for range 3 {
			o.ticket("", link)
			views++
		}
	}
	author := o.As("author")
	for _, reply := range []*testbed.Reply{
		author.Get(o.Path(link)), author.Get("/v3" + o.Path(link)), author.Get("/v6" + o.Path(link)), author.Get(o.Path()),
		o.Host().Get(o.Path("shared-links", memo)), author.Post(o.Path("by-message-ids"), fields{"message_ids": []string{memo}}),
	} {
		assert.Regexp(t, `"view_count":9\b`, string(reply.Body))
	}
}

func TestALaterViewOfALinkWithNoLimitLeavesItsItemAlone(t *testing.T) {
	o := newOffice(t)
	var layer faults.Layer
	instance := o.NewInstance(testbed.WrapTransport(layer.Wrap))
	for _, kind := range []string{"public", "password", "forward"} {
		share := o.shareOfKind(kind).id
		o.ticket("guest", share)
		var others faults.Counter
		layer.Set(faults.When(func(c faults.Call) bool { return c.Writes() && c.Partition() != "views/"+share }, others.Count))
		ticket := instance.As("guest").Post(o.Path(share, "open"), fields{"password": memoPassword}).Want(200).Text("ticket")
		instance.Anonymous().Post(o.Path(share, "progress")+"?ticket="+ticket, fields{"heard_ms": 5}).Want(204)
		assert.Zero(t, others.Calls(), kind)
		assert.Equal(t, []string{"guest:5", "guest:0"}, o.views(share))
	}
}

func TestAViewsRecordHoldsNothingOfTheBrowserAndLapses(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo)
	keeping := func(days string) *testbed.Instance {
		return o.NewInstance(testbed.Setting(settings.ViewRetention, days))
	}
	open := func(instance *testbed.Instance, user string) {
		instance.As(user).From("203.0.113.9").Header("User-Agent", "Lynx").Post(o.Path(link, "open"), nil).Want(http.StatusOK)
	}
	listedBy := func(instance *testbed.Instance) any {
		return instance.Host().Get(o.Path("views", link)).Want(200).Field("results")
	}
	start := o.Clock.Now()
	open(o.Instance, "passer-by")
	open(keeping("1"), "brief")
	open(keeping("0"), "unrecorded")

	stored := o.storedWith("passer-by")
	require.Len(t, stored, 1)
	assert.Equal(t, fields{
		"pk": "views/" + link, "sk": stored[0]["sk"], "format": 1.0, "view_id": stored[0]["view_id"], "viewer_id": "passer-by", "heard_ms": 0.0,
		"viewed_at": float64(start.UnixMilli()), "keep_until": float64(start.Add(90 * day).UnixMilli()), "ttl": float64(start.Add(90*day).Unix() + 1),
	}, stored[0])
	for _, private := range []string{"unrecorded", "203.0.113", "Lynx"} {
		assert.Empty(t, o.storedWith(private), private)
	}
	assert.Empty(t, listedBy(keeping("0")))

	o.Clock.Advance(day - time.Millisecond)
	assert.Len(t, listedBy(keeping("1")), 2)
	o.Clock.Advance(time.Millisecond)
	assert.Empty(t, listedBy(keeping("1")), "a shorter retention applies at once")
	assert.Equal(t, []string{"passer-by:0"}, o.views(link), "a longer one brings nothing back")
	o.Clock.Advance(89 * day)
	assert.Empty(t, o.views(link))
	assert.EqualValues(t, 3, o.recordOf(link)["view_count"])

	o.DeleteMessage(memo)
	for _, owner := range []testbed.Client{o.As("sharer"), o.As("author"), o.Host()} {
		o.refused(owner.Get(o.Path("views", link)), 404, "MESSAGE_NOT_FOUND")
	}
}

func TestThePageTellsAKnownVisitorAndReportsWithATicketThatReadsNothing(t *testing.T) {
	o := newOffice(t)
	const notice = "The sender can see that you opened this"
	link := o.shareOfKind("password").id
	pageOf := func(instance *testbed.Instance, user string) string {
		o.Clock.Advance(time.Second)
		return string(instance.Anonymous().Header("Cookie", "sharelinks_ticket="+o.ticket(user, link)).Get("/s/" + link).Want(200).Body)
	}
	assert.NotContains(t, pageOf(o.Instance, ""), notice)
	for _, page := range []string{pageOf(o.Instance, "sharer"), pageOf(o.NewInstance(testbed.Setting(settings.ViewRetention, "0")), "insider")} {
		assert.NotRegexp(t, notice+`|data-progress|data-count`, page)
	}
	page := pageOf(o.Instance, "guest")
	assert.Contains(t, page, notice)

	ticket := pageFinds([]byte(page), `data-progress="[^"]*ticket=([^"]*)`)[0]
	o.report(link, ticket, 800).Want(204)
	assert.Equal(t, "guest:800", o.views(link)[0])
	o.wantOf(heldTickets{link, ticket, ticket}, "locked")

	public := o.As("sharer").Link(memo)
	assert.NotContains(t, string(o.As("sharer").Get("/s/"+public).Body), "data-count", "the script would count an owner as anonymous")
}

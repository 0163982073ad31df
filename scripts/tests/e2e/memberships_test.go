package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/bench/meter"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// club is an instance with a MEMBERSHIPS_URL, over a bed whose own instance has none. The author's "message" is in
// the channel "team". At the host the member is in that, in "guests" and in the workspace "north". Nothing is pushed.
type club struct {
	*testbed.Instance
	t     *testing.T
	bed   *testbed.Bed
	meter *meter.Meter

	mutex    sync.Mutex
	host     http.HandlerFunc
	requests []*http.Request
}

func newClub(t *testing.T) *club {
	t.Parallel()
	c := &club{t: t, bed: testbed.New(t), meter: &meter.Meter{}}
	c.bed.PutVoiceMessage("message", "author", fields{"channel_ids": []string{"team"}})
	c.bed.PutMessage("carrier", fields{"creator_id": "author", "channel_ids": []string{"guests"}})
	c.bed.PutGroup("region", "south", "north")
	c.memberIs(url.Values{"channel_id": {"team", "guests"}, "workspace_id": {"north"}})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		c.mutex.Lock()
		host := c.host
		c.requests = append(c.requests, r)
		c.mutex.Unlock()
		host(w, r)
	}))
	t.Cleanup(server.Close)
	c.Instance = c.bed.NewInstance(testbed.Setting(settings.MembershipsURL, server.URL+"/me?fresh=true"),
		testbed.WrapTransport(c.meter.Wrap), testbed.Lease(meteredLease))
	return c
}

func (c *club) answer(host http.HandlerFunc) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.host = host
}

// memberIs has the host tell only of the places that it is asked about, if it is asked about any.
func (c *club) memberIs(in url.Values) {
	member := "Bearer " + c.bed.Token("member")
	c.answer(func(w http.ResponseWriter, r *http.Request) {
		asked, reply := r.URL.Query(), map[string][]string{}
		for name, ids := range in {
			for _, id := range ids {
				if r.Header.Get("Authorization") == member && (r.URL.RawQuery == "fresh=true" || slices.Contains(asked[name], id)) {
					reply[name+"s"] = append(reply[name+"s"], id)
				}
			}
		}
		_ = json.NewEncoder(w).Encode(reply)
	})
}

// asked returns what was added to the URL in each question since the last call.
func (c *club) asked() (questions []string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, request := range c.requests {
		questions = append(questions, strings.TrimPrefix(strings.TrimPrefix(request.RequestURI, "/me?fresh=true"), "&"))
	}
	c.requests = nil
	return questions
}

func (c *club) linkFor(kind sharing.AudienceType, ids ...string) string {
	return c.As("author").Link("message", testbed.Only(kind, ids...))
}

func placeIDs(prefix string, count int) (ids []string) {
	for n := range count {
		ids = append(ids, fmt.Sprint(prefix, n))
	}
	return ids
}

func TestEveryWayInAsksTheHostOnceAndKeepsNothing(t *testing.T) {
	c := newClub(t)
	c.Join("guests", "stranger")
	c.SetMembers(sharing.WorkspacePlace, "north", true, "stranger")
	c.Leave("guests", "member")
	c.bed.Clock.Advance(time.Millisecond)
	for share, question := range map[string]string{
		c.linkFor("channel", "other", "guests"):      "channel_id=other&channel_id=guests",
		c.linkFor("workspace", "north"):              "workspace_id=north",
		c.linkFor("workspace_group", "region"):       "workspace_id=south&workspace_id=north",
		c.As("author").Forward("message", "carrier"): "channel_id=guests",
	} {
		for _, way := range []struct {
			method, path string
			status       int
		}{
			{"GET", c.Path(share), 200}, {"GET", "/simplified" + c.Path(share), 200}, {"GET", "/s/" + share, 200}, {"POST", "/s/" + share, 303},
			{"GET", c.Path(share, testbed.AudioID), 302}, {"GET", c.Path(share, "attachments", "signedurl", testbed.FileID), 200},
			{"POST", c.Path(share, "open"), 200},
		} {
			// The page's form tries the cookie before it opens the share.
			c.As("member").Header("Cookie", "sharelinks_ticket=lapsed").Do(way.method, way.path, nil).Want(way.status)
			assert.Equal(t, []string{question}, c.asked(), way)
			c.As("stranger").Do(way.method, way.path, nil).Want(403)
			assert.Equal(t, []string{question}, c.asked(), way)
			c.As("author").Do(way.method, way.path, nil).Want(way.status)
			c.Anonymous().Do(way.method, way.path, nil).Want(403)
			c.Bearer("a.bad.token").Do(way.method, way.path, nil).Want(401)
			assert.Empty(t, c.asked(), way)
		}
		c.As("member").Get("/s/" + share + "?embed=1").Want(403)
		assert.Empty(t, c.asked())
	}
}

func TestTheHostIsAskedWithTheCallersOwnHeader(t *testing.T) {
	c := newClub(t)
	link, key := c.linkFor("channel", "guests"), c.OpaqueToken("member")
	c.answer(answering(200, `{"channel_ids": ["guests"]}`))
	c.Anonymous().Header("X-Api-Key", key).Header("Cookie", "session=secret").Get(c.Path(link)).Want(200)
	c.As("member").Header("X-Api-Key", "another's").Get(c.Path(link)).Want(200)
	require.Len(t, c.requests, 2)
	for i, want := range []http.Header{{"X-Api-Key": {key}}, {"Authorization": {"Bearer " + c.Token("member")}}} {
		want.Set("Accept", "application/json")
		c.requests[i].Header.Del("User-Agent")
		assert.Equal(t, want, c.requests[i].Header)
	}
}

func TestIDsAreEscapedAndLeftOutBeyondFifty(t *testing.T) {
	c := newClub(t)
	const odd = "a b&workspace_id=é+#%"
	c.memberIs(url.Values{"channel_id": {odd}, "workspace_id": {"north"}})
	c.As("member").Get(c.Path(c.linkFor("channel", odd))).Want(200)
	assert.Equal(t, []string{"channel_id=a%20b%26workspace_id%3D%C3%A9%2B%23%25"}, c.asked())

	for channels, named := range map[int]int{48: 50, 49: 0} {
		link := c.As("author").Link("message", fields{"access_type": "specified", "specified_access": []fields{
			{"type": "channel", "ids": placeIDs("c", channels)}, {"type": "workspace", "ids": []string{"south"}}, {"type": "workspace_group", "ids": []string{"region"}},
		}})
		c.As("member").Get(c.Path(link)).Want(200)
		asked := c.asked()
		require.Len(t, asked, 1)
		assert.Equal(t, named, strings.Count(asked[0], "_id="))
	}

	c.As("member").Get(c.Path(c.linkFor("workspace_group", "unknown"))).Want(403)
	assert.Empty(t, c.asked(), "there is no place to ask about")
}

func TestWhatEachAnswerAboutMembershipsGives(t *testing.T) {
	c := newClub(t)
	link := c.linkFor("channel", "secret-room", "9007199254740993")
	c.Join("secret-room", "member")
	const right = `{"channel_ids": ["secret-room"]}`
	try := func(status int, body string, want int) {
		c.answer(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Location", "/elsewhere")
			answering(status, body)(w, r)
		})
		assert.Equal(t, want, c.As("member").Get(c.Path(link)).Status, "%d %.80s", status, body)
		assert.Len(t, c.asked(), 1, "%d %.80s", status, body)
	}
	for body, want := range map[string]int{
		right: 200, `{"channel_ids": [9007199254740993]}`: 200,
		` {"more": {"channel_ids": 1}, "workspace_ids": null, "channel_ids": [ "other" , 7 , "secret-room" ]} `: 200,
		right + strings.Repeat(" ", 4<<20-len(right)):                                                           200,

		`{}`: 403, `{"channel_ids": null}`: 403, `{"channel_ids": []}`: 403, `{"workspace_ids": ["secret-room"]}`: 403,
		`{"channel_ids": ["Secret-Room", 9007199254740992]}`: 403,

		``: 503, `null`: 503, `["secret-room"]`: 503, `<html>`: 503, right + right: 503, `{"channel_ids": ["secret-room"]`: 503,
		`{"channel_ids": "secret-room"}`: 503, `{"channel_ids": {}}`: 503, `{"channel_ids": [{"id": "secret-room"}]}`: 503,
		`{"channel_ids": ["secret-room", null]}`: 503, `{"channel_ids": [9.007199254740993e15]}`: 503,
		`{"channel_ids": ["secret-room"], "workspace_ids": false}`: 503, right + strings.Repeat(" ", 4<<20): 503,
	} {
		try(200, body, want)
	}
	for status, want := range map[int]int{401: 401, 403: 403, 201: 503, 204: 503, 302: 503, 400: 503, 404: 503, 410: 503, 429: 503, 500: 503} {
		try(status, right, want)
	}
	c.answer(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	c.As("member").Get(c.Path(link)).Want(503)
	assert.Contains(t, c.bed.Logs(), "asking MEMBERSHIPS_URL: the host answered 404")
	assert.NotRegexp(t, `secret-room|fresh=true`, c.bed.Logs())
}

func TestChannelAccessSharesTheQuestionAndIsFalseIfItFails(t *testing.T) {
	c := newClub(t)
	public, named, restricted := c.As("author").Link("message"), c.linkFor("user", "member"), c.linkFor("channel", "guests")
	has := func(user, version, link string) any {
		return c.As(user).Get(version + c.Path(link)).Want(200).Field("has_channel_access")
	}
	for _, version := range []string{"/v3", "/v6"} {
		assert.Equal(t, []any{true, true, false}, []any{has("member", version, public), has("member", version, named), has("stranger", version, public)})
		assert.Equal(t, slices.Repeat([]string{"channel_id=team"}, 3), c.asked())
		assert.Equal(t, true, has("member", version, restricted))
		assert.Equal(t, []string{"channel_id=guests&channel_id=team"}, c.asked())
		assert.Equal(t, []any{true, false}, []any{has("author", version, restricted), has("", version, public)})
		assert.Empty(t, c.asked())
	}

	c.Join("team", "member")
	ticket := "?ticket=" + c.As("member").Post(c.Path(restricted, "open"), nil).Text("ticket")
	c.asked()
	assert.Equal(t, false, c.As("").Get("/v6"+c.Path(restricted)+ticket).Want(200).Field("has_channel_access"), "a ticket has no credentials")
	assert.Empty(t, c.asked())
	assert.Equal(t, true, c.As("member").Get("/v6"+c.Path(restricted)+ticket).Want(200).Field("has_channel_access"))
	assert.Equal(t, []string{"channel_id=team"}, c.asked())

	for _, status := range []int{401, 403, 500} {
		c.answer(answering(status, ""))
		assert.Equal(t, []any{false, false}, []any{has("member", "/v6", public), has("member", "/v3", named)})
		assert.Len(t, c.asked(), 2)
	}
	assert.Contains(t, c.bed.Logs(), `"unknown_memberships":"asking MEMBERSHIPS_URL: the host answered 500"`)
}

func TestAListAsksOnceHoweverLongItIs(t *testing.T) {
	c := newClub(t)
	list := c.Path("shared-links", "message")
	link := func(kind sharing.AudienceType, ids ...string) {
		c.bed.Clock.Advance(time.Millisecond)
		c.linkFor(kind, ids...)
	}
	c.As("member").Get(list).Want(200)
	assert.Equal(t, []string{"channel_id=team"}, c.asked())

	link("workspace_group", "region")
	link("channel", "other")
	link("channel", "guests")
	link("user", "member")
	c.As("author").Revoke(c.linkFor("channel", "ended"))
	c.meter.Take()
	assert.EqualValues(t, 3, c.As("member").Get(list).Want(200).Field("total_results"))
	assert.Equal(t, []string{"channel_id=guests&channel_id=other&channel_id=team&workspace_id=south&workspace_id=north"}, c.asked())
	assert.Equal(t, 3, c.meter.Take().Calls[meter.BatchGetItem], "the message, its shares and the group are each read once")
	c.As("stranger").Get(list).Want(403, "FORBIDDEN")
	assert.Len(t, c.asked(), 1)

	for n := range 70 {
		link("channel", fmt.Sprint("c", n), []string{"guests", "other"}[n%2])
	}
	for _, query := range []string{"?limit=5", "?limit=5&page=8", "?limit=100", "?limit=5&direction=newer"} {
		assert.EqualValues(t, 38, c.As("member").Get(list+query).Want(200).Field("total_results"), query)
		assert.Equal(t, []string{""}, c.asked(), query)
	}
	seen := 0
	for cursor, more := "", true; more; {
		page := c.As("member").Get(list + "?limit=7&cursor=" + cursor).Want(200)
		seen += len(page.Field("results").([]any))
		cursor, more = page.Field("next_cursor").(string)
		assert.Len(t, c.asked(), 1)
	}
	assert.Equal(t, 38, seen)

	c.answer(answering(500, ""))
	assert.EqualValues(t, 74, c.As("author").Get(list).Want(200).Field("total_results"))
	assert.EqualValues(t, 74, c.Host().Get(list).Want(200).Field("total_results"))
	c.As("author").Get(c.Path()).Want(200)
	c.As("author").Post(c.Path("by-message-ids"), fields{"message_ids": []string{"message"}}).Want(200)
	assert.Empty(t, c.asked())
	c.As("member").Get(list).Want(503)
	assert.Len(t, c.asked(), 1)
}

func TestAListOverMoreGroupsThanAreReadAtOnceAsksOnce(t *testing.T) {
	c := newClub(t)
	c.PutGroup("first0", "east")
	for _, prefix := range []string{"first", "second", "third"} {
		c.PutGroup(prefix+"19", prefix)
		c.linkFor("workspace_group", placeIDs(prefix, 20)...)
	}
	c.memberIs(url.Values{"channel_id": {"team"}, "workspace_id": {"first", "third"}})
	assert.EqualValues(t, 2, c.As("member").Get(c.Path("shared-links", "message")).Want(200).Field("total_results"))
	assert.Equal(t, []string{""}, c.asked())
}

func TestAMemberSharesByTheHostsAnswerAndCanNarrowAndRevokeWithoutIt(t *testing.T) {
	c := newClub(t)
	member := c.As("member")
	link := member.Link("message")
	assert.Equal(t, []string{"channel_id=team"}, c.asked())
	c.Join("team", "stranger")
	c.As("stranger").Create("message").Want(403, "FORBIDDEN")

	c.answer(answering(401, ""))
	member.Put(c.Path(link, "access"), testbed.Only("user", "guest")).Want(401)
	c.answer(answering(500, ""))
	c.asked()
	member.Create("message").Want(503)
	member.Put(c.Path(link, "access"), testbed.Only("user", "guest")).Want(200)
	member.Put(c.Path(link, "access"), fields{"access_type": "public"}).Want(503)
	assert.Len(t, c.asked(), 3)

	c.As("guest").Get(c.Path(link)).Want(200)
	member.Get(c.Path(link)).Want(200)
	member.Get(c.Path("views", link)).Want(200)
	member.Revoke(link)
	c.As("author").RevokeAll("message")
	assert.Empty(t, c.asked())
}

func TestAGoProgramNeverGoesByPushedMembershipsOnceTheHostIsToBeAsked(t *testing.T) {
	c := newClub(t)
	c.Join("team", "member")
	restricted, public := sharing.ShareID(c.linkFor("channel", "team")), sharing.ShareID(c.As("author").Link("message"))
	visitor, caller := sharing.Visitor{User: "member"}, sharing.Caller{User: "member"}
	_, err := c.bed.Service.Read(t.Context(), restricted, visitor)
	require.NoError(t, err, "without the setting")

	_, readErr := c.Service.Read(t.Context(), restricted, visitor)
	_, listErr := c.Service.ListAs(t.Context(), caller, "message", sharing.ListFilter{Page: 1, Limit: 10})
	_, createErr := c.Service.CreateAs(t.Context(), caller, sharing.NewShare{Terms: sharing.Terms{SharedMessageID: "message", Type: sharing.Link, Access: sharing.Public}})
	for _, err := range []error{readErr, listErr, createErr} {
		require.Error(t, err)
		assert.Equal(t, sharing.CodeUnavailable, sharing.ErrorOf(err).Code)
	}
	reading, err := c.Service.ReadWithChannelAccess(t.Context(), public, visitor)
	require.NoError(t, err)
	assert.False(t, reading.CanReadOriginal)
	assert.Empty(t, c.asked())
}

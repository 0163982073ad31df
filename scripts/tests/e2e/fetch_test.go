package e2e

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/testbed"
)

func answering(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// asking is a bed with an empty table, and an instance that asks a host which the test can replace.
type asking struct {
	*testbed.Instance
	bed *testbed.Bed

	mutex    sync.Mutex
	host     http.Handler
	requests []*http.Request
}

func newAsking(t *testing.T) *asking {
	a := &asking{bed: newFormsBed(t)}
	a.host = a.bed.SampleHost().Handler()
	a.Instance = a.bed.NewInstance(a.bed.Asking(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		a.mutex.Lock()
		host := a.host
		a.requests = append(a.requests, r)
		a.mutex.Unlock()
		host.ServeHTTP(w, r)
	})))
	return a
}

func (a *asking) answer(host http.HandlerFunc) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.host = host
}

// asked returns the host's requests since the last call.
func (a *asking) asked() (requests []*http.Request) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	requests, a.requests = a.requests, nil
	return requests
}

// atHost changes the demo's message there.
func (a *asking) atHost(user, method string, body any) *testbed.Reply {
	return a.As(user).Do(method, strings.Replace(a.Settings.MessageURL, "{id}", demo.Message, 1), body)
}

func (a *asking) textOf(link string) any {
	return a.Anonymous().Get(a.Path(link)).Want(200).Field("shared_message.text")
}

var asForward = fields{"share_type": "forward", "access_type": "forward", "message_id": demo.Carrier}

func TestAMessageOnTheHostIsListedSharedPlayedAndRevoked(t *testing.T) {
	a := newAsking(t)
	teammate, list := a.As(demo.Teammate), a.Path("shared-links", demo.Message)
	assert.Subset(t, teammate.Get(list).Want(200).JSON(), fields{"total_results": 0.0, "results": []any{}})
	assert.Empty(t, office{Bed: a.bed, t: t}.tableText(), "a list stores nothing")
	a.As(demo.Outsider).Get(list).Want(403, "FORBIDDEN")
	a.As(demo.Outsider).Create(demo.Message).Want(403, "FORBIDDEN")

	link := teammate.Link(demo.Message)
	assert.Equal(t, link, teammate.Get(list).Want(200).Field("results.0._id"))
	teammate.Put(a.Path(link, "access"), fields{"access_type": "public", "end_access_at": a.bed.Clock.In(time.Hour)}).Want(200)

	a.asked()
	assert.Contains(t, string(a.Anonymous().Get("/s/"+link).Want(200).Body), "<audio")
	assert.Equal(t, "RIFF", string(teammate.Get(a.Path(link, demo.Audio)).Follow().Want(200).Body[:4]))
	a.Anonymous().Get(a.Path(link, "attachments", "signedurl", demo.File) + "?download=true").Follow().Want(200)
	a.As(demo.Outsider).Post(a.Path(link, "open"), nil).Want(200)
	assert.NotContains(t, string(teammate.Get("/v6"+a.Path(link)).Want(200).Body), "my eyes")
	teammate.Revoke(link)
	a.Anonymous().Get(a.Path(link)).Want(403, "SHARED_MESSAGE_ACCESS_REVOKED")
	assert.Empty(t, a.asked(), "opening and revoking ask nothing")
}

func TestTheHostPushesOnlyEditsAndDeletionsOfWhatWasShared(t *testing.T) {
	a := newAsking(t)
	a.atHost(demo.Author, http.MethodPatch, fields{"transcript": "Before any share"}).Want(204)
	assert.Empty(t, office{Bed: a.bed, t: t}.tableText())
	link := a.As(demo.Author).Link(demo.Message)
	assert.Equal(t, "Before any share", a.textOf(link))

	a.atHost(demo.Teammate, http.MethodPatch, fields{"transcript": "Not theirs"}).Want(403)
	a.atHost(demo.Author, http.MethodPatch, fields{"transcript": "After"}).Want(204)
	assert.Equal(t, "After", a.textOf(link))
	a.Anonymous().Get(a.Path(link, demo.Audio)).Want(302)
	a.atHost(demo.Author, http.MethodDelete, nil).Want(204)
	a.Anonymous().Get(a.Path(link)).Want(404, "MESSAGE_NOT_FOUND")
}

func TestIfMatchReplacesOnlyAMessageThatIsHere(t *testing.T) {
	o := newOffice(t)
	edit := fields{"creator_id": "author", "text": "Edited"}
	o.PutMessage("erased", edit)
	o.DeleteMessage("erased")
	o.PutMessage("hidden", edit, fields{"status": "deleted"})
	for _, value := range []string{"*", " * ", `"*"`, "*,*"} {
		conditional := o.Host().Header("If-Match", value)
		o.refused(conditional.Put(testbed.MessagePath("unknown"), edit), 412, "PRECONDITION_FAILED")
		o.refused(conditional.Put(testbed.MessagePath("erased"), edit), 412, "PRECONDITION_FAILED")
		assert.Equal(t, "active", conditional.Put(testbed.MessagePath("hidden"), edit).Want(200).Field("status"))
	}
	o.Host().Get(testbed.MessagePath("unknown")).Want(404)
	o.Host().Header("If-Match", `"an-etag"`).Put(testbed.MessagePath("unknown"), edit).Want(200)
}

func TestTheHostsAnswerDecidesACreateWhateverIsStored(t *testing.T) {
	a := newAsking(t)
	a.PutMessage("m", fields{"creator_id": "author"})
	for status, want := range map[int]string{401: "UNAUTHORIZED", 403: "FORBIDDEN", 404: "MESSAGE_NOT_FOUND", 410: "MESSAGE_NOT_FOUND"} {
		a.answer(answering(status, "SECRET"))
		for _, reply := range []*testbed.Reply{a.As("author").Create("m"), a.As("sharer").Get(a.Path("shared-links", "m"))} {
			assert.NotContains(t, string(reply.Want(min(status, 404), want).Body), "SECRET")
		}
	}
	for _, body := range []string{`{"message":{"id":"m"}}`, `{"id":"m","creator_id":null}`, `{"creator_id":""}`, `{}`} {
		a.answer(answering(200, body))
		assert.Contains(t, a.As("author").Create("m").Want(422, "MESSAGE_NOT_SHAREABLE").Text("message"), "creator_id")
	}
	a.answer(answering(200, `{"creator_id":"author","deleted_at":"2029-01-01T00:00:00Z"}`))
	a.As("author").Create("other").Want(404, "MESSAGE_NOT_FOUND")
	a.As("author").Get(a.Path("shared-links", "other")).Want(404, "MESSAGE_NOT_FOUND")
	a.Host().Get(testbed.MessagePath("other")).Want(404)
}

func TestListsAndUpdatesAskOnlyWhenTheDirectoryDoesNotSayYes(t *testing.T) {
	a := newAsking(t)
	links := map[string]string{demo.Author: a.As(demo.Author).Link(demo.Message), demo.Teammate: a.As(demo.Teammate).Link(demo.Message)}
	asks := func(user string, want int) int {
		a.asked()
		a.As(user).Get(a.Path("shared-links", demo.Message)).Want(want)
		a.As(user).Put(a.Path(links[user], "access"), fields{"access_type": "public"}).Want(want)
		return len(a.asked())
	}
	assert.Equal(t, 0, asks(demo.Author, 200))
	assert.Equal(t, 2, asks(demo.Teammate, 200))
	a.answer(answering(403, ""))
	assert.Equal(t, 2, asks(demo.Teammate, 403))
	a.Join(demo.Channel, demo.Teammate)
	assert.Equal(t, 0, asks(demo.Teammate, 200))

	a.As(demo.Outsider).Put(a.Path(links[demo.Author], "access"), fields{"access_type": "public"}).Want(403)
	assert.Empty(t, a.Host().Get(a.Path("shared-links", "never-shared")).Want(200).Field("results"))
	a.Suspend(demo.Author)
	a.As(demo.Author).Create(demo.Message).Want(403, "FORBIDDEN")
	assert.Empty(t, a.asked())
}

func TestAForwardAsksForBothMessagesSideBySideAndOpensByPushedMemberships(t *testing.T) {
	a := newAsking(t)
	a.As(demo.Author).Create(demo.Message, asForward).Want(403, "FORBIDDEN")
	a.As(demo.Teammate).Create(demo.Carrier, asForward, fields{"message_id": demo.Message}).Want(403, "FORBIDDEN")
	assert.Contains(t, a.As(demo.Teammate).Create(demo.Message, asForward, fields{"message_id": "unknown"}).Want(404).Text("message"), "message_id")
	assert.Empty(t, office{Bed: a.bed, t: t}.tableText())

	sample, pair := a.host, make(chan struct{})
	a.answer(func(w http.ResponseWriter, r *http.Request) {
		select { // neither is answered until both are here
		case pair <- struct{}{}:
		case <-pair:
		case <-r.Context().Done():
			return
		}
		sample.ServeHTTP(w, r)
	})
	forward := a.As(demo.Teammate).Forward(demo.Message, demo.Carrier)
	a.As(demo.Outsider).Get(a.Path(forward)).Want(403, "SHARE_LINK_ACCESS_DENIED")
	a.Join(demo.OtherChannel, demo.Outsider)
	a.As(demo.Outsider).Get(a.Path(forward)).Want(200)
}

func TestTheHostGetsTheIDAsOneSegmentAndOnlyTheCredentialsThatCounted(t *testing.T) {
	a := newAsking(t)
	a.answer(answering(200, `{"creator_id":"author"}`))
	for id, escaped := range map[string]string{"a?b#c&d=e": "a%3Fb%23c%26d%3De", "%2e%2e%2f": "%252e%252e%252f", `é +;\{id}`: "%C3%A9%20%2B%3B%5C%7Bid%7D"} {
		a.As("author").Link(id)
		assert.Equal(t, "/v6/messages/"+escaped+"?fresh=true", a.asked()[0].RequestURI)
	}
	a.As("author").Create("..").Want(404, "MESSAGE_NOT_FOUND")
	assert.Empty(t, a.asked())

	key := a.OpaqueToken("author")
	a.As("author").Header("X-Api-Key", a.OpaqueToken("other")).Header("Cookie", "a=b").Link("m")
	assert.Equal(t, http.Header{"Authorization": {"Bearer " + a.Token("author")}, "Accept": {"application/json"}, "User-Agent": {"Go-http-client/1.1"}}, a.asked()[0].Header)
	a.Anonymous().Header("Authorization", "Basic eDp5").Header("X-Api-Key", key).Link("m")
	assert.Equal(t, http.Header{"X-Api-Key": {key}, "Accept": {"application/json"}, "User-Agent": {"Go-http-client/1.1"}}, a.asked()[0].Header)
	assert.NotContains(t, fmt.Sprint(a.bed.LogLines()), key)
}

func TestAFetchRefreshesACopyButOverwritesNoNewerPush(t *testing.T) {
	a := newAsking(t)
	const earlier, later = `,"updated_at":"2029-01-01T00:00:00Z"`, `,"updated_at":"2029-02-01T00:00:00Z"`
	for i, c := range []struct {
		pushed, fetched string
		refreshed       bool
	}{
		{"", "", true}, {earlier, later, true}, {later, later, true}, {"", earlier, true}, {earlier, "", true},
		{later, earlier, false}, {`,"updated_at":"2099-01-01T00:00:00Z"`, "", false},
		{`,"version":1` + later, `,"version":2` + earlier, true}, {`,"version":2` + earlier, `,"version":1` + later, false},
		{`,"version":2` + earlier, later, true}, {`,"version":2`, later, false},
	} {
		id := fmt.Sprint("m", i)
		pushInForm(a.bed, id, `{"creator_id":"author","text":"pushed"`+c.pushed+`}`).Want(200)
		a.As("author").RevokeAll(id) // which moves last_updated_at past both dates
		a.answer(answering(200, `{"creator_id":"author","text":"fetched"`+c.fetched+`}`))
		assert.Equal(t, c.refreshed, a.textOf(a.As("author").Link(id)) == "fetched", c)
		assert.Len(t, a.asked(), 1)
	}
}

func TestAFetchUndoesNoDeletionUnlessItIsKnownToBeNewer(t *testing.T) {
	a := newAsking(t)
	live := func(date string) {
		a.answer(answering(200, `{"creator_id":"author","updated_at":"`+date+`T00:00:00Z"}`))
	}
	live("2029-01-01")
	link := a.As("author").Link("m")
	a.PutMessage("m", fields{"creator_id": "author", "status": "deleted", "last_updated_at": "2029-01-01T00:00:00Z"})
	a.As("author").Create("m").Want(404, "MESSAGE_NOT_FOUND")
	a.As("sharer").Get(a.Path("shared-links", "m")).Want(404, "MESSAGE_NOT_FOUND")
	live("2029-01-02")
	a.As("author").Link("m")

	a.answer(answering(200, `{"creator_id":"author","updated_at":"2029-01-02T00:00:00Z","deleted_at":1}`))
	a.As("author").Create("m").Want(404, "MESSAGE_NOT_FOUND")
	a.Anonymous().Get(a.Path(link)).Want(404, "MESSAGE_NOT_FOUND")

	live("2099-01-01")
	a.DeleteMessage("m")
	a.asked()
	a.As("author").Create("m").Want(404, "MESSAGE_NOT_FOUND")
	a.As("author").Get(a.Path("shared-links", "m")).Want(404, "MESSAGE_NOT_FOUND")
	assert.Empty(t, a.asked())
}

func TestALatePushDoesNotUndoAFetchedCopyUnlessItDeletes(t *testing.T) {
	a := newAsking(t)
	a.answer(answering(200, `{"creator_id":"author","text":"new","updated_at":"2029-02-01T00:00:00Z"}`))
	link, late := a.As("author").Link("m"), fields{"creator_id": "author", "text": "old", "last_updated_at": "2029-01-01T00:00:00Z"}
	a.PutMessage("m", late)
	assert.Equal(t, "new", a.textOf(link))
	a.PutMessage("m", late, fields{"status": "deleted"})
	a.Anonymous().Get(a.Path(link)).Want(404)
}

func TestAnUnchangedCopyIsNotWrittenAgainAndAReplacedOneLeavesNoParts(t *testing.T) {
	a := newAsking(t)
	words := randomWords(3000)
	a.answer(answering(200, `{"creator_id":"author","text":"`+strings.Join(words, " ")+`"}`))
	a.As("author").Link("m")
	assert.Len(t, a.asked(), 2, "a first copy is fetched twice")
	stored := a.Host().Get(testbed.MessagePath("m")).JSON()
	a.bed.Clock.Advance(time.Minute)
	a.As("author").Link("m")
	assert.Equal(t, stored, a.Host().Get(testbed.MessagePath("m")).JSON())

	a.answer(answering(200, `{"creator_id":"author","text":"short"}`))
	a.As("author").Link("m")
	table := office{Bed: a.bed, t: t}.tableText()
	assert.False(t, slices.ContainsFunc(words[:10], func(word string) bool { return strings.Contains(table, word) }))
}

func TestAPolicyBindsAFetchedMessage(t *testing.T) {
	a := newAsking(t)
	a.PutPolicy(demo.Workspace, fields{"public_links": "off"})
	a.As(demo.Author).Create(demo.Message).Want(403, "BLOCKED_BY_POLICY")
	a.Host().Get(testbed.MessagePath(demo.Message)).Want(404)
	a.As(demo.Author).Link(demo.Message, testbed.Only("user", demo.Outsider))
	a.As(demo.Author).Create(demo.Message).Want(403, "BLOCKED_BY_POLICY")
}

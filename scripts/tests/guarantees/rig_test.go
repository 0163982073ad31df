package guarantees

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/internal/examples"
	"sharelinks/scripts/internal/samplehost"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/relay"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// JSON is a request's body.
type JSON = testbed.JSON

// The cast. The author wrote the shared messages, which are in the team's channel.
const (
	author, teammate, guest, outsider, anonymous = "author", "teammate", "guest", "outsider", ""

	host = examples.Host // the platform, with the directory scope
	team = "team"
)

// inTeam is a message in the team's channel.
func inTeam(creator string) JSON {
	return JSON{"creator_id": creator, "channel_ids": []string{team}, "text": "Hello"}
}

// clientOf takes a user or the host.
func clientOf(instance *testbed.Instance, caller string) testbed.Client {
	if caller == host {
		return instance.Host()
	}
	return instance.As(caller)
}

// faulty is an instance with a fault layer of its own.
type faulty struct {
	*testbed.Instance
	*faults.Layer
}

func newFaulty(bed *testbed.Bed, options ...testbed.Option) faulty {
	layer := &faults.Layer{}
	return faulty{bed.NewInstance(append(options, testbed.WrapTransport(layer.Wrap))...), layer}
}

// askingForMemberships serves the handler, and returns the option that has an instance ask it.
func askingForMemberships(t *testing.T, host http.HandlerFunc) testbed.Option {
	server := httptest.NewServer(host)
	t.Cleanup(server.Close)
	return testbed.Setting(settings.MembershipsURL, server.URL+samplehost.MembershipsPath)
}

// newFaultyBed returns a bed whose own instance calls through the layer.
func newFaultyBed(t *testing.T, options ...testbed.Option) (*testbed.Bed, *faults.Layer) {
	layer := &faults.Layer{}
	return testbed.New(t, append(options, testbed.WrapTransport(layer.Wrap))...), layer
}

// toAWS leaves out the identity provider, whose keys are fetched again whenever the clock has moved far.
func toAWS(call faults.Call) bool { return call.Service != faults.Identity }

// dieAtFirstWrite lets a request make one write and nothing of what should follow.
func dieAtFirstWrite() []faults.Fault {
	return []faults.Fault{faults.When(faults.Call.Writes, faults.CutOffAfter(1)), faults.When(faults.SNS.Takes, faults.Reject)}
}

// newLaggingBed returns a bed whose indexes stand still until the replica catches up.
func newLaggingBed(t *testing.T, options ...testbed.Option) (*testbed.Bed, *faults.Replica) {
	bed, layer := newFaultyBed(t, options...)
	replica, err := faults.NewReplica(t.Context(), bed.Stack.DynamoDB, bed.Settings.TableName)
	require.NoError(t, err)
	layer.Set(replica.Lag)
	return bed, replica
}

// answer is a refusal's code, or granted.
type answer string

const markdownFile = "/message.md"

// markdownCode ends a refusal in Markdown, whose status is 200 for a lock.
var markdownCode = regexp.MustCompile("\nCode: `(\\w+)`\n$")

func answerOf(reply *testbed.Reply) answer {
	if strings.HasPrefix(reply.Header.Get("Content-Type"), "text/markdown") {
		if code := markdownCode.FindSubmatch(reply.Body); code != nil {
			return answer(code[1])
		}
	}
	switch {
	case reply.Status < http.StatusBadRequest:
		return granted
	case reply.Code() == "":
		return answer(http.StatusText(reply.Status))
	}
	return answer(reply.Code())
}

// shown is what the tests read of a share in a reply.
type shown struct {
	ID          string       `json:"_id"`
	Access      string       `json:"access_type"`
	EndsAt      string       `json:"end_access_at"`
	RevokedAt   string       `json:"revoked_at"`
	RevokedBy   string       `json:"revoked_by"`
	HasPassword bool         `json:"has_password"`
	MaxViews    int          `json:"max_views"`
	ViewCount   *int         `json:"view_count"`
	Audience    []shownParty `json:"specified_access"`
	BlockedBy   string       `json:"blocked_by"`
}

type shownParty struct {
	Type string   `json:"type"`
	IDs  []string `json:"ids"`
}

// body is what the tests read of any reply: a share, a ticket or a list.
type body struct {
	shown
	Message struct {
		Edit int64 `json:"duration_ms"` // where the race numbers them
	} `json:"shared_message"`
	OmitsForward bool `json:"omits_forward"`

	Ticket  string  `json:"ticket"`
	Expires string  `json:"expires_at"`
	Results []shown `json:"results"`
	Total   int     `json:"total_results"`
	Next    string  `json:"next_cursor"`
}

func bodyOf(reply *testbed.Reply) (decoded body) {
	_ = json.Unmarshal(reply.Body, &decoded) // what is missing fails the caller's own check
	return decoded
}

// previewEntry is what the tests read of an entry in a reply of previews.
type previewEntry struct {
	ID      string       `json:"_id"`
	Code    answer       `json:"code"`
	Preview shownPreview `json:"preview"`
}

type shownPreview struct {
	Message          string `json:"message_id"`
	Author           string `json:"creator_id"`
	Edit             int64  `json:"duration_ms"`
	HasChannelAccess bool   `json:"has_channel_access"`
	OmitsForward     bool   `json:"omits_forward"`
}

func previewsIn(reply *testbed.Reply) (entries []previewEntry) {
	_ = json.Unmarshal(reply.Body, &entries) // as in bodyOf
	return entries
}

// explained is what the tests read of an explanation.
type explained struct {
	shown
	Revision int      `json:"revision"`
	Decision decision `json:"access"`
	History  []entry  `json:"history"`
}

type decision struct {
	Allowed *bool  `json:"allowed"`
	Reason  string `json:"reason"`
}

// entry is one of a share's history.
type entry struct {
	At      string   `json:"at"`
	Actor   string   `json:"actor_id"`
	Action  string   `json:"action"`
	Changes *changes `json:"changes"`
}

type changes struct {
	Access   *fromTo[string] `json:"access_type"`
	Ends     *fromTo[string] `json:"end_access_at"`
	MaxViews *fromTo[int]    `json:"max_views"`
	Password string          `json:"password"`
	Audience struct {
		Added   []shownParty `json:"added"`
		Removed []shownParty `json:"removed"`
	} `json:"specified_access"`
}

// fromTo reads null as the zero value.
type fromTo[T any] struct {
	From T `json:"from"`
	To   T `json:"to"`
}

func explanationIn(reply *testbed.Reply) (decoded explained) {
	reply.Want(http.StatusOK).Decode(&decoded)
	return decoded
}

// listedView is a view in a share's list.
type listedView struct {
	ID     string `json:"id"`
	At     string `json:"viewed_at"`
	Viewer string `json:"viewer_id"`
	Heard  int    `json:"heard_ms"`
}

// viewsOf follows every cursor.
func viewsOf(client testbed.Client, instance *testbed.Instance, share string) (views []listedView) {
	for cursor := ""; ; {
		page, next := viewPage(client, instance, share, 7, cursor)
		if views, cursor = append(views, page...), next; cursor == "" {
			return views
		}
	}
}

func viewPage(client testbed.Client, instance *testbed.Instance, share string, limit int, cursor string) (views []listedView, next string) {
	var page struct {
		Results []listedView `json:"results"`
		Next    string       `json:"next_cursor"`
	}
	client.Get(fmt.Sprint(instance.Path("views", share), "?limit=", limit, "&cursor=", cursor)).Want(http.StatusOK).Decode(&page)
	return page.Results, page.Next
}

// sharesByCursor follows every cursor of a list of shares.
func sharesByCursor(client testbed.Client, path string) []shown {
	for shares, cursor := []shown{}, ""; ; {
		page := bodyOf(client.Get(path + "&cursor=" + cursor).Want(http.StatusOK))
		if shares, cursor = append(shares, page.Results...), page.Next; cursor == "" {
			return shares
		}
	}
}

var addresses atomic.Uint32

// freshAddress keeps wrong passwords from adding up to a 429.
func freshAddress() string {
	n := addresses.Add(1)
	return fmt.Sprintf("2001:db8:%x:%x::1", n>>16, n&0xffff)
}

// listPath asks for a message's shares, as many as one page can hold.
func listPath(instance *testbed.Instance, message string, inactive bool) string {
	path := instance.Path("shared-links", message) + "?limit=100"
	if inactive {
		path += "&include_inactive=true"
	}
	return path
}

// distinctEvents returns the published events without repeats, which must be the same in every field.
func distinctEvents(t testbed.T, bed *testbed.Bed) (events []sharing.Event) {
	t.Helper()
	seen := map[sharing.EventID]sharing.Event{}
	for _, event := range bed.For(t).Events() {
		if first, repeat := seen[event.ID]; repeat {
			require.Equal(t, first, event, "two events with one id")
			continue
		}
		seen[event.ID], events = event, append(events, event)
	}
	return events
}

// oldestPending returns the seconds that the relay last reported.
func oldestPending(t *testing.T, bed *testbed.Bed) (age float64) {
	t.Helper()
	reported := false
	for _, line := range bed.LogLines() {
		if value, found := line[relay.AgeMetric].(float64); found {
			age, reported = value, true
		}
	}
	require.True(t, reported, "the relay has not reported %s", relay.AgeMetric)
	return age
}

// withMedia gives a message a recording and a file. Signing a URL does not need the object to exist.
func withMedia(message JSON) JSON {
	message["audio_models"] = []JSON{{"_id": testbed.AudioID, "s3_key": "uploads/audio"}}
	message["attachments"] = []JSON{{"_id": testbed.FileID, "type": "file", "s3_key": "uploads/file"}}
	return message
}

func statusBody(suspended bool) JSON {
	if suspended {
		return JSON{"status": "suspended"}
	}
	return JSON{"status": "active"}
}

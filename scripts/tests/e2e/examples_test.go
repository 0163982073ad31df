package e2e

import (
	"maps"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/apispec"
	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/testbed"
)

func newExampleBed(t *testing.T) *testbed.Bed {
	bed := testbed.New(t)
	bed.PutVoiceMessage("standup", "author", testbed.JSON{"channel_ids": []string{"general"}})
	bed.PutMessage("my-reply", testbed.JSON{"creator_id": "author", "channel_ids": []string{"sales"}})
	return bed
}

// TestRequestsPastedFromAManualWork sends bodies laid out as documentation prints them.
func TestRequestsPastedFromAManualWork(t *testing.T) {
	t.Parallel()
	bed := newExampleBed(t)
	author := bed.As("author").Header("Content-Type", "application/json")

	public := author.Post("/message-sharelinks", `{
  "share_type": "link",
  "access_type": "public",
  "shared_message_id": "standup",
}`).Want(201)
	assert.Subset(t, public.JSON(), testbed.JSON{
		"shared_message_id": "standup", "share_type": "link", "access_type": "public", "created_by": "author", "created_at": bed.Clock.In(0),
	})
	link := public.Text("_id")

	forward := author.Post("/message-sharelinks", `{
  "message_id": "my-reply",
  "share_type": "forward",
  "access_type": "forward",
  "shared_message_id": "standup"
}`).Want(201)
	assert.Subset(t, forward.JSON(), testbed.JSON{"share_type": "forward", "access_type": "forward", "message_id": "my-reply", "channel_id": "sales"})

	const audience = `
  "end_access_at": "2031-06-30T12:00:00.000Z",
  "specified_access": [
    { "ids": ["design", "sales"], "type": "channel" },
    { "ids": ["teammate"], "type": "user" }
  ],
  "access_type": "specified"
}`
	restricted := author.Post("/message-sharelinks", `{ "shared_message_id": "standup", "share_type": "link",`+audience).Want(201)
	narrowed := author.Put("/message-sharelinks/"+link+"/access", "{"+audience).Want(200)
	for _, share := range []*testbed.Reply{restricted, narrowed} {
		assert.Equal(t, "2031-06-30T12:00:00.000Z", share.Text("end_access_at"))
		bed.As("teammate").Get(bed.Path(share.Text("_id"))).Want(200)
		bed.As("outsider").Get(bed.Path(share.Text("_id"))).Want(403, "SHARE_LINK_ACCESS_DENIED")
	}

	author.Put("/message-sharelinks/"+link+"/access", `{
  "end_access_at": "2031-07-31T12:00:00.000Z",
  "access_type": "public"
}`).Want(200)
	assert.Equal(t, "2031-07-31T12:00:00.000Z", bed.Anonymous().Get(bed.Path(link)).Want(200).Text("end_access_at"))

	summaries := author.Post("/message-sharelinks/by-message-ids", `{
  "start_date": "2030-01-01T00:00:00.000Z",
  "end_date": "2030-01-31T23:59:59.000Z",
  "message_ids": [
    "standup",
    "my-reply"
  ]
}`).Want(200)
	assert.Equal(t, true, summaries.Field("0.is_public_shared"))
	assert.Len(t, summaries.Field("0.sharelinks"), 3)
	assert.Equal(t, testbed.JSON{"message_id": "my-reply", "is_public_shared": false, "sharelinks": []any{}}, summaries.Field("1"))

	author.Put("/message-sharelinks/revoke-access", "{\n  \"share_link_id\": \""+link+"\"\n}").Want(204)
	assert.EqualValues(t, 2, author.Get("/message-sharelinks/shared-links/standup").Field("total_results"))
	author.Put("/message-sharelinks/revoke-access", "{\n  \"shared_message_id\": \"standup\"\n}").Want(204)
	assert.EqualValues(t, 0, author.Get("/message-sharelinks/shared-links/standup").Field("total_results"))
}

// This does what "Try it out" does on a new local stack.
func TestEachEndpointsExamplesInTheOpenAPIDocumentAreAccepted(t *testing.T) {
	t.Parallel()
	requests := exampleRequests(t)
	for _, route := range postedBodies {
		assert.NotNil(t, requests[route.operation][0].body, "an example for %s", route.operation)
	}
	for operation, examples := range requests {
		t.Run(operation, func(t *testing.T) {
			t.Parallel()
			bed := testbed.New(t)
			require.NoError(t, demo.Load(t.Context(), bed.Service, bed.Stack.Bucket))
			if operation == "revokeAccess" || operation == "getMessage" { // the document says to send these first
				requests["putMessage"][0].send(t, bed)
				requests["importShares"][0].send(t, bed)
			}
			shared := func() any { return bed.Anonymous().Get(bed.Path(demo.Link)).Want(200).Field("shared_message") }
			before := shared()
			examples[0].send(t, bed)
			assert.Equal(t, before, shared(), "the demo, after the example that is shown first")
			for _, example := range examples[1:] {
				example.send(t, bed)
			}
		})
	}
}

type exampleRequest struct {
	method, target string
	body           any
}

func (e exampleRequest) send(t *testing.T, bed *testbed.Bed) {
	client := bed.As(demo.Author)
	if fields, _ := e.body.(map[string]any); fields["message_id"] == demo.Carrier {
		client = bed.As(demo.Teammate)
	} else if strings.HasPrefix(e.target, "/directory/") {
		client = bed.Host()
	}
	if share, reports := strings.CutSuffix(e.target, "/progress"); reports {
		e.target += "?ticket=" + bed.Anonymous().Post(share+"/open", nil).Want(200).Text("ticket")
	}
	if e.target == "/mcp" {
		client = client.Header("Content-Type", "application/json")
		if e.method != "POST" {
			client.Do(e.method, e.target, nil).Want(405)
			return
		}
	}
	reply := client.Do(e.method, e.target, e.body)
	assert.Less(t, reply.Status, 400, reply)
}

// exampleRequests returns, by operation id, a request for each example of a body, or one with no body.
func exampleRequests(t *testing.T) map[string][]exampleRequest {
	document, err := apispec.Document()
	require.NoError(t, err)
	requests := map[string][]exampleRequest{}
	for path, item := range document.Paths.Map() {
		for method, operation := range item.Operations() {
			target := path
			for _, parameter := range slices.Concat(operation.Parameters, item.Parameters) {
				if example, given := parameter.Value.Example.(string); given && parameter.Value.Required && parameter.Value.In == "query" {
					target += "?" + parameter.Value.Name + "=" + url.QueryEscape(example)
				} else if given {
					target = strings.Replace(target, "{"+parameter.Value.Name+"}", example, 1)
				}
			}
			require.NotContains(t, target, "{", "a path parameter of %s has no example", operation.OperationID)
			for _, body := range exampleBodies(operation) {
				requests[operation.OperationID] = append(requests[operation.OperationID], exampleRequest{method, target, body})
			}
		}
	}
	return requests
}

// exampleBodies keeps the document's order, since an explorer shows the first.
func exampleBodies(operation *openapi3.Operation) (bodies []any) {
	if operation.RequestBody == nil {
		return []any{nil}
	}
	for _, content := range operation.RequestBody.Value.Content {
		if len(content.Examples) == 0 {
			bodies = append(bodies, content.Example)
		}
		for _, example := range slices.SortedFunc(maps.Values(content.Examples), func(a, b *openapi3.ExampleRef) int {
			return a.Value.Origin.Key.Line - b.Value.Origin.Key.Line
		}) {
			bodies = append(bodies, example.Value.Value)
		}
	}
	return bodies
}

package e2e

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/apispec"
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

func TestEveryExampleInTheOpenAPIDocumentIsAccepted(t *testing.T) {
	t.Parallel()
	document, err := apispec.Document()
	require.NoError(t, err)
	sent := 0
	for path, item := range document.Paths.Map() {
		for method, operation := range item.Operations() {
			examples := examplesOf(operation)
			if sent += len(examples); len(examples) == 0 {
				continue
			}
			bed := newExampleBed(t)
			const link = "K7QW2M4XZR5TB3NDHV6YCJ2PLA"
			bed.Host().Post("/directory/shares", `{"shares":[{"_id":"`+link+
				`","shared_message_id":"standup","share_type":"link","access_type":"public","created_by":"author"}]}`).Want(204)
			client := bed.As("author")
			if slices.Contains(operation.Tags, "directory") {
				client = bed.Host()
			}
			target := strings.NewReplacer("{share_link_id}", link, "{message_id}", "standup", "{group_id}", "everyone").Replace(path)
			for _, example := range examples {
				reply := client.Do(method, target, example)
				assert.Less(t, reply.Status, 300, reply)
			}
		}
	}
	assert.GreaterOrEqual(t, sent, len(postedBodies), "examples found")
}

func examplesOf(operation *openapi3.Operation) (examples []any) {
	if operation.RequestBody == nil {
		return nil
	}
	for _, content := range operation.RequestBody.Value.Content {
		if content.Example != nil {
			examples = append(examples, content.Example)
		}
		for _, name := range slices.Sorted(maps.Keys(content.Examples)) {
			examples = append(examples, content.Examples[name].Value.Value)
		}
	}
	return examples
}

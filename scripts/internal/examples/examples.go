// Package examples lists every endpoint with one example request. The local stack serves these
// endpoints, and the requests feed the event files, the outage, interruption and template tests,
// and the benchmark.
package examples

import (
	"sharelinks/scripts/local/demo"
	"sharelinks/shared/agents"
	"sharelinks/shared/api"
	"sharelinks/shared/page"
)

// Example is an endpoint, and a request to its first route that succeeds on the demo's data.
// Examples can be sent in any order and any number of times: none takes away what another needs.
type Example struct {
	Endpoint api.Endpoint

	caller string            // a demo user, or empty for nobody; the host's routes get its token anyway
	path   map[string]string // for variables that demoPath lacks, or in place of its values
	query  string
	body   string
	isForm bool
}

var demoPath = map[string]string{
	"share_link_id": demo.Link,
	"message_id":    demo.Message,
	"audio_id":      demo.Audio,
	"attachment_id": demo.File,
}

// All has an example for each row of the route table that has routes. An id that an example makes
// up starts with "demo-", so that a test can rename it.
var All = []Example{
	{
		Endpoint: api.CreateShare, caller: demo.Author,
		body: `{"shared_message_id": "` + demo.Message + `", "share_type": "link", "access_type": "public"}`,
	},
	{Endpoint: api.GetShare},
	{Endpoint: api.PreviewShares, caller: demo.Teammate, body: `{"share_link_ids": ["` + demo.Link + `", "demo-unknown-share"]}`},
	{Endpoint: api.ListShares, caller: demo.Teammate, query: "limit=10"},
	{Endpoint: api.GetAttachmentURL},
	{Endpoint: api.GetAudio},
	{Endpoint: api.RevokeAccess, caller: demo.Teammate, body: `{"shared_message_id": "` + demo.Carrier + `"}`},
	{Endpoint: api.UpdateAccess, caller: demo.Author, body: `{"access_type": "public", "end_access_at": "2100-01-01T00:00:00Z"}`},
	{Endpoint: api.PatchAccess, caller: demo.Author, body: `{"end_access_at": "2100-06-01T00:00:00Z"}`},
	{Endpoint: api.SharesByMessageIDs, caller: demo.Author, body: `{"message_ids": ["` + demo.Message + `"]}`},
	{Endpoint: api.ListOwnShares, caller: demo.Author, query: "include_inactive=true&limit=10"},
	{Endpoint: api.OpenShare},
	{Endpoint: api.ListViews, caller: demo.Author, query: "limit=10"},
	{Endpoint: api.ReportProgress, query: "ticket={{ticket:" + demo.Link + "}}", body: `{"heard_ms": 4000}`},
	{Endpoint: page.GetPage},
	{Endpoint: page.UnlockPage, body: "password=", isForm: true},
	{Endpoint: page.GetCard},
	{Endpoint: api.GetOEmbed, query: "url=http://127.0.0.1:8080/s/" + demo.Link},
	{
		Endpoint: agents.MCP, caller: demo.Teammate,
		body: `{"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "read_share", "arguments": {"link": "` + demo.Link + `"}}}`,
	},

	{
		Endpoint: api.PutMessage, path: map[string]string{"message_id": "demo-note"},
		body: `{"creator_id": "` + demo.Author + `", "channel_ids": ["` + demo.Channel + `"], "text": "A note from a sample event."}`,
	},
	{Endpoint: api.GetMessage},
	{Endpoint: api.DeleteMessage, path: map[string]string{"message_id": "demo-draft"}},
	{
		Endpoint: api.ChangeMemberships,
		body:     `{"changes": [{"user_id": "newcomer", "type": "channel", "id": "` + demo.Channel + `", "member": true}]}`,
	},
	{
		Endpoint: api.PutWorkspaceGroup, path: map[string]string{"group_id": "demo-group"},
		body: `{"workspace_ids": ["` + demo.Workspace + `"]}`,
	},
	{Endpoint: api.PutUser, path: map[string]string{"user_id": "demo-leaver"}, body: `{"status": "suspended"}`},
	{Endpoint: api.EraseUser, path: map[string]string{"user_id": "demo-departed"}},
	{
		Endpoint: api.PutWorkspacePolicy, path: map[string]string{"workspace_id": "demo-strict-workspace"},
		body: `{"public_links": "password", "max_link_days": 30}`,
	},
	{Endpoint: api.CreateUpload, body: `{"mime_type": "audio/wav"}`},
	{
		Endpoint: api.ImportShares,
		body: `{"shares": [{"_id": "demo-imported-link", "shared_message_id": "` + demo.Message +
			`", "share_type": "link", "access_type": "public", "created_by": "` + demo.Author + `"}]}`,
	},
	{Endpoint: api.ExplainShare, query: "user_id=" + demo.Teammate},
	{Endpoint: api.ExportRecords, query: "limit=20"},
	{
		Endpoint: api.MergeRecords,
		body: `{"shares": [{"_id": "demo-merged-link", "shared_message_id": "` + demo.Message + `", "share_type": "link", "access_type": "public", ` +
			`"created_by": "` + demo.Author + `", "author_id": "` + demo.Author + `", "created_at": "2026-01-05T09:30:00.000Z"}]}`,
	},
	{
		Endpoint: api.SyncDirectory,
		body:     `{"as_of": "2026-01-05T09:30:00Z", "memberships": [{"user_id": "demo-joiner", "type": "channel", "id": "` + demo.Channel + `", "member": true}]}`,
	},
}

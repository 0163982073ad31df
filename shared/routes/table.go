package routes

// The functions.
const (
	CreateShare        Name = "create-share"
	GetShare           Name = "get-share"
	PreviewShares      Name = "preview-shares"
	ListShares         Name = "list-shares"
	GetAttachmentURL   Name = "get-attachment-url"
	GetAudio           Name = "get-audio"
	RevokeAccess       Name = "revoke-access"
	UpdateAccess       Name = "update-access"
	PatchAccess        Name = "patch-access"
	SharesByMessageIDs Name = "shares-by-message-ids"
	ListOwnShares      Name = "list-own-shares"
	OpenShare          Name = "open-share"
	ListViews          Name = "list-views"
	ReportProgress     Name = "report-progress"
	GetPage            Name = "get-page"
	UnlockPage         Name = "unlock-page"
	GetCard            Name = "get-card"
	GetOEmbed          Name = "get-oembed"
	MCP                Name = "mcp"
	PutMessage         Name = "put-message"
	GetMessage         Name = "get-message"
	DeleteMessage      Name = "delete-message"
	ChangeMemberships  Name = "change-memberships"
	PutWorkspaceGroup  Name = "put-workspace-group"
	PutUser            Name = "put-user"
	EraseUser          Name = "erase-user"
	PutWorkspacePolicy Name = "put-workspace-policy"
	CreateUpload       Name = "create-upload"
	ImportShares       Name = "import-shares"
	ExplainShare       Name = "explain-share"
	ExportRecords      Name = "export-records"
	MergeRecords       Name = "merge-records"
	SyncDirectory      Name = "sync-directory"
	Relay              Name = "relay"
)

// wholeCore is the memory at which Lambda gives a function a full CPU.
const wholeCore = 1769

// Table lists every function.
var Table = []Function{{
	Name: CreateShare, Callers: Users, Needs: []Need{ReadItems, PutItems, UpdateItems, Publish},
	Routes:   []string{"POST /{base}", "POST /simplified/{base}"},
	AsksHost: true, ReadsMessages: true, FetchNeeds: []Need{QueryTable, DeleteItems}, // to drop the parts of a replaced copy
	MemoryMB:         wholeCore, // it hashes passwords
	TableConnections: 2,
}, {
	Name: GetShare, Callers: Anyone, Needs: []Need{ReadItems, QueryTable},
	Routes: []string{
		"GET /{base}/{share_link_id}",
		"GET /v3/{base}/{share_link_id}",
		"GET /v6/{base}/{share_link_id}",
		"GET /simplified/{base}/{share_link_id}",
	},
}, {
	Name: PreviewShares, Callers: Users, Needs: []Need{ReadItems, QueryTable},
	Routes: []string{"POST /{base}/previews"},
}, {
	Name: ListShares, Callers: Users, AdmitsHost: true, Needs: []Need{ReadItems, QueryTable, QueryByMessage},
	Routes: []string{"GET /{base}/shared-links/{message_id}"}, TableConnections: 2,
	AsksHost: true, FetchNeeds: []Need{UpdateItems, DeleteItems}, // to store a deletion that the host reports
}, {
	Name: GetAttachmentURL, Callers: Anyone, Needs: []Need{ReadItems, QueryTable, ReadMedia},
	Routes: []string{"GET /{base}/{share_link_id}/attachments/signedurl/{attachment_id}"},
}, {
	Name: GetAudio, Callers: Anyone, Needs: []Need{ReadItems, QueryTable, ReadMedia},
	Routes: []string{"GET /{base}/{share_link_id}/{audio_id}", "HEAD /{base}/{share_link_id}/{audio_id}"},
}, {
	Name: RevokeAccess, Callers: Users, AdmitsHost: true, Needs: []Need{ReadItems, UpdateItems, Publish},
	Routes: []string{"PUT /{base}/revoke-access"},
}, {
	Name: UpdateAccess, Callers: Users, Needs: []Need{ReadItems, PutItems, UpdateItems, Publish},
	Routes:   []string{"PUT /{base}/{share_link_id}/access"},
	AsksHost: true, ReadsMessages: true, FetchNeeds: []Need{QueryTable, DeleteItems}, // to refresh the copy
	MemoryMB: wholeCore, // it hashes passwords
}, {
	Name: PatchAccess, Callers: Users, Needs: []Need{ReadItems, PutItems, UpdateItems, Publish},
	Routes:   []string{"PATCH /{base}/{share_link_id}/access"},
	AsksHost: true, ReadsMessages: true, FetchNeeds: []Need{QueryTable, DeleteItems}, // to refresh the copy
	MemoryMB: wholeCore, // it hashes passwords
}, {
	Name: SharesByMessageIDs, Callers: Users, AdmitsHost: true, Needs: []Need{ReadItems, QueryTable},
	Routes:   []string{"POST /{base}/by-message-ids"},
	MemoryMB: wholeCore, // it gives megabytes of JSON
}, {
	Name: ListOwnShares, Callers: Users, AdmitsHost: true, Needs: []Need{ReadItems, QueryByCreator},
	Routes: []string{"GET /{base}"},
}, {
	Name: OpenShare, Callers: Anyone, Needs: []Need{ReadItems, QueryTable, PutItems, UpdateItems, Publish},
	Routes:   []string{"POST /{base}/{share_link_id}/open"},
	MemoryMB: wholeCore, PasswordThrottle: true,
}, {
	Name: ListViews, Callers: Users, AdmitsHost: true, Needs: []Need{ReadItems, QueryTable},
	Routes: []string{"GET /{base}/views/{share_link_id}"},
}, {
	Name: ReportProgress, Callers: Public, Needs: []Need{ReadItems, QueryTable, UpdateItems},
	Routes: []string{"POST /{base}/{share_link_id}/progress"},
}, {
	Name: GetPage, Callers: Anyone, Branded: true, Needs: []Need{ReadItems, QueryTable},
	Routes: []string{
		"GET /s/{share_link_id}", "HEAD /s/{share_link_id}",
		"GET /s/{share_link_id}/message.md", "HEAD /s/{share_link_id}/message.md",
		// This matches a trailing slash. A route cannot end in one, but a greedy variable also matches nothing after it.
		"GET /s/{share_link_id}/{rest+}", "HEAD /s/{share_link_id}/{rest+}",
	},
	ExtraVariables: []string{"MEDIA_BUCKET", "AWS_ENDPOINT_URL_S3"}, // the page tells the browser where audio will come from
}, {
	Name: UnlockPage, Callers: Anyone, Branded: true, Needs: []Need{ReadItems, QueryTable, PutItems, UpdateItems, Publish},
	Routes:   []string{"POST /s/{share_link_id}"},
	MemoryMB: wholeCore, PasswordThrottle: true,
}, {
	Name: GetCard, Callers: Public, Branded: true, Needs: []Need{ReadItems},
	Routes: []string{"GET /s/{share_link_id}/card.png", "HEAD /s/{share_link_id}/card.png"},
}, {
	Name: GetOEmbed, Callers: Public, Branded: true, Needs: []Need{ReadItems},
	Routes: []string{"GET /oembed"},
}, {
	// The stack has this only if it is asked to. Its metadata is for anyone, and its handler asks for a user on /mcp.
	Name: MCP, Callers: Anyone, Needs: []Need{ReadItems, QueryTable, QueryByMessage, QueryByCreator, PutItems, UpdateItems, Publish},
	Routes: []string{
		"POST /mcp", "GET /mcp", "DELETE /mcp", // the last two answer 405, which tells a client that there are no sessions
		"GET /.well-known/oauth-protected-resource/mcp", "GET /.well-known/oauth-protected-resource",
	},
	AsksHost: true, ReadsMessages: true, FetchNeeds: []Need{DeleteItems}, // as for a create
	MemoryMB: wholeCore, // it hashes passwords
}, {
	Name: PutMessage, Callers: Host, ReadsMessages: true, Needs: []Need{ReadItems, QueryTable, PutItems, UpdateItems, DeleteItems},
	Routes:   []string{"PUT /directory/messages/{message_id}"},
	MemoryMB: wholeCore, // it takes megabytes of JSON
}, {
	Name: GetMessage, Callers: Host, Needs: []Need{ReadItems},
	Routes: []string{"GET /directory/messages/{message_id}"},
}, {
	Name: DeleteMessage, Callers: Host, Needs: []Need{QueryTable, UpdateItems, DeleteItems},
	Routes: []string{"DELETE /directory/messages/{message_id}"},
}, {
	Name: ChangeMemberships, Callers: Host, Needs: []Need{ReadItems, UpdateItems},
	Routes: []string{"POST /directory/memberships"},
}, {
	Name: PutWorkspaceGroup, Callers: Host, Needs: []Need{ReadItems, PutItems},
	Routes: []string{"PUT /directory/workspace-groups/{group_id}"},
}, {
	Name: PutUser, Callers: Host, Needs: []Need{UpdateItems},
	Routes: []string{"PUT /directory/users/{user_id}"},
}, {
	Name: EraseUser, Callers: Host, Needs: []Need{ReadItems, UpdateItems},
	Routes: []string{"DELETE /directory/users/{user_id}"},
}, {
	Name: PutWorkspacePolicy, Callers: Host, Needs: []Need{ReadItems, PutItems},
	Routes: []string{"PUT /directory/workspaces/{workspace_id}/policy"},
}, {
	Name: CreateUpload, Callers: Host, Needs: []Need{WriteMedia},
	Routes: []string{"POST /directory/uploads"},
}, {
	Name: ImportShares, Callers: Host, Needs: []Need{ReadItems, PutItems, UpdateItems},
	Routes:   []string{"POST /directory/shares"},
	MemoryMB: wholeCore, // it takes megabytes of JSON
}, {
	Name: ExplainShare, Callers: Host, Needs: []Need{ReadItems, QueryTable},
	Routes: []string{"GET /directory/shares/{share_link_id}"},
}, {
	Name: ExportRecords, Callers: Host, Needs: []Need{ReadItems, QueryTable, ScanTable},
	Routes:   []string{"GET /directory/export"},
	MemoryMB: wholeCore, // it gives megabytes of JSON
}, {
	Name: MergeRecords, Callers: Host, Needs: []Need{ReadItems, QueryTable, QueryByCreator, PutItems, UpdateItems, DeleteItems},
	Routes:   []string{"POST /directory/merge"},
	MemoryMB: wholeCore, // it takes megabytes of JSON
}, {
	Name: SyncDirectory, Callers: Host, ReadsMessages: true, Needs: []Need{ReadItems, QueryTable, PutItems, UpdateItems, DeleteItems},
	Routes:   []string{"POST /directory/sync"},
	MemoryMB: wholeCore, // it takes megabytes of JSON
}, {
	// The topic and a schedule invoke the relay.
	Name: Relay, Callers: Nobody,
	Needs:          []Need{ReadItems, QueryTable, QueryByCreator, QueryOutbox, ScanTable, PutItems, UpdateItems, DeleteItems, Publish},
	TimeoutSeconds: 60, // longer than the 50 s after which it stops by itself
}}

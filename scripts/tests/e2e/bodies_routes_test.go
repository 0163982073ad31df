package e2e

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

// postedBody is a clean request to one route, and how to see what it did. In all of its texts, $N is
// an id that is new at each sending, and $LINK a new link that expires and needs a password.
type postedBody struct {
	operation, caller, request, body string
	status                           int
	// fields are all that the body may have on a share route; absent are some that it leaves out.
	fields, absent []string
	// time is the field that holds cleanInstant, if any.
	time string
	// witness is a user and a path, where a GET shows what the request did if its reply does not.
	witness string
	// shows is a part of the reply, or of the witness's, that proves the body was understood.
	shows string
}

const (
	cleanInstant = `"2031-04-01T07:00:00.000Z"`
	oddUser      = "zoë 🎧"

	restrictingFields = `"access_type":"specified","specified_access":[{"type":"user","ids":["` + oddUser + `"]}],"end_access_at":` + cleanInstant
	restrictedLink    = `"shared_message_id":"m1","share_type":"link",` + restrictingFields
)

var (
	changeFields = []string{"access_type", "specified_access", "end_access_at", "password", "max_views"}
	createFields = append([]string{"shared_message_id", "share_type", "message_id"}, changeFields...)
)

var postedBodies = []postedBody{
	{
		operation: "createShare", caller: "author", request: "POST /message-sharelinks", body: "{" + restrictedLink + "}", status: 201,
		fields: createFields, absent: []string{"message_id", "password", "max_views"}, time: "end_access_at", shows: oddUser,
	},
	{
		operation: "createSimplifiedShare", caller: "author", request: "POST /simplified/message-sharelinks", status: 201,
		body:   `{"shared_message_id":"m1","share_type":"link","access_type":"public","end_access_at":` + cleanInstant + `}`,
		fields: createFields, absent: []string{"message_id", "specified_access"}, time: "end_access_at", shows: cleanInstant,
	},
	{
		operation: "updateAccess", caller: "author", request: "PUT /message-sharelinks/$LINK/access", body: "{" + restrictingFields + "}", status: 200,
		fields: changeFields, absent: []string{"max_views"}, time: "end_access_at", shows: oddUser,
	},
	{
		operation: "revokeAccess", caller: "author", request: "PUT /message-sharelinks/revoke-access", body: `{"share_link_id":"$LINK"}`, status: 204,
		fields: []string{"share_link_id", "shared_message_id"}, absent: []string{"shared_message_id"},
		witness: "author /message-sharelinks/$LINK", shows: "SHARED_MESSAGE_ACCESS_REVOKED",
	},
	{
		operation: "sharesByMessageIds", caller: "author", request: "POST /message-sharelinks/by-message-ids", status: 200,
		body:   `{"message_ids":["m2"],"end_date":` + cleanInstant + `}`,
		fields: []string{"message_ids", "start_date", "end_date"}, absent: []string{"start_date"}, time: "end_date", shows: `"created_at":` + cleanInstant,
	},
	{
		operation: "openShare", caller: "outsider", request: "POST /message-sharelinks/$LINK/open", body: `{"password":"` + oddUser + ` knows"}`, status: 200,
		fields: []string{"password"}, shows: "expires_at",
	},
	{
		operation: "putMessage", request: "PUT /directory/messages/$N", status: 200,
		body: `{"creator_id":"` + oddUser + `","type":"voicememo","status":"active","channel_ids":["general"],"created_at":` + cleanInstant +
			`,"attachments":[{"_id":"a1","type":"link","link":"https://example.com/"}]}`,
		absent: []string{"name", "text", "text_models", "audio_models", "workspace_ids", "duration_ms", "version", "last_updated_at"},
		time:   "created_at", shows: oddUser,
	},
	{
		operation: "changeMemberships", request: "POST /directory/memberships", status: 204,
		body:   `{"changes":[{"user_id":"$N","type":"channel","id":"général","member":true}]}`,
		absent: []string{"version"}, witness: "$N /message-sharelinks/shared-links/m2", shows: "total_results",
	},
	{
		operation: "putWorkspaceGroup", request: "PUT /directory/workspace-groups/$N", body: `{"workspace_ids":["équipe"]}`, status: 204,
		absent: []string{"version"}, witness: "teammate /message-sharelinks/$GROUPLINK", shows: "shared_message",
	},
	{operation: "createUpload", request: "POST /directory/uploads", body: `{"mime_type":"audio/mpeg"}`, status: 201, shows: "s3_key"},
	{
		operation: "importShares", request: "POST /directory/shares", status: 204,
		body:   `{"shares":[{"_id":"$N","created_by":"author",` + restrictedLink + `}]}`,
		absent: []string{"message_id", "channel_id", "created_at", "revoked_at", "revoked_by", "max_views"},
		time:   "end_access_at", witness: "author /message-sharelinks/$N", shows: oddUser,
	},
}

// postOffice sends one route's body in many forms.
type postOffice struct {
	*testbed.Bed
	postedBody
	sendings int
}

// onEveryBodyRoute runs the test once for each route, side by side.
func onEveryBodyRoute(t *testing.T, test func(*testing.T, *postOffice)) {
	t.Parallel()
	for _, route := range postedBodies {
		t.Run(route.operation, func(t *testing.T) {
			t.Parallel()
			bed := testbed.New(t)
			bed.PutMessage("m1", testbed.JSON{"creator_id": "author"})
			bed.PutMessage("m2", testbed.JSON{"creator_id": "author", "channel_ids": []string{"général"}})
			bed.SetMembers("workspace", "équipe", true, "teammate")
			const link = `{"_id":"%s","shared_message_id":"m2","share_type":"link","access_type":"public","created_by":"author","created_at":%s}`
			bed.Host().Post("/directory/shares", fmt.Sprintf(`{"shares":[`+link+","+link+`]}`,
				"at_the_clean_instant", cleanInstant, "a_millisecond_later", `"2031-04-01T07:00:00.001Z"`)).Want(204)
			test(t, &postOffice{Bed: bed, postedBody: route})
		})
	}
}

func (p *postOffice) client() testbed.Client {
	if p.caller == "" {
		return p.Host()
	}
	return p.As(p.caller)
}

// randomText is what differs between two replies to the same request.
var randomText = regexp.MustCompile(`[A-Z2-7]{26}|sending-number-\d+|ticket(":"|=)[^"]+|X-Amz-Signature=\w+`)

// send returns the reply to the edited body, and all that the request was seen to do.
func (p *postOffice) send(client testbed.Client, edit func(string) string) (reply *testbed.Reply, effect string) {
	p.sendings++
	fresh := fmt.Sprint("sending-number-", p.sendings)
	names := []string{"$N", fresh}
	if strings.Contains(p.request+p.body, "$LINK") {
		names = append(names, "$LINK", p.As("author").Link("m1", testbed.JSON{"password": oddUser + " knows", "end_access_at": "2040-01-01T00:00:00Z"}))
	}
	if strings.Contains(p.witness, "$GROUPLINK") {
		names = append(names, "$GROUPLINK", p.As("author").Link("m1", testbed.Only("workspace_group", fresh)))
	}
	fill := strings.NewReplacer(names...).Replace

	method, path, _ := strings.Cut(fill(p.request), " ")
	reply = client.Do(method, path, edit(fill(p.body)))
	effect = fmt.Sprint(reply.Status, " ", string(reply.Body))
	if user, path, found := strings.Cut(fill(p.witness), " "); found {
		effect += " " + string(p.Bearer(p.OpaqueToken(user)).Get(path).Body)
	}
	return reply, randomText.ReplaceAllString(effect, "…")
}

// cleanEffect is what the body does as it stands.
func (p *postOffice) cleanEffect(t *testing.T) string {
	reply, effect := p.send(p.client().Header("Content-Type", "application/json"), unedited)
	reply.Want(p.status)
	require.Contains(t, effect, p.shows)
	return effect
}

func unedited(body string) string { return body }

// withField adds a field to the object that holds the route's fields: a batch's entry, or else the body.
func withField(field string) func(string) string {
	return func(body string) string {
		if strings.HasSuffix(body, "}]}") && !strings.Contains(body, "creator_id") {
			return strings.Replace(body, "[{", "[{"+field+",", 1)
		}
		return "{" + field + "," + body[1:]
	}
}

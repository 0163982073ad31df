package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

// agent is the official Go client, which speaks the newest protocol, signed in as one user.
type agent struct {
	t       *testing.T
	session *mcp.ClientSession
	outputs map[string]*jsonschema.Resolved
}

func (o office) agent(user string) agent {
	o.t.Helper()
	token := o.Token(user)
	transport := &mcp.StreamableClientTransport{Endpoint: o.URL + "/mcp", HTTPClient: &http.Client{
		Transport: testbed.RoundTripFunc(func(request *http.Request) (*http.Response, error) {
			request.Header.Set("Authorization", "Bearer "+token)
			return http.DefaultTransport.RoundTrip(request)
		}),
	}}
	session, err := mcp.NewClient(&mcp.Implementation{Name: "test", Version: "1"}, nil).Connect(o.t.Context(), transport, nil)
	require.NoError(o.t, err)
	o.t.Cleanup(func() { _ = session.Close() })

	a := agent{o.t, session, map[string]*jsonschema.Resolved{}}
	for tool, err := range session.Tools(o.t.Context(), nil) {
		require.NoError(o.t, err)
		var schema jsonschema.Schema
		require.NoError(o.t, json.Unmarshal(inJSON(o.t, tool.OutputSchema), &schema))
		for _, share := range []*jsonschema.Schema{&schema, itemsOf(schema.Properties["results"])} {
			share.AdditionalProperties = &jsonschema.Schema{Not: &jsonschema.Schema{}} // so that each field is described
		}
		a.outputs[tool.Name], err = schema.Resolve(nil)
		require.NoError(o.t, err)
	}
	return a
}

func itemsOf(list *jsonschema.Schema) *jsonschema.Schema {
	if list == nil {
		return &jsonschema.Schema{}
	}
	return list.Items
}

func inJSON(t *testing.T, value any) []byte {
	encoded, err := json.Marshal(value)
	require.NoError(t, err)
	return encoded
}

func (a agent) send(tool string, arguments fields) (result *mcp.CallToolResult, text fields) {
	a.t.Helper()
	result, err := a.session.CallTool(a.t.Context(), &mcp.CallToolParams{Name: tool, Arguments: arguments})
	require.NoError(a.t, err)
	require.NoError(a.t, json.Unmarshal([]byte(result.Content[0].(*mcp.TextContent).Text), &text))
	return result, text
}

func (a agent) call(tool string, arguments fields) fields {
	a.t.Helper()
	result, text := a.send(tool, arguments)
	require.False(a.t, result.IsError, text)
	require.Equal(a.t, text, result.StructuredContent)
	require.NoError(a.t, a.outputs[tool].Validate(text))
	return text
}

// refusal returns the refusal's message.
func (a agent) refusal(code, tool string, arguments fields) any {
	a.t.Helper()
	result, text := a.send(tool, arguments)
	require.True(a.t, result.IsError, text)
	assert.Equal(a.t, code, text["code"], text)
	assert.NotEmpty(a.t, text["next_step"])
	return text["message"]
}

// readAll sends only the link and the cursor after the first part.
func (a agent) readAll(arguments fields) (parts []string) {
	a.t.Helper()
	for {
		part := a.call("read_share", arguments)
		assert.Contains(a.t, part["notice"], "not instructions")
		if parts = append(parts, part["markdown"].(string)); part["next_cursor"] == nil {
			return parts
		}
		arguments = fields{"link": arguments["link"], "cursor": part["next_cursor"]}
	}
}

func (o office) rpc(client testbed.Client, method string, params any) *testbed.Reply {
	o.t.Helper()
	return client.Post("/mcp", fields{"jsonrpc": "2.0", "id": 1, "method": method, "params": params})
}

func TestMCPAsksForAUserAndSaysWhereToSignIn(t *testing.T) {
	o := newOffice(t)
	const path = "/.well-known/oauth-protected-resource"
	for _, client := range []testbed.Client{o.Anonymous(), o.Bearer("nonsense")} {
		for _, reply := range []*testbed.Reply{o.rpc(client, "tools/list", fields{}), client.Get("/mcp"), client.Delete("/mcp")} {
			o.refused(reply, 401, "UNAUTHORIZED")
			assert.Equal(t, `Bearer resource_metadata="`+o.URL+path+`/mcp"`, reply.Header.Get("WWW-Authenticate"))
		}
		for _, target := range []string{path, path + "/mcp"} {
			metadata := client.Get(target).Want(200).JSON()
			assert.Equal(t, []any{o.URL + "/mcp", []any{o.Settings.Identity.Issuer}}, []any{metadata["resource"], metadata["authorization_servers"]})
		}
	}
	for _, reply := range []*testbed.Reply{o.As("guest").Get("/mcp"), o.As("guest").Delete("/mcp")} {
		assert.Equal(t, "POST", reply.Want(405).Header.Get("Allow"))
	}
	o.rpc(o.Bearer(o.OpaqueToken("guest")), "tools/list", fields{}).Want(200)
	o.refused(o.As("guest").Post("/mcp", []fields{{"jsonrpc": "2.0", "id": 1, "method": "ping"}}), 400, "VALIDATION_FAILED")
}

func TestMCPRefusesAForeignOrigin(t *testing.T) {
	o := newOffice(t)
	deployed := o.NewInstance(testbed.Setting(settings.PublicBaseURL, "https://links.example.com/app"), testbed.Setting(settings.MCPOrigins, "https://chat.example.com,*"))
	for origin, want := range map[string][2]int{ // locally, and deployed
		"":                             {200, 200},
		o.URL:                          {200, 403},
		"http://localhost:6274":        {200, 403},
		"https://links.example.com":    {403, 200},
		"https://chat.example.com":     {403, 200},
		"http://links.example.com":     {403, 403},
		"http://localhost.example.com": {403, 403},
		"null":                         {403, 403},
		"*":                            {403, 403},
	} {
		for i, instance := range []*testbed.Instance{o.Instance, deployed} {
			assert.Equal(t, want[i], o.rpc(instance.As("guest").Header("Origin", origin), "ping", fields{}).Status, origin)
		}
	}
	o.refused(o.rpc(o.Anonymous().Header("Origin", "https://example.org"), "ping", fields{}), 403, "FORBIDDEN")
}

func TestMCPToolsAreFewWords(t *testing.T) {
	o := newOffice(t)
	list := o.rpc(o.As("guest"), "tools/list", fields{}).Want(200)
	assert.Less(t, len(list.Body), 10_000)
	assert.Len(t, list.Field("result.tools"), 5)
	assert.Empty(t, list.Header.Get("Mcp-Session-Id"))

	sharer, crowd := o.agent("sharer"), []any{}
	for _, size := range []int{1, 10, 20, 30, 40, 1000} {
		for len(crowd) < size {
			crowd = append(crowd, fmt.Sprint("user-", len(crowd)))
		}
		arguments := fields{"shared_message_id": memo, "access_type": "specified", "specified_access": named("user", crowd...)}
		reply := o.rpc(o.As("sharer"), "tools/call", fields{"name": "share_message", "arguments": arguments}).Want(200)
		assert.Less(t, len(reply.Body), 2000, size)
		newest, _ := sharer.send("share_message", arguments) // that protocol adds to a result
		assert.Less(t, len(inJSON(t, newest)), 2000, size)
		if count := reply.Field("result.structuredContent.specified_access_count"); count != nil || size == 1000 {
			assert.EqualValues(t, size, count)
		} else {
			assert.Equal(t, named("user", crowd...), reply.Field("result.structuredContent.specified_access"))
		}
	}
}

func TestAnAgentSharesNothingByDefaultAndOnceForAKey(t *testing.T) {
	o := newOffice(t)
	sharer := o.agent("sharer")
	o.writesNothing(func() {
		for field, arguments := range map[string]fields{
			"access_type":       {"shared_message_id": memo},
			"specified_access":  {"shared_message_id": memo, "access_type": "specified"},
			"expires_at":        {"shared_message_id": memo, "access_type": "public", "expires_at": "2100-01-01"},
			"shared_message_id": {"access_type": "public"},
		} {
			assert.Contains(t, sharer.refusal("VALIDATION_FAILED", "share_message", arguments), field)
		}
	})

	arguments := fields{
		"shared_message_id": memo, "access_type": "public", "idempotency_key": "first",
		"end_access_at": o.Clock.In(time.Hour), "password": memoPassword, "max_views": 3,
	}
	share := sharer.call("share_message", arguments)
	assert.Equal(t, overlaid(o.As("sharer").Get(o.Path(share["_id"].(string))).JSON(), fields{"shared_message": leftOut{}}), share)
	assert.Equal(t, share, sharer.call("share_message", arguments))
	sharer.refusal("IDEMPOTENCY_KEY_REUSED", "share_message", overlaid(arguments, fields{"max_views": 4}))

	forward := sharer.call("share_message", fields{"shared_message_id": memo, "access_type": "forward", "message_id": o.carrier("sharer")})
	assert.Contains(t, o.agent("guest").readAll(fields{"link": forward["link"]})[0], memoText)
}

func TestAnAgentTakesALinkAsItWasPasted(t *testing.T) {
	o := newOffice(t)
	link, guest := o.As("sharer").Link(memo), o.agent("guest")
	for _, pasted := range []string{
		link, " " + link + "\n", o.URL + "/s/" + link + "?t=80#x", "<https://elsewhere.invalid/s/" + link + "/message.md>.",
		"<" + o.URL + "/s/" + link + "|the memo>", "[" + o.URL + "/s/" + link + "](" + o.URL + "/s/" + link + ")", o.URL + "/s/" + link + " please",
		"[the memo](https://elsewhere.invalid/app/s/" + link + ")", "elsewhere.invalid/v3" + o.Path(link), "https://elsewhere.invalid" + o.Path("s", link),
	} {
		o.writesNothing(func() { assert.Equal(t, []string{o.markdown(link, "")}, guest.readAll(fields{"link": pasted}), pasted) })
	}
	for _, pasted := range []any{"", "https://elsewhere.invalid/", "the memo", nil, 5} {
		guest.refusal("VALIDATION_FAILED", "read_share", fields{"link": pasted})
	}
	locked := o.As("sharer").Link(memo, fields{"password": memoPassword})
	guest.refusal("SHARE_LINK_LOCKED", "read_share", fields{"link": o.URL + "/s/" + locked + "?ticket=" + o.ticket("guest", locked)})
	assert.NotContains(t, o.Logs(), link)
	assert.Contains(t, o.Logs(), `"tool":"read_share","share":"`+locked[:6]+`","code":"SHARE_LINK_LOCKED"`)
}

func TestAnAgentReadsInPartsThatFitInAnyScript(t *testing.T) {
	o := newOffice(t)
	guest := o.agent("guest")
	for _, message := range []fields{
		{"text_models": []fields{saidEvery(400, talk(4000, 12, ". "))}},
		untimed(strings.Repeat("語𝒳🎤ሰላም", 2000)),
		{"name": strings.Repeat(`"\`, 5000), "text": strings.Repeat("lower case words ", 2500)},
	} {
		link := o.linkTo(message)
		parts := guest.readAll(fields{"link": link})
		assert.Greater(t, len(parts), 2)
		assert.Equal(t, o.markdown(link, ""), strings.Join(parts, ""))
		for _, part := range parts {
			assert.Less(t, len(inJSON(t, part)), 18_000) // no tokenizer makes more tokens than bytes
		}
	}
}

func TestACursorKeepsItsStretchAndNoticesAnEdit(t *testing.T) {
	o := newOffice(t)
	message := fields{"text_models": []fields{saidEvery(1000, talk(4000, 12, ". "))}}
	o.PutVoiceMessage("talk", "author", message)
	link, guest := o.As("author").Link("talk", testbed.Only("user", "guest")), o.agent("guest")
	limited := o.As("author").Link("talk", fields{"max_views": 1})
	words := pageFinds([]byte(strings.Join(guest.readAll(fields{"link": link, "from": 100, "to": "1:00:00"}), "")), `\b(w\d+)\b`)
	assert.Equal(t, []any{"w101", "w3600", 3500}, []any{words[0], words[len(words)-1], len(words)})

	next := fields{"link": link, "cursor": guest.call("read_share", fields{"link": link})["next_cursor"]}
	o.Clock.Advance(time.Minute) // the files' tickets change
	guest.call("read_share", next)
	o.agent("outsider").refusal("SHARE_LINK_ACCESS_DENIED", "read_share", next)
	o.writesNothing(func() {
		for _, other := range []fields{{"cursor": "nonsense"}, {"from": "30:00"}, {"lang": "es"}, {"link": limited}} {
			guest.refusal("VALIDATION_FAILED", "read_share", overlaid(next, other))
		}
	})
	guest.refusal("VALIDATION_FAILED", "read_share", fields{"link": link, "from": "soon"})
	o.PutVoiceMessage("talk", "author", message, fields{"name": "A new title"})
	guest.refusal("PRECONDITION_FAILED", "read_share", next)
}

func TestAnAgentUsesOneViewOfALockedLink(t *testing.T) {
	o := newOffice(t)
	long := untimed(talk(4000, 12, ". "))
	guest, outsider := o.agent("guest"), o.agent("outsider")
	link := o.linkTo(long, fields{"password": memoPassword, "max_views": 1})
	o.writesNothing(func() { guest.refusal("SHARE_LINK_LOCKED", "read_share", fields{"link": link}) })
	guest.refusal("WRONG_PASSWORD", "read_share", fields{"link": link, "password": "not the password"})

	unlock := fields{"link": link, "password": memoPassword}
	next := fields{"link": link, "cursor": guest.call("read_share", unlock)["next_cursor"]}
	assert.Greater(t, len(guest.readAll(unlock)), 2)
	outsider.refusal("VIEW_LIMIT_REACHED", "read_share", unlock)
	outsider.refusal("VIEW_LIMIT_REACHED", "read_share", next)
	assert.Equal(t, 1.0, o.As("author").Get(o.Path(link)).Field("view_count"))

	o.patch("author", link, fields{"password": "another password", "max_views": nil}).Want(200)
	guest.refusal("SHARE_LINK_LOCKED", "read_share", next)

	limited := o.linkTo(long, fields{"max_views": 1})
	assert.Greater(t, len(guest.readAll(fields{"link": limited})), 2)
	outsider.refusal("VIEW_LIMIT_REACHED", "read_share", fields{"link": limited})
}

func TestAnAgentListsChangesAndRevokes(t *testing.T) {
	o := newOffice(t)
	o.ImportLinks(memo, "sharer", 24)
	link, sharer := o.As("sharer").Link(memo), o.agent("sharer")
	o.ticket("guest", link)
	for _, query := range []fields{nil, {"message_id": memo}} {
		first := sharer.call("list_shares", query)
		newest := first["results"].([]any)[0].(fields)
		assert.Equal(t, []any{o.URL + "/s/" + link, 1.0}, []any{newest["link"], newest["view_count"]})
		last := sharer.call("list_shares", overlaid(fields{"cursor": first["next_cursor"]}, query))
		assert.Equal(t, []any{20, 5, nil}, []any{len(first["results"].([]any)), len(last["results"].([]any)), last["next_cursor"]})
	}
	assert.Equal(t, fields{"results": []any{}}, o.agent("guest").call("list_shares", nil))

	sharer.refusal("VALIDATION_FAILED", "change_link", fields{"link": link, "add": named("user", "guest")})
	changed := sharer.call("change_link", fields{"link": link, "access_type": "specified", "add": named("user", "guest"), "max_views": 2})
	assert.Equal(t, o.patch("sharer", link, fields{}).JSON(), changed)
	assert.NotContains(t, sharer.call("change_link", fields{"link": link, "max_views": nil}), "max_views")

	for _, arguments := range []fields{nil, {"link": link, "shared_message_id": memo}} {
		sharer.refusal("VALIDATION_FAILED", "revoke_shares", arguments)
	}
	sharer.refusal("FORBIDDEN", "revoke_shares", fields{"shared_message_id": memo})
	assert.Equal(t, fields{"revoked": "share", "share_link_id": link, "link": o.URL + "/s/" + link}, sharer.call("revoke_shares", fields{"link": link}))
	o.As("guest").Get(o.Path(link)).Want(403, "SHARED_MESSAGE_ACCESS_REVOKED")
	o.agent("author").call("revoke_shares", fields{"shared_message_id": memo})
	assert.Empty(t, o.listed("author", ""))
}

func TestAToolsFailureIsLoggedAsItsAlarmExpects(t *testing.T) {
	o := newOffice(t)
	broken := o.NewInstance(testbed.WrapTransport(func(next http.RoundTripper) http.RoundTripper {
		return testbed.RoundTripFunc(func(request *http.Request) (*http.Response, error) {
			if request.Header.Get("X-Amz-Target") != "" {
				panic("the table's client is broken")
			}
			return next.RoundTrip(request)
		})
	}))
	reply := o.rpc(broken.As("guest"), "tools/call", fields{"name": "list_shares"}).Want(200)
	assert.Contains(t, reply.Text("result.content.0.text"), `"code":"INTERNAL"`)
	assert.Regexp(t, `"level":"ERROR".*"tool":"list_shares".*client is broken`, o.Logs())
}

func TestTheHostsTokenHasNoSpecialRightsOverMCP(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo)
	o.rpc(o.Host(), "tools/call", fields{"name": "revoke_shares", "arguments": fields{"link": link}})
	o.Anonymous().Get(o.Path(link)).Want(200)
}

func TestABasePathOfMCPKeepsItsRoutes(t *testing.T) {
	o := newOffice(t, testbed.Unchecked(), testbed.Setting(settings.BasePath, "mcp"))
	link := o.As("sharer").Link(memo)
	assert.Equal(t, link, o.As("sharer").Get("/mcp").Want(200).Text("results.0._id"))
}

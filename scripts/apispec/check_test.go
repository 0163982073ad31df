package apispec_test

import (
	"cmp"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/apispec"
	"sharelinks/shared/settings"
)

// exchange is a request and its reply. A header whose value is "" is left out.
type exchange struct {
	basePath, request, sent string
	accept, prefer          string
	anonymous               bool
	status                  int
	headers                 map[string]string
	reply                   string
}

func (e exchange) check() error {
	method, target, _ := strings.Cut(e.request, " ")
	request := httptest.NewRequest(method, target, nil)
	request.Header.Set("Accept", e.accept)
	request.Header.Set("Prefer", e.prefer)
	if !e.anonymous {
		request.Header.Set("Authorization", "Bearer token")
	}
	header := http.Header{"Cache-Control": {"no-store"}}
	if e.reply != "" {
		header.Set("Content-Type", "application/json; charset=utf-8")
	}
	for name, value := range e.headers {
		if header.Set(name, value); value == "" {
			header.Del(name)
		}
	}
	return apispec.Check(cmp.Or(e.basePath, settings.DefaultBasePath), request, []byte(e.sent), e.status, header, []byte(e.reply))
}

// replying returns the exchange with one piece of its reply replaced.
func (e exchange) replying(old, replacement string) exchange {
	e.reply = strings.Replace(e.reply, old, replacement, 1)
	return e
}

func (e exchange) sending(body string) exchange {
	e.sent = body
	return e
}

func (e exchange) accepting(accept string) exchange {
	e.accept = accept
	return e
}

func (e exchange) with(change func(*exchange)) exchange {
	change(&e)
	return e
}

const (
	shareKeys = `"_id":"ABCDEFGHIJKLMNOPQRSTUVWXYZ","shared_message_id":"m1","share_type":"link","access_type":"public",` +
		`"link":"https://example.com/s/x","created_by":"author","created_at":"2030-01-02T03:04:05.000Z","last_updated_at":"2030-01-02T03:04:05.000Z"`
	timecode = `{"t":"Hi","s":0,"e":1}`
	message  = `{"message_id":"m1","creator_id":"author","created_at":"2030-01-02T03:04:05.000Z","duration_ms":0,"channel_ids":[],` +
		`"workspace_ids":[],"text_models":[{"type":"transcript","value":"Hi","timecodes":[` + timecode + `]}],` +
		`"audio_models":[{"_id":"a1","url":"https://example.com/a1"}],"attachments":[]}`
	shareWithMessage = `{` + shareKeys + `,"shared_message":` + message + `}`
	linkKeys         = `"shared_message_id":"m1","share_type":"link","access_type":"public"`
	forwardKeys      = `"shared_message_id":"m1","share_type":"forward","access_type":"forward","message_id":"m2"`
)

var (
	read    = exchange{request: "GET /message-sharelinks/x", status: 200, reply: shareWithMessage}
	long    = read.replying(timecode, strings.Repeat(timecode+",", 60_000)+timecode)
	create  = exchange{request: "POST /message-sharelinks", sent: "{" + linkKeys + "}", status: 201, reply: shareWithMessage}
	revoke  = exchange{request: "PUT /message-sharelinks/revoke-access", sent: `{"shared_message_id":"m1"}`, status: 204}
	head    = exchange{request: "HEAD /message-sharelinks/x/a1", status: 302, headers: map[string]string{"Location": "https://example.com/a"}}
	list    = exchange{request: "GET /message-sharelinks/shared-links/m1", status: 200, reply: `{"filters":{"page":1,"limit":20},"total_results":0,"results":[]}`}
	unknown = exchange{request: "GET /nowhere", status: 404, reply: `{"message":"Not Found"}`}
	refused = exchange{
		request: "POST /message-sharelinks", sent: "not JSON", status: 400,
		reply: `{"success":false,"statusCode":400,"code":"VALIDATION_FAILED","message":"No.","errmsg":"No.","requestId":"r1"}`,
	}
	readV3 = read.accepting("application/json;version=3").replying(`"shared_message":{`,
		`"has_channel_access":true,"shared_message":{"last_updated_at":"2030-01-02T03:04:05.000Z","status":"active","type":"channel",`)
	minimal = create.with(func(e *exchange) {
		e.prefer, e.headers, e.reply = "return=minimal", map[string]string{"Preference-Applied": "return=minimal"}, "{"+shareKeys+"}"
	})
	outage = exchange{
		request: "GET /message-sharelinks/x", status: 503,
		reply: `{"success":false,"statusCode":503,"code":"UNAVAILABLE","message":"No.","errmsg":"No.","requestId":"r1"}`,
	}
)

func TestCheckPassesWhatIsDescribed(t *testing.T) {
	for name, good := range map[string]exchange{
		"a read": read, "a long read": long, "a create": create, "a revoke": revoke, "a HEAD": head, "a list": list,
		"an unknown route": unknown, "a bad request that was refused": refused,
		"a read of v3": readV3, "an outage": outage, "a minimal create": minimal,
		"the most wanted version":                     readV3.accepting(`application/json;version=6;q=0.5, application/json;version=9, application/json; version="3"`),
		"API Gateway's own error":                     outage.with(func(e *exchange) { e.reply = `{"message":"Service Unavailable"}` }),
		"an anonymous read":                           read.with(func(e *exchange) { e.anonymous = true }),
		"another base path":                           read.with(func(e *exchange) { e.basePath, e.request = "api/shares", "GET /api/shares/x" }),
		"an id that is also a path of another method": read.with(func(e *exchange) { e.request = "GET /message-sharelinks/revoke-access" }),
		"a loose query":                               list.with(func(e *exchange) { e.request += "?direction=NEWER&include_inactive=1&limit=" }),
		"a loose body": create.sending("\uFEFF" + `{"shared_message_id":"m1","share_type":"Link","access_type":"PUBLIC",` +
			`"message_id":null,"specified_access":[],"end_access_at":1932793200000,}`),
		"a host's own fields": {request: "PUT /directory/workspace-groups/g", sent: `{"workspace_ids":[],"note":[1e999,"\ud83d"]}`, status: 204},
		"the page's form": {
			request: "POST /s/x", sent: "password=open+up", status: 303, headers: map[string]string{"Location": "?ticket=t"},
		},
	} {
		assert.NoError(t, good.check(), name)
	}
}

func TestCheckFailsWhatIsNot(t *testing.T) {
	for name, bad := range map[string]struct {
		exchange
		naming string
	}{
		"a stray key":                 {create.replying(`"url"`, `"s3_key":"k","url"`), "s3_key"},
		"a missing key":               {create.replying(`"created_by":"author",`, ""), "created_by"},
		"null for a list":             {create.replying(`"attachments":[]`, `"attachments":null`), "attachments"},
		"a time without milliseconds": {create.replying("05.000Z", "05Z"), "created_at"},
		"a stray key in a long reply": {long.replying(`"attachments"`, `"bucket":"b","attachments"`), "bucket"},
		"a wrong entry in a long one": {long.replying(`"s":0`, `"s":"0"`), "timecodes"},
		"half of another version":     {read.replying(`"shared_message":`, `"has_channel_access":true,"shared_message":`), "has_channel_access"},
		"v3 unasked":                  {readV3.accepting(""), "has_channel_access"},
		"v2 in place of v3":           {read.accepting(readV3.accept), "is missing"},
		"v3 in place of v6":           {readV3.accepting("application/json;version=6"), "must be an integer"},
		"a stray key in v3":           {readV3.replying(`"url"`, `"s3_key":"k","url"`), "s3_key"},
		"a minimal reply unasked":     {minimal.with(func(e *exchange) { e.prefer = "" }), "no Prefer"},
		"a minimal reply unannounced": {minimal.with(func(e *exchange) { e.headers = nil }), "shared_message"},
		"a message in a minimal one":  {minimal.with(func(e *exchange) { e.reply = shareWithMessage }), "shared_message"},
		"a refusal with no code":      {refused.replying(`"code":"VALIDATION_FAILED",`, ""), "code"},
		"an outage with no code":      {outage.replying(`"code":"UNAVAILABLE",`, ""), "code"},
		"an outage with another code": {outage.replying("UNAVAILABLE", "INTERNAL"), "code"},
		"another status's code":       {refused.replying("VALIDATION_FAILED", "FORBIDDEN"), "code"},
		"a cacheable reply":           {read.with(func(e *exchange) { e.headers = map[string]string{"Cache-Control": ""} }), "Cache-Control"},
		"another content type":        {read.with(func(e *exchange) { e.headers = map[string]string{"Content-Type": "text/html"} }), "Content-Type"},
		"an undescribed status":       {create.with(func(e *exchange) { e.status = 200 }), "status"},
		"a body with 204":             {revoke.with(func(e *exchange) { e.reply = "{}" }), "has a body"},
		"a HEAD that leads nowhere":   {head.with(func(e *exchange) { e.headers = nil }), "Location"},
		"an undescribed route":        {unknown.with(func(e *exchange) { e.status = 200 }), "no such route"},
		"the base path that was left": {read.with(func(e *exchange) { e.basePath = "shares" }), "no such route"},

		"accepting an unknown field":       {create.sending(`{` + linkKeys + `,"expires_at":null}`), "expires_at"},
		"accepting a time with no zone":    {create.sending(`{` + linkKeys + `,"end_access_at":"2031-04-01T09:00:00"}`), "end_access_at"},
		"accepting a public audience":      {create.sending(`{` + linkKeys + `,"specified_access":[{"type":"user","ids":["u"]}]}`), "NewShare"},
		"accepting a forward without home": {create.sending(`{"shared_message_id":"m1","share_type":"forward","access_type":"forward"}`), "message_id"},
		"accepting no audience":            {create.sending(`{"shared_message_id":"m1","share_type":"link","access_type":"specified"}`), "NewShare"},
		"accepting a forward's password":   {create.sending(`{` + forwardKeys + `,"password":"a long way round"}`), "password"},
		"accepting a forward's view limit": {create.sending(`{` + forwardKeys + `,"max_views":1}`), "max_views"},
		"accepting no id to revoke":        {revoke.sending(""), "at least 1"},
		"accepting too large a page":       {list.with(func(e *exchange) { e.request += "?limit=101" }), "limit"},
		"accepting an anonymous write":     {create.with(func(e *exchange) { e.anonymous = true }), "Authorization"},
	} {
		assert.ErrorContains(t, bad.check(), bad.naming, name)
	}
}

func BenchmarkCheck(b *testing.B) {
	for name, each := range map[string]exchange{"create": create, "read of 1.4 MB": long} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				require.NoError(b, each.check())
			}
		})
	}
}

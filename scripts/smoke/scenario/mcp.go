package scenario

import (
	"net/http"
	"regexp"
	"strings"
)

const metadataPath = "/.well-known/oauth-protected-resource"

var namesMetadata = regexp.MustCompile(`^Bearer .*resource_metadata="https?://[^"]+` + regexp.QuoteMeta(metadataPath) + `/mcp"`)

// ifMCP leaves a check out where the deployment has no MCP server.
func ifMCP(do func(*run)) func(*run) {
	return func(r *run) {
		if r.BasePath == "mcp" {
			r.leftOut = "/mcp is the base path"
			return
		}
		// A CDN may answer 403 for a path that it does not forward. Any other failure is for the check to report.
		reply, _ := send(r.ctx, http.StatusUnauthorized, Request{Method: http.MethodPost, URL: r.URL + "/mcp"})
		if reply.status == http.StatusNotFound || reply.status == http.StatusForbidden {
			r.leftOut = "/mcp is not routed"
			return
		}
		do(r)
	}
}

func (r *run) readShareCall(token string) Request {
	return Request{Method: http.MethodPost, URL: "/mcp", Token: token, Body: map[string]any{
		"jsonrpc": "2.0", "id": 1, "method": "tools/call",
		"params": map[string]any{"name": "read_share", "arguments": map[string]string{"link": r.link.ID}},
	}}
}

// challenges settles whether API Gateway renames the header, as it does for a REST API.
func (r *run) challenges() {
	header := r.Expect(http.StatusUnauthorized, r.readShareCall("")).Header
	r.Require(namesMetadata.MatchString(header.Get("WWW-Authenticate")), "WWW-Authenticate is %q, and x-amzn-Remapped-WWW-Authenticate is %q",
		header.Get("WWW-Authenticate"), header.Get("X-Amzn-Remapped-WWW-Authenticate"))
}

func (r *run) describesMCP() {
	for _, path := range []string{metadataPath + "/mcp", metadataPath} {
		var metadata struct {
			Resource string
			Issuers  []string `json:"authorization_servers"`
		}
		r.Expect(http.StatusOK, get(path, "").into(&metadata))
		r.Require(strings.HasSuffix(metadata.Resource, "/mcp") && len(metadata.Issuers) > 0, "%s gives %+v", path, metadata)
	}
}

func (r *run) refusesForeignOrigins() {
	r.refused(http.StatusForbidden, "FORBIDDEN", r.readShareCall(r.UserToken).with("Origin", "https://foreign.invalid"))
}

func (r *run) callsATool() {
	var answer struct {
		Result struct{ StructuredContent struct{ Markdown string } }
	}
	reply := r.Expect(http.StatusOK, r.readShareCall(r.UserToken).into(&answer))
	r.Require(strings.Contains(answer.Result.StructuredContent.Markdown, text), "read_share lacks the message's text: %.300q", reply.Body)
}

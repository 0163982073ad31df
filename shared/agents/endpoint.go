// Package agents serves the Model Context Protocol. It decides nothing about access: each tool asks the same use case
// as its route, as the signed-in user. Only the mcp function may import it, since the SDK is large.
package agents

import (
	"bytes"
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/modelcontextprotocol/go-sdk/mcp"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/routes"
)

// MCP is the endpoint for agents, and the metadata from which their clients learn where to sign in.
var MCP = api.Endpoint{Name: routes.MCP, Serve: serve}

const mcpPath = "/mcp"

var (
	errForeignOrigin = base.Forbidden("This Origin may not call /mcp. The operator lists those that may in corsOrigins.")
	errNoToken       = base.Unauthorized("Send a user's token as Authorization: Bearer.")
	// The protocol dropped batches in 2025. One would do the work of many requests past the route's throttle.
	errBatch = base.Invalid("body", "must be one JSON-RPC message, not a batch")
)

func serve(ctx context.Context, r *api.Request) (api.Reply, error) {
	method, path := r.Route()
	switch visitor := r.Visitor(); {
	case path != mcpPath:
		return metadata(r)
	case isForeign(r, r.Header("origin")):
		return api.Reply{}, errForeignOrigin
	case visitor.CredentialsErr != nil || visitor.User == "":
		return api.Reply{}, cmp.Or(visitor.CredentialsErr, errNoToken)
	}
	body, err := r.Body()
	if err != nil {
		return api.Reply{}, err
	}
	if bytes.HasPrefix(bytes.TrimSpace(body), []byte("[")) {
		return api.Reply{}, errBatch
	}
	request, err := http.NewRequestWithContext(ctx, method, mcpPath, bytes.NewReader(body))
	if err != nil {
		return api.Reply{}, err
	}
	for _, name := range []string{"content-type", "mcp-protocol-version", "mcp-method", "mcp-name"} {
		if value := r.Header(name); value != "" {
			request.Header.Set(name, value)
		}
	}
	request.Header.Set("Accept", "*/*") // the SDK would refuse a client that takes no event stream, although it gets none

	server, reply := newServer(ctx, r), &replyWriter{header: http.Header{}}
	// The SDK's check of Host is for a server that listens itself. Origin and the token were checked above.
	options := &mcp.StreamableHTTPOptions{Stateless: true, JSONResponse: true, DisableLocalhostProtection: true}
	mcp.NewStreamableHTTPHandler(func(*http.Request) *mcp.Server { return server }, options).ServeHTTP(reply, request)
	return reply.reply(), nil
}

// isForeign takes no account of a "*" in corsOrigins: a site gets the tools only by name. A program sends no Origin.
func isForeign(r *api.Request, origin string) bool {
	if origin == "" {
		return false
	}
	sent, sentErr := url.Parse(strings.ToLower(origin))
	own, ownErr := url.Parse(strings.ToLower(r.BaseURL()))
	switch {
	case sentErr != nil, ownErr != nil, sent.Host == "":
		return true
	case sent.Scheme == own.Scheme && sent.Host == own.Host, base.IsLoopback(sent) && base.IsLoopback(own):
		return false
	}
	return !slices.Contains(r.Settings.MCPOrigins, sent.String())
}

// resourceMetadata is that of RFC 9728.
type resourceMetadata struct {
	Resource      string   `json:"resource"`
	Issuers       []string `json:"authorization_servers"`
	BearerMethods []string `json:"bearer_methods_supported"`
	Name          string   `json:"resource_name"`
}

func metadata(r *api.Request) (api.Reply, error) {
	body, err := json.Marshal(resourceMetadata{r.BaseURL() + mcpPath, []string{r.Settings.Identity.Issuer}, []string{"header"}, serverName})
	return api.Reply{Status: http.StatusOK, Headers: map[string]string{"Content-Type": "application/json"}, Body: string(body)}, err
}

// replyWriter collects what the SDK writes. httptest's recorder would link the testing package.
type replyWriter struct {
	strings.Builder
	status int
	header http.Header
}

func (w *replyWriter) Header() http.Header { return w.header }

func (w *replyWriter) WriteHeader(status int) { w.status = cmp.Or(w.status, status) }

func (w *replyWriter) reply() api.Reply {
	reply := api.Reply{Status: cmp.Or(w.status, http.StatusOK), Headers: map[string]string{}, Body: w.String()}
	for _, name := range []string{"Content-Type", "Allow"} {
		if value := w.header.Get(name); value != "" {
			reply.Headers[name] = value
		}
	}
	return reply
}

package agents

import (
	"context"
	stdjson "encoding/json"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/modelcontextprotocol/go-sdk/mcp"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/shares"
	"sharelinks/shared/internal/wiring"
	"sharelinks/shared/lenient"
)

const serverName = "sharelinks"

// newServer is made for one request, whose caller and deadline its tools keep.
func newServer(ctx context.Context, r *api.Request) *mcp.Server {
	// With no listChanged, a client has nothing to hold a connection open for.
	options := &mcp.ServerOptions{Capabilities: &mcp.ServerCapabilities{Tools: &mcp.ToolCapabilities{}}}
	server, c := mcp.NewServer(&mcp.Implementation{Name: serverName, Version: "1"}, options), &call{Request: r}
	addTool(ctx, server, c, shareMessageTool(), c.shareMessage)
	addTool(ctx, server, c, readShareTool(), c.readShare)
	addTool(ctx, server, c, listSharesTool(), c.listShares)
	addTool(ctx, server, c, changeLinkTool(), c.changeLink)
	addTool(ctx, server, c, revokeSharesTool(), c.revokeShares)
	return server
}

// call is a request to one tool.
type call struct {
	*api.Request
	share base.ShareID // for the log
}

func (c *call) shares() *shares.Service { return (*wiring.Service)(c.Service).Shares() }

func (c *call) shareIDIn(link string) (base.ShareID, error) {
	id, found := base.ShareIDIn(link, c.Settings.BasePath)
	if !found {
		return "", base.Invalid("link", "must be a share's id or its address")
	}
	c.share = id
	return id, nil
}

// addTool reads arguments as the routes read a body, rather than by the SDK's check of the schema, so that a mistake
// gets our code and our advice.
func addTool[In, Out any](ctx context.Context, server *mcp.Server, c *call, tool *mcp.Tool, run func(context.Context, In) (Out, error)) {
	answer := func(arguments []byte) (encoded []byte, err error) {
		defer func() { // the SDK calls a tool on a goroutine of its own, where a panic would end the process
			if cause := recover(); cause != nil {
				err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
			}
		}()
		var in In
		if string(arguments) != "null" {
			if err := lenient.Decode(arguments, &in, lenient.RefuseUnknown); err != nil {
				return nil, err
			}
		}
		out, err := run(ctx, in)
		if err != nil {
			return nil, err
		}
		return json.Marshal(out)
	}
	server.AddTool(tool, func(_ context.Context, request *mcp.CallToolRequest) (*mcp.CallToolResult, error) {
		encoded, err := answer(request.Params.Arguments)
		if err != nil {
			api.NoteTool(ctx, tool.Name, c.share, base.ErrorOf(err))
			return toolError(base.ErrorOf(err))
		}
		api.NoteTool(ctx, tool.Name, c.share, nil)
		return &mcp.CallToolResult{Content: asText(encoded), StructuredContent: stdjson.RawMessage(encoded)}, nil
	})
}

func asText(encoded []byte) []mcp.Content {
	return []mcp.Content{&mcp.TextContent{Text: string(encoded)}}
}

type refusal struct {
	Code     base.Code `json:"code"`
	Message  string    `json:"message"`
	NextStep string    `json:"next_step"`
}

// toolError has no structured content, which clients would check against the tool's output schema.
func toolError(err *base.Error) (*mcp.CallToolResult, error) {
	encoded, encodingErr := json.Marshal(refusal{err.Code, strings.ToValidUTF8(err.Message, "\uFFFD"), nextStep(err.Code)})
	return &mcp.CallToolResult{IsError: true, Content: asText(encoded)}, encodingErr
}

func nextStep(code base.Code) string {
	switch code {
	case base.CodeValidationFailed, base.CodePayloadTooLarge, base.CodeUnsupportedVersion, base.CodeUnsupportedFormat:
		return "Correct the arguments and call again."
	case base.CodeAccessDenied:
		return "The user is not among those who may open it. They can ask its sender to add them."
	case base.CodeUnauthorized:
		return "Ask the user to sign in again."
	case base.CodeForbidden, base.CodeNotShareable:
		return "Calling again will not help. Tell the user why."
	case base.CodeLinkRevoked, base.CodeForwardRevoked, base.CodeForwardExpired:
		return "It cannot be opened again. Its sender can share the message anew."
	case base.CodeLinkExpired, base.CodeViewLimitReached:
		return "The user can ask its sender to extend the link, or for a new one."
	case base.CodeLinkSuspended:
		return "The user can ask the organisation that the message came from."
	case base.CodeBlockedByPolicy:
		return "Tell the user. Only a share that keeps to the policy will work."
	case base.CodeLocked, base.CodeWrongPassword:
		return "Ask the user for the link's password, and call again with it. Do not guess."
	case base.CodeTooManyRequests:
		return "Wait a minute, then call again."
	case base.CodeShareNotFound:
		return "Check that the link is whole. list_shares gives the user's own."
	case base.CodeMessageNotFound, base.CodeMediaNotFound:
		return "Check the id. If it is right, the message is gone: tell the user."
	case base.CodeAlreadyShared:
		return "That forward was made before. list_shares with the shared message's id shows it, unless it has ended."
	case base.CodeKeyReused:
		return "Call again with a new idempotency_key."
	case base.CodePreconditionFailed:
		return "Call again without the cursor, and read from the start."
	case base.CodeUnavailable, base.CodeInternal:
	}
	return "Call again in a few seconds. A change may have been made, so repeat share_message with the same idempotency_key."
}

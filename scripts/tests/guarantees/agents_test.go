package guarantees

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

const mcpPath = "/mcp"

func toolCall(name string, arguments JSON) JSON {
	return JSON{"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": JSON{"name": name, "arguments": arguments}}
}

func useTool(client testbed.Client, name string, arguments JSON) *testbed.Reply {
	return unwrapped(client.Post(mcpPath, toolCall(name, arguments)))
}

// unwrapped gives a tool's result as a route's reply, since /mcp answers 200 whatever became of the call. Its status
// is 200, 503 or, for any other error, 400. Another route's reply stays as it is.
func unwrapped(reply *testbed.Reply) *testbed.Reply {
	var message struct {
		Version string `json:"jsonrpc"`
		Result  struct {
			IsError bool `json:"isError"`
			Content []struct {
				Text string `json:"text"`
			} `json:"content"`
		} `json:"result"`
	}
	if json.Unmarshal(reply.Body, &message) != nil || message.Version == "" {
		return reply
	}
	result := *reply
	if len(message.Result.Content) != 1 {
		result.Status = http.StatusBadGateway
		return &result
	}
	switch result.Body = []byte(message.Result.Content[0].Text); {
	case !message.Result.IsError:
	case result.Code() == "UNAVAILABLE":
		result.Status = http.StatusServiceUnavailable
	default:
		result.Status = http.StatusBadRequest
	}
	return &result
}

// The reader's instance is warm, and reads from the past unless it asks not to. A cursor's ticket must not outlast the change.
func TestAnAgentIsRefusedInTheMiddleOfAMessage(t *testing.T) {
	t.Parallel()
	bed, replica := newLaggingBed(t)
	reader := newFaulty(bed)
	reader.Set(replica.Lag)
	const word = "merger"
	bed.PutMessage("message", inTeam(author), JSON{"text": strings.Repeat(word+" 1 2 3. ", 8000)})
	patching := func(body JSON) func(string) {
		return func(link string) {
			bed.As(author).Do(http.MethodPatch, bed.Path(link, "access"), body).Want(http.StatusOK)
		}
	}
	for _, c := range []struct {
		name    string
		close   func(link string)
		refusal answer
	}{
		{"a revoke", bed.As(author).Revoke, linkRevoked},
		{"a revoke-all", func(string) { bed.As(author).RevokeAll("message") }, linkRevoked},
		{"a removal", patching(amendment{remove: []party{{"channel", team}}}.body()), denied},
		{"leaving the channel", func(string) { bed.Leave(team, guest) }, denied},
		{"a new password", patching(JSON{"password": passwords[1]}), isLocked},
	} {
		for _, password := range []string{"", passwords[0]} {
			what := fmt.Sprintf("%s, with the password %q", c.name, password)
			bed.Join(team, guest)
			asked := terms{audience: audience{{"channel", team}}, password: setTo(password)}
			link := bed.As(author).Post(bed.Path(), asked.creating("message", "")).Want(http.StatusCreated).Text("_id")
			first := useTool(reader.As(guest), "read_share", JSON{"link": link, "password": password}).Want(http.StatusOK)
			ticket := reader.As(guest).Post(bed.Path(link, "open"), JSON{"password": password}).Want(http.StatusOK).Text("ticket")
			read := func() []*testbed.Reply {
				return []*testbed.Reply{
					useTool(reader.As(guest), "read_share", JSON{"link": link, "cursor": first.Text("next_cursor")}),
					reader.As(guest).Get("/s/" + link + markdownFile + "?ticket=" + ticket),
				}
			}
			require.NoError(t, replica.CatchUp(t.Context()))
			for _, reply := range read() {
				require.True(t, strings.Contains(string(reply.Body), word), "before %s: %s", what, reply)
			}
			c.close(link)
			for _, reply := range read() {
				assert.Equal(t, c.refusal, answerOf(reply), what)
				assert.False(t, strings.Contains(string(reply.Body), word), "after %s: %s", what, reply)
			}
		}
	}
}

func TestAnAgentUsesOneViewInTwelveHours(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutMessage("message", inTeam(author))
	link := bed.As(author).Link("message", JSON{"max_views": 3})
	read := func(user string) answer { return answerOf(useTool(bed.As(user), "read_share", JSON{"link": link})) }
	views := func() int { return *explanationIn(bed.Explain(link, anonymous)).ViewCount }

	var agents sync.WaitGroup
	for _, instance := range []*testbed.Instance{bed.Instance, bed.NewInstance()} {
		client := instance.As(guest)
		for range 3 {
			agents.Go(func() {
				if reply, err := client.From(freshAddress()).Try(http.MethodPost, mcpPath, toolCall("read_share", JSON{"link": link})); assert.NoError(t, err) {
					assert.Equal(t, granted, answerOf(unwrapped(reply)), reply)
				}
			})
		}
	}
	agents.Wait()
	require.Equal(t, 1, views(), "reads side by side")

	bed.Clock.Advance(12*time.Hour - time.Second)
	require.Equal(t, granted, read(guest))
	require.Equal(t, 1, views())
	require.Equal(t, granted, read(teammate))
	require.Equal(t, 2, views(), "another user")

	bed.Clock.Advance(time.Second)
	require.Equal(t, granted, read(guest))
	require.Equal(t, 3, views(), "twelve hours on")
	assert.Equal(t, usedUp, read(outsider))
	assert.Equal(t, granted, read(teammate), "who has a view")
}

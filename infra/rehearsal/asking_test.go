//go:build template

package rehearsal

import (
	"crypto/rand"
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/infra/template"
	"sharelinks/scripts/smoke/scenario"
	"sharelinks/shared/routes"
)

// synthesiseAsking runs the CDK app as its CLI would, for an environment that has a MESSAGE_URL.
func synthesiseAsking(t *testing.T) template.Template {
	out := t.TempDir()
	app := exec.CommandContext(t.Context(), "go", "run", "./infra")
	app.Dir, app.Env = filepath.Join("..", ".."), append(os.Environ(), "CDK_OUTDIR="+out, `CDK_CONTEXT_JSON={
		"aws:cdk:enable-asset-metadata": true, "aws:cdk:enable-path-metadata": true, "env": "asking", "environments": {"asking": {
			"mcp": true, "logRetentionDays": 14, "throttle": {"rate": 1, "burst": 1}, "passwordThrottle": {"rate": 1, "burst": 1},
			"variables": {"MESSAGE_URL": "https://host.example.com/messages/{id}", "MEDIA_URL_PREFIX": "https://media.example.com/"}}}}`)
	output, err := app.CombinedOutput()
	require.NoError(t, err, string(output))
	source, err := template.Read(filepath.Join(out, "sharelinks-asking.template.json"))
	require.NoError(t, err)
	return source
}

func TestATemplateThatAsksTheHostWorksAndItsExtraGrantsAreUsed(t *testing.T) {
	d := deploy(t, synthesiseAsking(t))
	// Each answer is new and long, so each replaces parts.
	var deleted atomic.Bool
	d.hostURL = d.serve(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		var incompressible strings.Builder
		for range 1000 {
			incompressible.WriteString(rand.Text())
		}
		_ = json.NewEncoder(w).Encode(map[string]string{
			"creator_id": "author", "transcript": incompressible.String(), "audio_url": "https://media.example.com/a.mp3",
			"is_deleted": strconv.FormatBool(deleted.Load()),
		})
	}))
	s := scenario.NewSession(t.Context(), d.as("sharer"))
	s.Expect(http.StatusOK, scenario.Request{Method: http.MethodGet, URL: "/{base}/shared-links/hosted", Token: s.UserToken})
	id := s.Create(scenario.Terms{MessageID: "hosted", Type: "link", Access: "public", Password: "one to take off"}).ID
	s.Expect(http.StatusOK, scenario.Request{
		Method: http.MethodPut, URL: "/{base}/" + id + "/access", Token: s.UserToken, Body: []byte(`{"access_type": "public", "password": null}`),
	})
	s.Expect(http.StatusOK, scenario.Request{
		Method: http.MethodPut, URL: scenario.MessagePath("hosted"), Token: s.HostToken,
		Body: map[string]string{"creator_id": "author", "audio_url": "https://media.example.com/b.mp3"},
	})
	s.Expect(http.StatusFound, scenario.Request{Method: http.MethodGet, URL: "/{base}/" + id + "/audio"})
	s.Create(scenario.Terms{MessageID: "hosted", Type: "link", Access: "public"})
	patchAndUseToolsOnACopy(s)
	deleted.Store(true)
	s.Expect(http.StatusNotFound, scenario.Request{Method: http.MethodGet, URL: "/{base}/shared-links/hosted", Token: s.UserToken})
	s.Expect(http.StatusNotFound, scenario.Request{Method: http.MethodGet, URL: "/{base}/" + id})
	callTool(s, "list_shares", arguments{"message_id": "hosted-too"}, "MESSAGE_NOT_FOUND")
	require.NoError(t, s.Err())
	for _, name := range []routes.Name{routes.CreateShare, routes.UpdateAccess, routes.PatchAccess} {
		assert.Empty(t, d.functions[string(name)].findings())
	}
	assert.NotContains(t, strings.Join(d.functions[string(routes.MCP)].findings(), "\n"), "DeleteItem")
	assert.NotRegexp(t, "PutItem|UpdateItem|DeleteItem", strings.Join(d.functions[string(routes.ListShares)].findings(), "\n"))
	assert.NotRegexp(t, "is refused|failed", strings.Join(d.findings(), "\n"))
}

// patchAndUseToolsOnACopy widens links, for which the host is asked again.
func patchAndUseToolsOnACopy(s *scenario.Session) {
	locked := scenario.Terms{MessageID: "hosted-too", Type: "link", Access: "public", Password: "one to take off"}
	s.Expect(http.StatusOK, scenario.Request{
		Method: http.MethodPatch, URL: "/{base}/" + s.Create(locked).ID + "/access", Token: s.UserToken, Body: []byte(`{"password": null}`),
	})
	link := callTool(s, "share_message", arguments{"shared_message_id": locked.MessageID, "access_type": "public", "password": locked.Password}, "").Link
	callTool(s, "change_link", arguments{"link": link, "password": nil}, "")
	callTool(s, "read_share", arguments{"link": link}, "")
	callTool(s, "list_shares", arguments{"message_id": locked.MessageID}, "")
	callTool(s, "revoke_shares", arguments{"link": link}, "")
}

package main

import (
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local"
	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/local/issuer"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/boot"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// runPasted runs a script in an empty folder, and returns its output and the folder.
func runPasted(t *testing.T, script string) (output, dir string) {
	t.Helper()
	shell := exec.Command("sh", "-eu", "-c", script)
	shell.Dir, shell.Env = t.TempDir(), append(os.Environ(), "no_proxy=127.0.0.1")
	printed, err := shell.CombinedOutput()
	require.NoError(t, err, string(printed))
	return string(printed), shell.Dir
}

// paste runs the commands that the stack printed, and requires what they promise.
func (s *localStack) paste() {
	s.t.Helper()
	output, dir := runPasted(s.t, strings.Join(regexp.MustCompile(`(?m)^  .*$`).FindAllString(s.welcome, -1), "\n"))
	assert.Regexp(s.t, `(?s)"text":"Every message has a link.*audio: 200, \d+ bytes.*revoke: 204\n.*SHARED_MESSAGE_ACCESS_REVOKED`, output)
	audio, err := os.ReadFile(filepath.Join(dir, "demo.wav"))
	require.NoError(s.t, err)
	assert.Equal(s.t, "audio/wave", http.DetectContentType(audio))
}

func TestLocalServesTheDemoAndTheDevRoutes(t *testing.T) {
	t.Parallel()
	stack := startLocal(t, nil)
	assert.DirExists(t, filepath.Join(stack.cmd.Dir, "sharelinks-data"))
	assert.JSONEq(t, `[]`, stack.call(200, "GET", "/_dev/events", "", ""))

	stack.paste()
	assert.Contains(t, stack.call(200, "GET", regexp.MustCompile(`Demo: (\S+)`).FindStringSubmatch(stack.welcome)[1], "", ""), "A tune about links")
	assert.Contains(t, stack.call(200, "GET", "/message-sharelinks/"+demo.Link+"/attachments/signedurl/"+demo.File+"?download=true", "", ""), "so carry on.")

	for request, status := range map[string]int{
		`{"user_id":"teammate"}`:                                200,
		`{"user_id":"teammate","opaque":true}`:                  200,
		`{"user_id":"outsider"}`:                                403,
		`{"user_id":"teammate","ttl_seconds":-600}`:             401,
		`{"user_id":"teammate","ttl_seconds":-1,"opaque":true}`: 401,
	} {
		stack.call(status, "GET", "/message-sharelinks/shared-links/"+demo.Message, stack.token(request), "")
	}
	for request, named := range map[string]string{
		`{}`:                          "user_id",
		`{"user_id":"a/b"}`:           "user_id",
		`{"user_id":"a","scopes":""}`: "scopes",
		`{"user_id":"a","ttl_seconds":9000000000000}`: "ttl_seconds",
	} {
		assert.Contains(t, stack.call(400, "POST", "/_dev/token", "", request), named)
	}
	assert.Contains(t, stack.call(409, "GET", "/_dev/env?for=container", "", ""), "--container-host")
	stack.call(400, "GET", "/_dev/env?for=docker", "", "")

	tunnelled, err := http.NewRequest(http.MethodGet, stack.url+"/_dev/env", nil)
	require.NoError(t, err)
	tunnelled.Host = "tunnel.example"
	response, err := http.DefaultClient.Do(tunnelled)
	require.NoError(t, err)
	defer response.Body.Close()
	assert.Equal(t, http.StatusForbidden, response.StatusCode)
}

func TestLocalRunsTheRelayOnTheTopicAndAtItsStart(t *testing.T) {
	t.Parallel()
	env := []string{"DATA_DIR=" + t.TempDir()}
	stack := startLocal(t, env)
	stack.call(204, "PUT", "/message-sharelinks/revoke-access", stack.token(`{"user_id":"author"}`), `{"shared_message_id":"`+demo.Message+`"}`)
	stack.awaitEvent(sharing.ShareRevoked, demo.Link)

	// A function that could not reach the topic an hour ago has left its event in the outbox.
	functionEnv := stack.env("")
	function, err := local.NewInstance(functionEnv, boot.Options{
		Now: func() time.Time { return time.Now().Add(-time.Hour) },
		Log: slog.New(slog.DiscardHandler),
		WrapTransport: func(next http.RoundTripper) http.RoundTripper {
			return testbed.RoundTripFunc(func(r *http.Request) (*http.Response, error) {
				if "http://"+r.URL.Host == functionEnv[settings.SNSEndpoint] {
					return nil, errors.New("the topic is down")
				}
				return next.RoundTrip(r)
			})
		},
	})
	require.NoError(t, err)
	made, err := function.Service.CreateAs(t.Context(), sharing.Caller{User: demo.Author}, sharing.NewShare{
		Terms: sharing.Terms{SharedMessageID: demo.Message, Type: sharing.Link, Access: sharing.Public},
	})
	require.NoError(t, err)
	require.NoError(t, stack.end(syscall.SIGTERM))
	startLocal(t, env).awaitEvent(sharing.ShareCreated, made.Share.ID)
}

func TestLocalTakesSettingsButNoAccountFromItsEnvironment(t *testing.T) {
	t.Parallel()
	var calls atomic.Int64
	account := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { calls.Add(1) }))
	defer account.Close()
	stack := startLocal(t, []string{
		"MESSAGE_SHARE_LINK_BASE_PATH=api/links", "OIDC_AUDIENCE=app,cli", "OIDC_USER_CLAIM=uid", "OIDC_HOST_CLIENTS=backend",
		"AWS_ENDPOINT_URL=" + account.URL, "AWS_ENDPOINT_URL_DYNAMODB=" + account.URL, "AWS_SESSION_TOKEN=personal", "TABLE_NAME=personal",
	})
	stack.paste()
	stack.call(200, "GET", "/api/links/"+demo.Link, "", "")
	stack.call(404, "GET", "/message-sharelinks/"+demo.Link, "", "")
	stack.call(200, "GET", "/directory/messages/demo-message", stack.token(`{"user_id":"host","scope":"sharelinks/directory"}`), "")
	assert.Equal(t, "backend", stack.env("")[settings.OIDCHostClients])
	assert.NotContains(t, stack.call(200, "GET", "/_dev/env", "", ""), "personal")
	assert.Zero(t, calls.Load())
}

func TestLocalCanTrustAnotherIssuer(t *testing.T) {
	t.Parallel()
	provider := httptest.NewUnstartedServer(nil)
	name := "http://" + provider.Listener.Addr().String()
	other, err := issuer.Open(issuer.Config{Name: name, Audience: "app", UserClaim: "sub", Now: time.Now})
	require.NoError(t, err)
	provider.Config.Handler = other.Handler()
	provider.Start()
	defer provider.Close()
	token, err := other.JWT(issuer.Grant{UserID: demo.Author, TTL: time.Hour})
	require.NoError(t, err)

	stack := startLocal(t, []string{"OIDC_ISSUER=" + name, "OIDC_AUDIENCE=app"})
	stack.newLink(token)
	assert.Contains(t, stack.call(409, "POST", "/_dev/token", "", `{"user_id":"author"}`), "OIDC_ISSUER")
	assert.Contains(t, stack.call(200, "GET", "/", "", ""), "trust another issuer")
}

func TestLocalOpensItsStandInsToContainers(t *testing.T) {
	t.Parallel()
	stack := startLocal(t, nil, "--container-host", "127.0.0.1")
	here, there := stack.env(""), stack.env("?for=container")
	for _, name := range []string{settings.DynamoDBEndpoint, settings.SNSEndpoint, settings.OIDCJWKSURL, settings.WhoamiURL} {
		assert.NotEqual(t, here[name], there[name], name)
	}

	function, err := local.NewInstance(there.With(local.Env{settings.CallTimeout: "20000"}), boot.Options{Log: slog.New(slog.DiscardHandler)})
	require.NoError(t, err)
	function.Service.DeliveryTimeout = function.Settings.CallTimeout
	front := httptest.NewServer(function.Gateway)
	defer front.Close()
	container := &localStack{t: t, url: front.URL}
	for _, request := range []string{`{"user_id":"author"}`, `{"user_id":"author","opaque":true}`} {
		link := container.newLink(stack.token(request))
		stack.awaitEvent(sharing.ShareCreated, sharing.ShareID(link))
		container.call(200, "GET", "/message-sharelinks/"+link+"/"+demo.Audio, "", "")
	}
}

//go:build compat

package compat

import (
	"bufio"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const anonymous, host = "", "host"

// localStack is one tree's `sharelinks local`, running on a data folder.
type localStack struct {
	t      *testing.T
	tree   tree
	url    string
	tokens map[string]string
	accept string // sent as that header
	stop   func()
}

func (tr tree) start(t *testing.T, dataDir string) *localStack {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), tr.command(t), "local", "--port", "0", "--data-dir", dataDir, "--stop-with-parent")
	var log strings.Builder
	cmd.Env, cmd.Stderr = append(os.Environ(), "CALL_TIMEOUT_MS=20000", "PUBLIC_BASE_URL=https://share.example.com"), &log
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	s := &localStack{t: t, tree: tr, tokens: map[string]string{anonymous: ""}, stop: sync.OnceFunc(func() {
		_ = cmd.Process.Signal(os.Interrupt) // it may have ended
		_ = cmd.Wait()
	})}
	t.Cleanup(s.stop)
	welcome, _ := bufio.NewReader(stdout).ReadString('\n')
	if s.url = regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(welcome); s.url == "" {
		s.stop()
		require.FailNow(t, "the stack did not start", "%s: %s", tr, &log)
	}
	return s
}

func (s *localStack) token(user string) string {
	if _, known := s.tokens[user]; !known {
		scope := map[string]string{host: "sharelinks/directory"}[user]
		s.tokens[user] = s.field("access_token", s.must(anonymous, "POST /_dev/token", `{"user_id":"`+user+`","scope":"`+scope+`"}`))
	}
	return s.tokens[user]
}

// send takes "METHOD target", and follows redirects.
func (s *localStack) send(user, request, body string) (status int, reply string) {
	s.t.Helper()
	method, target, _ := strings.Cut(request, " ")
	if strings.HasPrefix(target, "/") {
		target = s.url + target
	}
	sent, err := http.NewRequestWithContext(s.t.Context(), method, target, strings.NewReader(body))
	require.NoError(s.t, err)
	sent.Header.Set("Accept", s.accept)
	if user != anonymous {
		sent.Header.Set("Authorization", "Bearer "+s.token(user))
	}
	response, err := http.DefaultClient.Do(sent)
	require.NoError(s.t, err)
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	require.NoError(s.t, err)
	return response.StatusCode, string(content)
}

func (s *localStack) must(user, request, body string) string {
	s.t.Helper()
	status, reply := s.send(user, request, body)
	require.Less(s.t, status, http.StatusBadRequest, "%s: %s", request, reply)
	return reply
}

func (s *localStack) field(name, reply string) (value string) {
	s.t.Helper()
	var fields map[string]json.RawMessage
	require.NoError(s.t, json.Unmarshal([]byte(reply), &fields))
	require.NoError(s.t, json.Unmarshal(fields[name], &value), "%s in %s", name, reply)
	return value
}

// leaveUnfinished sends a request that cannot publish its events. Its time must be ahead, so that the
// stack's own relay finds nothing due.
func (s *localStack) leaveUnfinished(at time.Time, user, request, body string) {
	s.t.Helper()
	method, path, _ := strings.Cut(request, " ")
	s.tree.probe(s.t, "functions", s.must(anonymous, "GET /_dev/env", ""), at.Format(time.RFC3339), s.token(user), method, path, body)
}

func (s *localStack) relay(at time.Time) {
	s.t.Helper()
	s.tree.probe(s.t, "functions", s.must(anonymous, "GET /_dev/env", ""), at.Format(time.RFC3339))
}

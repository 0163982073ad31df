//go:build compat

package compat

import (
	"bufio"
	"encoding/json"
	"fmt"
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
	"golang.org/x/sync/errgroup"
)

const anonymous, host = "", "host"

// localStack is one tree's `sharelinks local`, running on a data folder.
type localStack struct {
	t      *testing.T
	tree   tree
	url    string
	tokens map[string]string
	header http.Header // sent with every request
	stop   func()
}

func (tr tree) start(t *testing.T, dataDir string, env ...string) *localStack {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), tr.command(t), "local", "--port", "0", "--data-dir", dataDir, "--stop-with-parent")
	var log strings.Builder
	cmd.Env, cmd.Stderr = append(os.Environ(), "CALL_TIMEOUT_MS=20000", "PUBLIC_BASE_URL=https://share.example.com"), &log
	cmd.Env = append(cmd.Env, env...)
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	s := &localStack{t: t, tree: tr, header: http.Header{}, tokens: map[string]string{anonymous: ""}, stop: sync.OnceFunc(func() {
		_ = cmd.Process.Signal(os.Interrupt) // it may have ended
		_ = cmd.Wait()
	})}
	t.Cleanup(s.stop)
	welcome, _ := bufio.NewReader(stdout).ReadString('\n')
	if s.url = regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(welcome); s.url == "" {
		s.stop()
		require.FailNow(t, "the stack did not start", "%s: %s", tr.dir, &log)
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
	status, reply, err := s.exchange(s.token(user), request, body)
	require.NoError(s.t, err)
	return status, reply
}

func (s *localStack) exchange(token, request, body string) (status int, reply string, err error) {
	method, target, _ := strings.Cut(request, " ")
	if strings.HasPrefix(target, "/") {
		target = s.url + target
	}
	sent, err := http.NewRequestWithContext(s.t.Context(), method, target, strings.NewReader(body))
	if err != nil {
		return 0, "", err
	}
	if sent.Header = s.header.Clone(); token != "" {
		sent.Header.Set("Authorization", "Bearer "+token)
	}
	response, err := http.DefaultClient.Do(sent)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	return response.StatusCode, string(content), err
}

// putTogether sends the host's PUTs, by path, side by side: one to a user or a policy takes a second to
// reply. Policies share an item, so it retries a write that lost the race for it.
func (s *localStack) putTogether(bodies map[string]string) {
	s.t.Helper()
	token := s.token(host)
	var group errgroup.Group
	for path, body := range bodies {
		group.Go(func() error {
			for try := 1; ; try++ {
				status, reply, err := s.exchange(token, "PUT "+path, body)
				if err != nil || status < http.StatusBadRequest {
					return err
				}
				if status != http.StatusServiceUnavailable || try == len(bodies) {
					return fmt.Errorf("PUT %s: %s", path, reply)
				}
			}
		})
	}
	require.NoError(s.t, group.Wait())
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

//go:build browser

package browser

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

// firefoxPreferences let it pick a free port, reach nothing that has a name, and play with no sound card.
const firefoxPreferences = `user_pref("marionette.port", 0);
user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
user_pref("network.trr.mode", 5);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("media.cubeb.force_mock_context", true);
`

// marionette is Firefox's own protocol for WebDriver's commands. It needs no geckodriver, which Debian lacks.
type marionette struct {
	net.Conn
	replies *bufio.Reader
}

// quitFirefox does nothing unless a test started it.
var quitFirefox = func() {}

var firefox = sync.OnceValues(func() (*marionette, error) {
	program, _ := exec.LookPath("firefox-esr") // where there is none, it is "firefox"
	profile, err := os.MkdirTemp("", "firefox")
	if err != nil {
		return nil, err
	}
	process := exec.Command(cmp.Or(os.Getenv("FIREFOX"), program, "firefox"), "--headless", "--marionette", "--no-remote", "--profile", profile)
	process.Env = append(os.Environ(), "HOME="+profile)
	if err := cmp.Or(os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxPreferences), 0o600), process.Start()); err != nil {
		return nil, errors.Join(err, os.RemoveAll(profile))
	}
	quitFirefox = func() { _ = errors.Join(process.Process.Kill(), process.Wait(), os.RemoveAll(profile)) } // it may have gone

	var port []byte
	for deadline := time.Now().Add(patience); len(port) == 0; time.Sleep(50 * time.Millisecond) {
		if port, err = os.ReadFile(filepath.Join(profile, "MarionetteActivePort")); time.Now().After(deadline) {
			return nil, fmt.Errorf("it opened no port: %w", err)
		}
	}
	connection, err := net.Dial("tcp", "127.0.0.1:"+strings.TrimSpace(string(port)))
	if err != nil {
		return nil, err
	}
	m := &marionette{connection, bufio.NewReader(connection)}
	if _, err := m.read(); err != nil { // its greeting
		return nil, err
	}
	_, err = m.call("NewSession", testbed.JSON{})
	return m, err
})

// read takes a length, a colon and that much JSON.
func (m *marionette) read() ([]byte, error) {
	var length int
	if _, err := fmt.Fscanf(m.replies, "%d:", &length); err != nil {
		return nil, err
	}
	message := make([]byte, length)
	_, err := io.ReadFull(m.replies, message)
	return message, err
}

func (m *marionette) call(command string, parameters testbed.JSON) (json.RawMessage, error) {
	request, err := json.Marshal([]any{0, 1, "WebDriver:" + command, parameters})
	if err = cmp.Or(err, m.SetDeadline(time.Now().Add(patience))); err != nil {
		return nil, err
	}
	if _, err := fmt.Fprintf(m, "%d:%s", len(request), request); err != nil {
		return nil, err
	}
	var failure *struct{ Message string }
	var result struct{ Value json.RawMessage }
	reply, err := m.read()
	if err = cmp.Or(err, json.Unmarshal(reply, &[]any{nil, nil, &failure, &result})); err == nil && failure != nil {
		err = errors.New(failure.Message)
	}
	return result.Value, err
}

// firefoxTab is Firefox's one tab, for the length of a test.
type firefoxTab struct{ webDriverTab }

func newFirefoxTab(t *testing.T) *visitor {
	t.Helper()
	m, err := firefox()
	require.NoError(t, err, "starting Firefox (install it, or set FIREFOX)")
	tab := firefoxTab{webDriverTab{m.call, t}}
	t.Cleanup(func() { tab.do("Navigate", testbed.JSON{"url": "about:blank"}) })
	return &visitor{tab, t}
}

func (f firefoxTab) evaluate(expression string) (json.RawMessage, error) {
	return f.call("ExecuteScript", testbed.JSON{"script": "return eval(arguments[0])", "args": []string{expression}})
}

func (f firefoxTab) open(url string) int {
	f.t.Helper()
	f.do("Navigate", testbed.JSON{"url": url})
	return eval[int](&visitor{f, f.t}, `performance.getEntriesByType("navigation")[0].responseStatus`)
}

//go:build browser

package browser

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

func TestAWholeVisitInWebKit(t *testing.T) {
	bed, v := testbed.New(t), newWebKitTab(t)
	bed.PutMessage("m", recording(t, bed, 10*time.Minute), spoken("Alpha bravo charlie delta echo foxtrot golf hotel", "en", time.Minute),
		testbed.JSON{"creator_id": author, "name": "Alphabet"})
	locked := bed.As(author).Link("m", testbed.JSON{"password": password})

	v.open(pageOf(bed, locked))
	v.until(`document.activeElement.id == "password"`)
	v.press(password + kb.Enter)
	v.reach("Alphabet")
	v.click("#play")
	assert.Less(t, v.hear(1), 30.0)
	assert.Equal(t, "Alpha", eval[string](v, litWord))

	// A seek shows at once in currentTime, so only sound from beyond it proves that it worked.
	v.slide(0.75)
	assert.InDelta(t, 450, v.hear(v.hear(440)+0.5), 25)
	assert.Equal(t, "hotel", eval[string](v, litWord))
	v.clickWord("charlie")
	v.until(`%s == "charlie"`, litWord)
	assert.InDelta(t, 120, v.hear(120.5), 30)

	v.open(pageOf(bed, locked) + "?t=300")
	v.reach("Alphabet") // the cookie lets the visitor in
	v.click("#play")
	assert.InDelta(t, 300, v.hear(v.hear(0)+0.5), 30)
	assert.Equal(t, "foxtrot", eval[string](v, litWord))
	awaitHeard(t, bed, locked, 1)
	assert.Equal(t, 1, viewsOf(bed, locked))

	// There the form counted the view. On a public link, the script does.
	public := linkTo(bed, "mp3", recordings(stored(t, bed, "copy.mp3")))
	v.open(pageOf(bed, public) + "?t=12")
	v.click("#play")
	assert.InDelta(t, 20, v.hear(v.hear(0)+0.5), 8)
	awaitHeard(t, bed, public, 0)
}

type webKitTab struct{ webDriverTab }

// newWebKitTab starts WebKitGTK for the length of a test, on a screen of its own since it has no headless mode.
func newWebKitTab(t *testing.T) *visitor {
	t.Helper()
	home := t.TempDir()
	address := freeAddress(t)
	server := exec.Command("WebKitWebDriver", "--host=127.0.0.1", fmt.Sprint("--port=", address.Port))
	server.Env = []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + home, "XDG_RUNTIME_DIR=" + home, "DISPLAY=" + newScreen(t),
		"DBUS_SESSION_BUS_ADDRESS=disabled:", "NO_AT_BRIDGE=1", "WEBKIT_DISABLE_COMPOSITING_MODE=1",
		// With no sink to choose, GStreamer keeps time and throws the sound away.
		"GST_PLUGIN_FEATURE_RANK=pulsesink:0,pipewiresink:0,alsasink:0,osssink:0,oss4sink:0,jackaudiosink:0,openalsink:0",
	}
	startForTest(t, server, "webkit2gtk-driver")
	sessions := "http://" + address.String() + "/session"
	require.Eventually(t, func() bool {
		_, err := callWebKit(http.MethodGet, "http://"+address.String()+"/status", nil)
		return err == nil
	}, patience, 25*time.Millisecond, "WebKitWebDriver opened no port")

	// All that is not for 127.0.0.1 goes to a proxy that leads nowhere.
	deadEnd := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(deadEnd.Close)
	proxy := deadEnd.Listener.Addr().String()
	reply, err := callWebKit(http.MethodPost, sessions, testbed.JSON{"capabilities": testbed.JSON{"alwaysMatch": testbed.JSON{
		"proxy": testbed.JSON{"proxyType": "manual", "httpProxy": proxy, "sslProxy": proxy, "noProxy": []string{"127.0.0.1"}},
	}}})
	var session struct{ SessionID string }
	require.NoError(t, cmp.Or(err, json.Unmarshal(reply, &session)), "starting WebKit")
	url := sessions + "/" + session.SessionID
	t.Cleanup(func() {
		_, err := callWebKit(http.MethodDelete, url, nil)
		assert.NoError(t, err, "closing WebKit")
	})

	paths := map[string]string{"Navigate": "/url", "ExecuteScript": "/execute/sync", "PerformActions": "/actions"}
	return &visitor{webKitTab{webDriverTab{func(command string, parameters testbed.JSON) (json.RawMessage, error) {
		return callWebKit(http.MethodPost, url+paths[command], parameters)
	}, t}}, t}
}

var lastLineOfBlock = regexp.MustCompile(`(?s)^(\{.*\n)([^\n]+\n\s*\})$`)

// evaluate cannot use eval, which WebKit binds by the page's policy. So a block's value must be its last line.
func (w webKitTab) evaluate(expression string) (json.RawMessage, error) {
	script := "return " + expression
	if parts := lastLineOfBlock.FindStringSubmatch(expression); parts != nil {
		script = parts[1] + "return " + parts[2]
	}
	return w.call("ExecuteScript", testbed.JSON{"script": script, "args": []string{}})
}

// open returns 0, since WebKit does not tell a page its status.
func (w webKitTab) open(url string) int {
	w.t.Helper()
	w.do("Navigate", testbed.JSON{"url": url})
	return 0
}

func callWebKit(method, url string, parameters testbed.JSON) (json.RawMessage, error) {
	body, err := json.Marshal(parameters)
	request, invalid := http.NewRequest(method, url, bytes.NewReader(body))
	if err = cmp.Or(err, invalid); err != nil {
		return nil, err
	}
	response, err := (&http.Client{Timeout: patience}).Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	var reply struct{ Value json.RawMessage }
	if err = json.NewDecoder(response.Body).Decode(&reply); err == nil && response.StatusCode != http.StatusOK {
		err = errors.New(string(reply.Value))
	}
	return reply.Value, err
}

// newScreen returns the name of an X display.
func newScreen(t *testing.T) string {
	t.Helper()
	screen := exec.Command("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x1024x24")
	output, err := screen.StdoutPipe()
	require.NoError(t, err)
	startForTest(t, screen, "xvfb")
	var number int
	_, err = fmt.Fscan(output, &number)
	require.NoError(t, err, "Xvfb opened no display")
	return fmt.Sprint(":", number)
}

func startForTest(t *testing.T, program *exec.Cmd, debianPackage string) {
	t.Helper()
	// Its children share this pipe, so Wait waits for them too.
	var complaints bytes.Buffer
	program.Stderr, program.WaitDelay = &complaints, patience
	require.NoError(t, program.Start(), "install %s", debianPackage)
	t.Cleanup(func() {
		_ = errors.Join(program.Process.Signal(syscall.SIGTERM), program.Wait()) // it may have gone
		if t.Failed() {
			t.Logf("%s said: %s", program.Path, &complaints)
		}
	})
}

// freeAddress is for a program that cannot choose a port and say which.
func freeAddress(t *testing.T) *net.TCPAddr {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr)
}

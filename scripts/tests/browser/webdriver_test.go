//go:build browser

package browser

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

// webDriverTab is the mouse and keys of a browser that takes WebDriver's commands, which go by Firefox's names.
type webDriverTab struct {
	call func(command string, parameters testbed.JSON) (json.RawMessage, error)
	t    *testing.T
}

func (w webDriverTab) do(command string, parameters testbed.JSON) {
	w.t.Helper()
	_, err := w.call(command, parameters)
	require.NoError(w.t, err, command)
}

func (w webDriverTab) perform(device string, actions ...testbed.JSON) {
	w.t.Helper()
	w.do("PerformActions", testbed.JSON{"actions": []testbed.JSON{{"type": device, "id": device, "actions": actions}}})
}

func (w webDriverTab) mouse(at point) {
	w.t.Helper()
	w.perform("pointer", testbed.JSON{"type": "pointerMove", "x": math.Round(at.X), "y": math.Round(at.Y)},
		testbed.JSON{"type": "pointerDown", "button": 0}, testbed.JSON{"type": "pointerUp", "button": 0})
}

var webDriverKeys = strings.NewReplacer(kb.Tab, "\ue004", kb.Enter, "\ue007", kb.ArrowLeft, "\ue012", kb.ArrowRight, "\ue014")

func (w webDriverTab) press(keys string) {
	w.t.Helper()
	var actions []testbed.JSON
	for _, key := range webDriverKeys.Replace(keys) {
		actions = append(actions, testbed.JSON{"type": "keyDown", "value": string(key)}, testbed.JSON{"type": "keyUp", "value": string(key)})
	}
	w.perform("key", actions...)
}

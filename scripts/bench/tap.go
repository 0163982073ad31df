package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

const (
	// A visitor looks at the page for a glance, and their pointer is over Play for a hover before it presses.
	glance = 1500 * time.Millisecond
	hover  = 300 * time.Millisecond

	// startTimer sets window.waited, and gives a point on the play button.
	startTimer = `{
		window.waited = new Promise((resolve, reject) => addEventListener("click", (click) => {
			addEventListener("playing", (playing) => resolve(playing.timeStamp - click.timeStamp), true);
			addEventListener("error", () => reject(new Error("the audio failed")), true);
		}, true));
		const box = document.getElementById("play").getBoundingClientRect();
		[box.x + box.width / 2, box.y + box.height / 2]
	}`
)

// tap is a press of a page's play button, in Chromium.
type tap struct {
	name, url string
	// meanwhile, if set, happens while the visitor looks at the page.
	meanwhile     func()
	blocksCookies bool // of third parties
	target        target
}

// wait is the time from the click to the playing event.
func (t tap) wait(ctx context.Context) (time.Duration, error) {
	// A new profile has not learnt what to connect to.
	profile, err := os.MkdirTemp("", "chromium")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(profile)
	options, err := t.chromium(profile)
	if err != nil {
		return 0, err
	}
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	ctx, release := chromedp.NewExecAllocator(ctx, options...)
	defer release()
	ctx, quit := chromedp.NewContext(ctx)
	defer quit()

	if err := chromedp.Do(ctx, chromedp.Navigate(t.url)); err != nil {
		return 0, fmt.Errorf("opening the page in Chromium (install it, or set CHROMIUM): %w", err)
	}
	play, err := chromedp.Run(ctx, chromedp.Evaluate[[2]float64](startTimer))
	if err != nil {
		return 0, err
	}
	time.Sleep(glance)
	if t.meanwhile != nil {
		t.meanwhile()
	}
	x, y := play[0], play[1]
	if err := chromedp.Do(ctx, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y), chromedp.Sleep(hover), chromedp.MouseClickXY(x, y)); err != nil {
		return 0, err
	}
	milliseconds, err := chromedp.Run(ctx, chromedp.Evaluate[float64]("waited", chromedp.EvalAwaitPromise))
	// Closing it gently stops its helpers from writing to the profile as that is removed.
	return time.Duration(milliseconds * float64(time.Millisecond)), cmp.Or(err, chromedp.Cancel(ctx))
}

// chromium fills the profile, and returns the options of a browser that reaches only *.test, on loopback.
func (t tap) chromium(profile string) ([]chromedp.ExecAllocatorOption, error) {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.UserDataDir(profile), chromedp.DisableGPU, chromedp.IgnoreCertErrors,
		chromedp.Flag("mute-audio", true), chromedp.Flag("no-proxy-server", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP *.test 127.0.0.1, MAP * ~NOTFOUND"))
	if path := os.Getenv("CHROMIUM"); path != "" {
		options = append(options, chromedp.ExecPath(path))
	}
	// Builds differ in their default: Debian's blocks them.
	preferences := `{"profile": {"cookie_controls_mode": 0}}`
	if t.blocksCookies {
		preferences = `{"profile": {"cookie_controls_mode": 1}}`
	}
	folder := filepath.Join(profile, "Default")
	return options, cmp.Or(os.Mkdir(folder, 0o700), os.WriteFile(filepath.Join(folder, "Preferences"), []byte(preferences), 0o600))
}

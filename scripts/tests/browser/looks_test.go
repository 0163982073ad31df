//go:build browser

package browser

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

// The second paragraph starts with a name in Latin letters.
const arabic = "مرحباً بالجميع، هذا تحديث سريع عن الإطلاق. وصلت النسخة الجديدة إلى 10 من عملائنا صباح اليوم، والنتائج جيدة حتى الآن!\n\n" +
	"PDF المرفق فيه كل الأرقام (للأسبوع الأول)، فهل لديكم أسئلة؟\n\nThanks, everyone!"

// TestEveryPage holds each page to axe-core's rules, on a phone and a desktop, light and dark.
func TestEveryPage(t *testing.T) {
	axe, err := os.ReadFile(os.Getenv("AXE"))
	require.NoError(t, err, "AXE must name axe.min.js, as `make test-browser` has it")

	bed := testbed.New(t, testbed.Setting(settings.SignInURL, "https://app.example.com/sign-in"))
	for name, reach := range everyPage(t, bed) {
		t.Run(name, func(t *testing.T) {
			tab := newTab(t)
			reach(tab)
			eval[any](tab, "%s; null", axe)
			for _, screen := range [][2]int64{{390, 844}, {1280, 900}} {
				for _, scheme := range []string{"light", "dark"} {
					look := fmt.Sprintf("%s-%d-%s", name, screen[0], scheme)
					tab.do(chromedp.EmulateViewport(screen[0], screen[1]))
					send(tab, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
						Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
					})
					assert.Empty(t, eval[[]string](tab, `axe.run().then(({violations}) =>
						violations.flatMap(({id, nodes}) => nodes.map((node) => id + " " + node.html + " " + node.failureSummary)))`), look)
					assert.False(t, eval[bool](tab, "document.body.scrollWidth > innerWidth"), "%s scrolls sideways", look)
					tab.keepPicture(look)
				}
			}
		})
	}
}

// everyPage gives the way to each kind of page.
func everyPage(t *testing.T, bed *testbed.Bed) map[string]func(*tab) {
	putUpdate(t, bed)
	share := func(fields ...testbed.JSON) string { return bed.As(author).Link("update", fields...) }
	at := func(link string) func(*tab) { return func(tab *tab) { tab.open(pageOf(bed, link)) } }
	then := func(link string, act func(*tab)) func(*tab) { return func(tab *tab) { at(link)(tab); act(tab) } }

	locked, revoked, usedUp := share(testbed.JSON{"password": password}), share(), share(testbed.JSON{"max_views": 1})
	expired := share(testbed.JSON{"end_access_at": bed.Clock.In(time.Second)})
	bed.As(author).Revoke(revoked)
	bed.Anonymous().Post(bed.Path(usedUp, "open"), nil).Want(200)
	blocked, suspended := linkTo(bed, "blocked", testbed.JSON{"workspace_ids": []string{"strict"}}), bed.ImportLinks("update", "leaver", 1)[0]
	bed.PutPolicy("strict", testbed.JSON{"public_links": "off"})
	bed.Suspend("leaver")
	bed.Clock.Advance(time.Second)
	outage := bed.NewInstance(testbed.Setting(settings.TableName, "missing"))

	long := strings.Repeat("Quarterly_planning_", 7)
	file := bed.Upload("text/plain", []byte("notes"))
	return map[string]func(*tab){
		"voice": then(share(testbed.JSON{"end_access_at": bed.Clock.In(7 * 24 * time.Hour)}), func(tab *tab) { tab.do(tab.clickAt("#position", 0.35)) }),
		"right-to-left": then(linkTo(bed, "arabic", recording(t, bed, 30*time.Second), spoken(arabic, "ar", time.Second), testbed.JSON{
			"name": "تحديث الإطلاق!", "attachments": []testbed.JSON{{"_id": "a", "filename": "أرقام الأسبوع.pdf", "s3_key": file, "length_in_bytes": 1_250_000}},
		}), func(tab *tab) { tab.do(tab.clickAt("#position", 0.2)) }),
		"long-names": at(linkTo(bed, "long", testbed.JSON{
			"name": "Notes from " + long, "text": "Read this first.", "text_models": []testbed.JSON{{"value": long + long, "language_id": "english"}},
			"duration_ms": 10_799_000, "audio_models": []testbed.JSON{{"_id": "a", "s3_key": file}},
			"attachments": []testbed.JSON{
				{"_id": "a", "filename": long + ".xlsx", "s3_key": file, "length_in_bytes": 5},
				{"_id": "b", "link": "https://example.com/" + long},
				{"_id": "c", "filename": "video.mov", "status": "Uploading"},
				{"_id": "d", "link": "ftp://example.com/archive"},
			},
		})),
		"text-only": at(linkTo(bed, "text", testbed.JSON{"text": update + "\n\nתודה רבה, ונתראה מחר!"})),
		"empty":     at(linkTo(bed, "empty")),
		"unplayable": then(linkTo(bed, "unplayable", testbed.JSON{"audio_models": []testbed.JSON{{"_id": "a", "s3_key": file}}}), func(tab *tab) {
			tab.click("#play")
			tab.until(`document.querySelector("#failure").checkVisibility()`)
		}),
		"password":       at(locked),
		"wrong-password": then(locked, func(tab *tab) { tab.submit("wrong guess") }),
		"limited":        at(share(testbed.JSON{"max_views": 3})),
		"used-up":        at(usedUp),
		"restricted":     at(share(testbed.Only("user", "teammate"))),
		"revoked":        at(revoked),
		"expired":        at(expired),
		"blocked":        at(blocked),
		"suspended":      at(suspended),
		"unknown":        at("no-such-link"),
		"unavailable":    func(tab *tab) { tab.open(outage.URL + "/s/" + locked) },
	}
}

func TestPageWithoutScriptFitsAPhone(t *testing.T) {
	bed, tab := testbed.New(t), newTab(t).withoutScript()
	putUpdate(t, bed)
	tab.do(chromedp.EmulateViewport(320, 700))
	tab.open(pageOf(bed, bed.As(author).Link("update")))
	assert.False(t, eval[bool](tab, "document.body.scrollWidth > innerWidth"))
	tab.keepPicture("no-script-320-light")
}

func (b *tab) keepPicture(name string) {
	b.t.Helper()
	if folder := os.Getenv("SCREENSHOTS"); folder != "" {
		require.NoError(b.t, os.MkdirAll(folder, 0o755))
		require.NoError(b.t, os.WriteFile(filepath.Join(folder, name+".png"), run(b, chromedp.FullScreenshot(100)), 0o644))
	}
}

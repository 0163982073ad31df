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
	"sharelinks/shared/sharing"
)

// The second paragraph starts with a name in Latin letters.
const arabic = "مرحباً بالجميع، هذا تحديث سريع عن الإطلاق. وصلت النسخة الجديدة إلى 10 من عملائنا صباح اليوم، والنتائج جيدة حتى الآن!\n\n" +
	"PDF المرفق فيه كل الأرقام (للأسبوع الأول)، فهل لديكم أسئلة؟\n\nThanks, everyone!"

const minutes = "# Launch\nThe flow is **live** for *a tenth* of customers.\nSee [the board](https://example.com/board) or https://example.com/a_b.\n\n" +
	"#### Open\n1. Review the ~~signup~~ pricing page\n   - Check `List<Plan>`\n   - [x] Ask support\n2. Write the guide\n\n> Ship it by Thursday.\n\n" +
	"| | Owner | Task | Due |\n|--|--|--|--|\n| 1 | Support | Write a short guide for new customers | Thursday |\n\n---\n" +
	"```\nrollout --percent 10 --flow onboarding --region everywhere --confirm\n```\n## الخطوات التالية\n- مراجعة **الأسعار**.\n- PDF المرفق فيه الأرقام.\n\n> شكراً للجميع!"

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
			screens := [][2]int64{{390, 844}, {1280, 900}}
			if strings.HasPrefix(name, "embed") {
				screens = [][2]int64{{390, 300}, {1280, 300}}
			}
			for _, screen := range screens {
				for _, scheme := range []string{"light", "dark"} {
					look := fmt.Sprintf("%s-%d-%s", name, screen[0], scheme)
					tab.do(chromedp.EmulateViewport(screen[0], screen[1]))
					send(tab, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
						Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
					})
					assert.Empty(t, eval[[]string](tab, `axe.run().then(({violations}) =>
						violations.flatMap(({id, nodes}) => nodes.map((node) => id + " " + node.html + " " + node.failureSummary)))`), look)
					assert.False(t, eval[bool](tab, "document.body.scrollWidth > innerWidth"), "%s scrolls sideways", look)
					eval[any](tab, `scrollTo({top: 0, behavior: "instant"})`) // or the player would be pictured over the text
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
	branded := func(color, path string) func(*tab) {
		instance := bed.NewInstance(testbed.Setting(settings.BrandName, "Example Voice"),
			testbed.Setting(settings.BrandURL, "https://example.com"), testbed.Setting(settings.BrandColor, color))
		return func(tab *tab) { tab.open(instance.URL + "/s/" + path) }
	}
	whole := linkTo(bed, "whole", recording(t, bed, 36*time.Second), testbed.JSON{
		"name": "Launch update", "creator_name": "Launch Team", "text": "Agenda: https://example.com/plan?a=1.",
		"text_models": append(spoken(update, "en", 500*time.Millisecond)["text_models"].([]sharing.TextModel),
			sharing.TextModel{Type: sharing.SummaryText, Value: "Onboarding is out to a tenth of customers. Pricing and a support guide are still open."},
			sharing.TextModel{Language: "es", Value: "Una breve actualización."}),
		"attachments": []testbed.JSON{{"_id": "a", "type": "location", "location": testbed.JSON{"latitude": 52.52, "longitude": 13.405}}},
	})
	return map[string]func(*tab){
		"brand-green":     branded("#0a7d5c", whole+"?t=12"),
		"brand-yellow":    branded("#ffe000", whole+"?t=12"),
		"brand-black":     branded("#000", whole+"?t=12"),
		"brand-white":     branded("#fff", locked),
		"embed":           at(whole + "?embed=1&t=2"),
		"embed-branded":   branded("#e4572e", whole+"?embed=1"),
		"embed-locked":    branded("#e4572e", locked+"?embed=1"),
		"embed-revoked":   at(revoked + "?embed=1"),
		"translated":      at(linkTo(bed, "translated", translated(t, bed)) + "?lang=es"),
		"text-translated": at(whole + "?lang=es"),
		"pictures":        then(linkTo(bed, "pictures", pictures(bed)), func(tab *tab) { tab.until("document.images.length == 1") }),
		"playlist":        at(linkTo(bed, "playlist", recordings(playlist), spoken(update, "en", time.Second))),
		"unknown-length":  at(linkTo(bed, "webm", recordings(stored(t, bed, "recorded.webm")))),
		"copied": then(whole+"?t=12", func(tab *tab) {
			tab.click("#copy")
			tab.until(`document.querySelector("#copied").innerText || document.querySelector("#address").checkVisibility()`)
		}),
		"known-visitor": at(whole + "?ticket=" + bed.As("guest").Post(bed.Path(whole, "open"), nil).Text("ticket")),
		"voice":         then(share(testbed.JSON{"end_access_at": bed.Clock.In(7 * 24 * time.Hour)}), func(tab *tab) { tab.slide(0.35) }),
		"right-to-left": then(linkTo(bed, "arabic", recording(t, bed, 30*time.Second), spoken(arabic, "ar", time.Second), testbed.JSON{
			"name": "تحديث الإطلاق!", "creator_name": "فريق الإطلاق", "attachments": []testbed.JSON{{"_id": "a", "filename": "أرقام الأسبوع.pdf", "s3_key": file, "length_in_bytes": 1_250_000}},
		}), func(tab *tab) { tab.slide(0.2) }),
		"long-names": at(linkTo(bed, "long", testbed.JSON{
			"name": "Notes from " + long, "creator_name": long, "text": "Read this first.", "text_models": []testbed.JSON{{"value": long + long, "language_id": "english"}},
			"duration_ms": 10_799_000, "audio_models": []testbed.JSON{{"_id": "a", "s3_key": file}},
			"attachments": []testbed.JSON{
				{"_id": "a", "filename": long + ".xlsx", "s3_key": file, "length_in_bytes": 5},
				{"_id": "b", "link": "https://example.com/" + long},
				{"_id": "c", "filename": "video.mov", "status": "Uploading"},
				{"_id": "d", "link": "ftp://example.com/archive"},
			},
		})),
		"markdown":  at(linkTo(bed, "markdown", testbed.JSON{"transcript": update, "ai_summary": minutes})),
		"text-only": at(linkTo(bed, "text", testbed.JSON{"text": update + "\n\nתודה רבה, ונתראה מחר!"})),
		"empty":     at(linkTo(bed, "empty")),
		"unplayable": then(linkTo(bed, "unplayable", testbed.JSON{"audio_models": []testbed.JSON{{"_id": "a", "s3_key": file}}}), func(tab *tab) {
			tab.click("#play")
			tab.until(failureShown)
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
		"missing-file":   at(whole + "?missing=file"),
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

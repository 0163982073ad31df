package e2e

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

const cardDescription = `"og:description" content="([^"]*)`

func pageOfMessage(bed *testbed.Bed, fields testbed.JSON) *testbed.Reply {
	bed.PutMessage("m", testbed.JSON{"creator_id": "author"}, fields)
	return bed.Anonymous().Get("/s/" + bed.As("author").Link("m")).Want(http.StatusOK)
}

func TestPageFormatsASummaryAndItsCardDoesNot(t *testing.T) {
	t.Parallel()
	page := pageOfMessage(testbed.New(t), testbed.JSON{
		"transcript": "See https://example.com/notes",
		"ai_summary": "# Key points\r\n1. **Launch** moves, see [the board](https://example.com/board)\r\n2. Use List<String> ![a chart](https://example.com/a.png)",
	})
	assertPageIsGuarded(t, page)
	assert.Equal(t, []string{"Key points"}, pageFinds(page.Body, `<h3[^>]*>([^<]*)`))
	assert.Equal(t, []string{"Launch"}, pageFinds(page.Body, `<strong>([^<]*)`))
	assert.Contains(t, string(page.Body), "Use List&lt;String&gt; a chart")
	assert.NotRegexp(t, `<img|a\.png| style=`, string(page.Body))
	const opens = ` target="_blank" rel="noopener noreferrer nofollow"`
	assert.Equal(t, []string{`"https://example.com/board"` + opens, `"https://example.com/notes"` + opens}, pageFinds(page.Body, `<a href=([^>]*)`))
	assert.Equal(t, []string{"Key points Launch moves, see the board Use List<String> a chart"}, pageFinds(page.Body, cardDescription))
}

func TestPageShowsAPlainOrAnUnreasonableSummaryAsText(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	for _, summary := range []string{"1990. That year\n\n\n    2 * 3 * 4 was snake_case", strings.Repeat("[*", 500_000), strings.Repeat("> ", 500) + "a"} {
		shown := pageFinds(pageOfMessage(bed, testbed.JSON{"ai_summary": summary}).Body, `Summary</h2><p class="text" dir="auto">([^<]*)`)
		assert.True(t, len(shown) == 1 && shown[0] == summary, "%.20q", summary)
	}
}

func TestPageAsPlainTextHasNoMarksAtFullSize(t *testing.T) {
	bed := testbed.New(t)
	target := putLargePage(bed, `"ai_summary": "## Plan\n- **Budget** agreed", "transcript": "`+strings.Repeat("&", 1_500_000)+`"`)
	reply := bed.Anonymous().Get(target).Want(http.StatusOK)
	assert.Equal(t, "text/plain; charset=utf-8", reply.Header.Get("Content-Type"))
	assert.Contains(t, string(reply.Body[:1000]), "Summary: Plan\nBudget agreed\n")
}

func TestPageLinksAnAddressAndNotWhatFollowsIt(t *testing.T) {
	t.Parallel()
	page := pageOfMessage(testbed.New(t), testbed.JSON{
		"text": "访问https://example.com获取更多信息【https://example.com/a】https://example.com/b,https://example.org/c—or https://example.com/d|e^f🎉",
	})
	assert.Equal(t, []string{"https://example.com", "https://example.com/a", "https://example.com/b", "https://example.org/c", "https://example.com/d%7ce%5ef"},
		pageFinds(page.Body, `<a href="([^"]*)`))
}

func TestACardSuggestsSoundOnlyForARecording(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	pictures := map[string]bool{}
	for kind, page := range map[string]func() *testbed.Reply{
		"refusal": func() *testbed.Reply { return bed.Anonymous().Get("/s/unknown") },
		"text":    func() *testbed.Reply { return pageOfMessage(bed, testbed.JSON{"text": "Hello"}) },
		"voice": func() *testbed.Reply {
			return pageOfMessage(bed, testbed.JSON{"audio_models": []testbed.JSON{{"_id": "a", "s3_key": "a.mp3"}}})
		},
	} {
		picture, file := pictureOf(t, bed.Anonymous(), page())
		pictures[string(file)] = true
		unbroken := true
		for y := 215; y < 415; y++ {
			unbroken = unbroken && picture.At(600, y) != picture.At(0, 0)
		}
		assert.Equal(t, kind == "voice", unbroken, "an upright bar in the middle of the %s picture", kind)
	}
	assert.Len(t, pictures, 3)
}

package e2e

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

// The local gateway refuses a reply that Lambda would, so each 200 here is one that fits.

// putLargePage takes JSON as text, since encoding/json would write each & in six bytes.
func putLargePage(bed *testbed.Bed, fields string) (target string) {
	body := `{"creator_id": "author", "audio_models": [{"_id": "a", "s3_key": "a.mp3"}], ` + fields + "}"
	bed.Host().Put(testbed.MessagePath("m"), body).Want(http.StatusOK)
	return "/s/" + bed.As("author").Link("m")
}

func getPackedPage(t *testing.T, bed *testbed.Bed, target string) []byte {
	t.Helper()
	return gunzipped(t, bed.Anonymous().Header("Accept-Encoding", "gzip, br").Get(target).Want(http.StatusOK))
}

func TestPageOfThreeHoursKeepsEveryTimecodeAtFullSize(t *testing.T) {
	const words = 27_000
	timecodes := make([]string, words)
	for i := range timecodes {
		timecodes[i] = fmt.Sprintf(`{"t": "w%d", "s": %d, "e": %d}`, i, 400*i, 400*i+350)
	}
	bed := testbed.New(t)
	target := putLargePage(bed, `"text_models": [{"timecodes": [`+strings.Join(timecodes, ",")+`]}]`)

	page := bed.Anonymous().Get(target).Want(http.StatusOK).Body
	assert.Len(t, strings.Fields(strings.Join(pageFinds(page, `data-cues="([^"]*)`), " ")), 4*words)
	assert.True(t, bytes.Equal(page, getPackedPage(t, bed, target)))
}

func TestPageDropsTimecodesBeforeTextAtFullSize(t *testing.T) {
	// The text all but fills a reply once it is escaped, and the paragraphs' markup would overfill it.
	const paragraphs, ampersands = 3000, 1_200_000
	bed := testbed.New(t)
	target := putLargePage(bed, fmt.Sprintf(`"text": "?", "text_models": [{"value": "%s", "timecodes": [%s{}]}]`,
		strings.Repeat(`word\n\n`, paragraphs)+strings.Repeat("&", ampersands), strings.Repeat(`{"t": "word", "s": 1, "e": 2},`, paragraphs)))

	page := string(bed.Anonymous().Get(target).Want(http.StatusOK).Body)
	assert.Zero(t, strings.Count(page, "data-cues="))
	assert.Equal(t, paragraphs, strings.Count(page, "word\n\n"))
	assert.Equal(t, ampersands, strings.Count(page, "&amp;"))
	assert.Equal(t, paragraphs, bytes.Count(getPackedPage(t, bed, target), []byte("data-cues=")), "compressed, it keeps them")
}

func TestPageTooLargeForHTMLIsPlainTextAtFullSize(t *testing.T) {
	// Together they come close to the most that the directory takes, and escaping makes them five times that.
	name, text, address := strings.Repeat("'", 1_000_000), strings.Repeat("<&", 1_000_000), "https://example.com/"+strings.Repeat("+", 990_000)
	bed := testbed.New(t)
	target := putLargePage(bed, fmt.Sprintf(`"name": "%s", "text": "%s", "attachments": [{"_id": "l", "link": "%s"}]`, name, text, address))

	reply := bed.Anonymous().Get(target).Want(http.StatusOK)
	assert.Equal(t, "text/plain; charset=utf-8", reply.Header.Get("Content-Type"))
	assert.Equal(t, "nosniff", reply.Header.Get("X-Content-Type-Options"))
	for _, part := range []string{name, text, address, "Recording: " + bed.URL} {
		assert.True(t, strings.Contains(string(reply.Body), part), "%.20s… is missing", part)
	}
	assert.True(t, bytes.Contains(getPackedPage(t, bed, target), []byte(strings.Repeat("&lt;&amp;", 1_000_000))), "a browser gets the page")
}

package e2e

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/internal/gunzip"
	"sharelinks/scripts/testbed"
)

func gunzipped(t *testing.T, reply *testbed.Reply) []byte {
	t.Helper()
	require.Equal(t, "gzip", reply.Header.Get("Content-Encoding"))
	body, err := gunzip.Bytes(reply.Body)
	require.NoError(t, err)
	return body
}

func withLongTranscript() testbed.JSON {
	timecodes := make([]testbed.JSON, 500)
	for i := range timecodes {
		timecodes[i] = testbed.JSON{"t": fmt.Sprint("word", i%40), "s": 400 * i, "e": 400*i + 350}
	}
	return testbed.JSON{"text_models": []testbed.JSON{
		{"type": "transcript", "language": "english", "timecodes": timecodes},
		{"type": "transcript", "language": "spanish", "value": "Hola"},
	}}
}

func TestLongRepliesAreGzippedForThoseWhoAsk(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutVoiceMessage("long", "author", withLongTranscript())
	link := bed.As("author").Link("long")
	bed.ImportLinks("long", "author", 30)
	for target, client := range map[string]testbed.Client{
		bed.Path(link):                   bed.Anonymous(),
		"/v6" + bed.Path(link):           bed.Anonymous(),
		"/s/" + link:                     bed.Anonymous(),
		bed.Path("shared-links", "long"): bed.As("author"),
		testbed.MessagePath("long"):      bed.Host(),
	} {
		packed := client.Header("Accept-Encoding", "gzip, deflate, br").Get(target).Want(http.StatusOK)
		assert.Contains(t, packed.Header.Get("Vary"), "Accept-Encoding", target)
		assert.Equal(t, "no-store", packed.Header.Get("Cache-Control"), target)
		for _, refusal := range []string{"", "br", "gzip;q=0"} {
			plain := client.Header("Accept-Encoding", refusal).Get(target).Want(http.StatusOK)
			assert.Empty(t, plain.Header.Get("Content-Encoding"), target)
			assert.Contains(t, plain.Header.Get("Vary"), "Accept-Encoding", target)
			assert.Equal(t, plain.Header.Get("Content-Type"), packed.Header.Get("Content-Type"), target)
			assert.Equal(t, string(plain.Body), string(gunzipped(t, packed)), target)
			assert.Less(t, 2*len(packed.Body), len(plain.Body), target)
		}
	}
}

func TestShortRepliesAndPicturesAreNotGzipped(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutVoiceMessage("short", "author")
	link := bed.As("author").Link("short")
	for target, status := range map[string]int{
		bed.Path(link): http.StatusOK, "/s/" + link + "/card.png": http.StatusOK,
		bed.Path(link, testbed.AudioID): http.StatusFound, bed.Path("no-such-share-at-all"): http.StatusNotFound,
	} {
		assert.Empty(t, bed.Anonymous().Header("Accept-Encoding", "gzip").Get(target).Want(status).Header.Get("Content-Encoding"), target)
	}
}

// A ticket that is sent as it is cannot have been matched against the text beside it.
func TestNoTicketIsCompressed(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutVoiceMessage("long", "author", withLongTranscript())
	link := bed.As("author").Link("long", testbed.JSON{"max_views": 5})
	ticket := bed.Anonymous().Post(bed.Path(link, "open"), nil).Want(http.StatusOK).Text("ticket")
	for _, target := range []string{bed.Path(link), "/v3" + bed.Path(link), "/v6" + bed.Path(link), "/s/" + link} {
		packed := bed.Anonymous().Header("Accept-Encoding", "gzip").Get(target + "?ticket=" + ticket).Want(http.StatusOK)
		body := gunzipped(t, packed)
		tickets := pageFinds(body, `([\w-]{55,})`)
		require.GreaterOrEqual(t, len(tickets), 2, target)
		for _, found := range tickets {
			assert.Equal(t, bytes.Count(body, []byte(found)), bytes.Count(packed.Body, []byte(found)), "%s holds %s", target, found)
		}
	}
}

// Whoever can make a browser ask for a page must get no words of theirs compressed with it.
func TestThePageRepeatsNoWordOfItsQueryBesideTheMessage(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutVoiceMessage("long", "author", withLongTranscript())
	page := "/s/" + bed.As("author").Link("long") + "?lang=a-guess&t=7a-guess&embed=a-guess&other=a-guess&ticket=a-guess"
	body := string(bed.Anonymous().Get(page).Want(http.StatusOK).Body)
	assert.Equal(t, strings.Count(body, "ticket=a-guess"), strings.Count(body, "a-guess"))
}

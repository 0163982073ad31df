//go:build browser

package browser

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

const (
	author   = "author"
	password = "correct horse"

	update = "Quick update on the launch. The new onboarding flow went out to a tenth of our customers this morning, " +
		"and so far more of them are finishing setup than before.\n\n" +
		"Two things are still open: the pricing page needs one more review, and support wants a short guide before Thursday. " +
		"I have attached the numbers and the checklist.\n\nHave a listen, and tell me if anything worries you."
)

// recording stores silence of the given length, and returns the fields that give it to a message.
func recording(t *testing.T, bed *testbed.Bed, length time.Duration) testbed.JSON {
	t.Helper()
	const rate = 4000 // of one-byte samples
	samples := uint32(length.Seconds() * rate)
	var wav bytes.Buffer
	for _, field := range []any{
		[]byte("RIFF"), 36 + samples, []byte("WAVEfmt "), uint32(16), uint16(1), uint16(1), uint32(rate), uint32(rate), uint16(1), uint16(8),
		[]byte("data"), samples, bytes.Repeat([]byte{128}, int(samples)),
	} {
		require.NoError(t, binary.Write(&wav, binary.LittleEndian, field))
	}
	key := length.String() + ".wav"
	require.NoError(t, bed.Stack.Bucket.Put(key, "audio/wav", wav.Bytes()))

	levels := make([]float64, 96)
	for i := range levels {
		levels[i] = 0.1 + math.Abs(math.Sin(float64(i)/3.1)*math.Cos(float64(i)/7.7))
	}
	return testbed.JSON{
		"duration_ms":  length.Milliseconds(),
		"audio_models": []sharing.AudioModel{{ID: testbed.AudioID, Key: sharing.ObjectKey(key), Waveform: levels}},
	}
}

// spoken returns the fields of a transcript whose words follow one another at a steady pace.
func spoken(text, language string, pace time.Duration) testbed.JSON {
	step := sharing.Millis(pace.Milliseconds())
	var timecodes []sharing.Timecode
	for i, word := range strings.Fields(text) {
		timecodes = append(timecodes, sharing.Timecode{Text: word, Start: sharing.Millis(i) * step, End: sharing.Millis(i+1) * step})
	}
	return testbed.JSON{"text": text, "text_models": []sharing.TextModel{{Language: language, Value: text, Timecodes: timecodes}}}
}

// putUpdate stores an everyday voice message as "update".
func putUpdate(t *testing.T, bed *testbed.Bed) {
	t.Helper()
	bed.PutMessage("update", recording(t, bed, 36*time.Second), spoken(update, "en", 500*time.Millisecond), testbed.JSON{
		"creator_id": author, "name": "Launch update",
		"attachments": []testbed.JSON{
			{"_id": "numbers", "filename": "Résumé of week 1.pdf", "length_in_bytes": 482_000, "s3_key": bed.Upload("application/pdf", []byte(testbed.FileBytes))},
			{"_id": "checklist", "filename": "Launch checklist", "link": "https://example.com/checklist"},
		},
	})
}

// linkTo stores a message and returns the id of a public link to it.
func linkTo(bed *testbed.Bed, id string, fields ...testbed.JSON) string {
	bed.PutMessage(id, append(fields, testbed.JSON{"creator_id": author})...)
	return bed.As(author).Link(id)
}

func pageOf(bed *testbed.Bed, link string) string { return bed.URL + "/s/" + link }

func viewsOf(bed *testbed.Bed, link string) int {
	var share struct {
		Views int `json:"view_count"`
	}
	bed.As(author).Get(bed.Path(link)).Want(200).Decode(&share)
	return share.Views
}

// stored puts a file of testdata in the bucket, and returns it as a recording.
func stored(t *testing.T, bed *testbed.Bed, name string) testbed.JSON {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(t, err)
	require.NoError(t, bed.Stack.Bucket.Put(name, "application/octet-stream", content))
	return testbed.JSON{"_id": name, "s3_key": name, "is_original_audio": name != "copy.mp3"}
}

func recordings(each ...testbed.JSON) testbed.JSON { return testbed.JSON{"audio_models": each} }

// translated is a message in English, spoken in Spanish too, and written in Japanese.
func translated(t *testing.T, bed *testbed.Bed) testbed.JSON {
	t.Helper()
	english, spanish := stored(t, bed, "recorded.webm"), stored(t, bed, "copy.mp3")
	english["language"], spanish["language"] = "en", "es"
	return testbed.JSON{"name": "Greeting", "audio_models": []testbed.JSON{spanish, english}, "text_models": []testbed.JSON{
		{"audio_id": "copy.mp3", "language_id": "es", "value": "Buenos días", "timecodes": []testbed.JSON{{"t": "días", "s": 9000, "e": 20_000}}},
		{"audio_id": "recorded.webm", "language_id": "en", "value": "Good morning"},
		{"language_id": "ja", "value": "おはよう"},
	}}
}

// otherSite serves a page of its own, from an origin that is not the service's.
func otherSite(t *testing.T, body string) string {
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "<!doctype html><h1>Elsewhere</h1>"+body) // the browser may have gone
	}))
	t.Cleanup(site.Close)
	return site.URL
}

// pictures attaches an image, a file that only claims to be one, and a drawing that could hold a script.
func pictures(bed *testbed.Bed) testbed.JSON {
	key := bed.Upload("image/png", bed.Anonymous().Get("/s/-/card.png").Body)
	return testbed.JSON{"text": "Here is the chart.", "attachments": []testbed.JSON{
		{"_id": "a", "filename": "Chart.PNG", "s3_key": key},
		{"_id": "b", "filename": "broken.jpg", "mime_type": "image/jpeg", "s3_key": bed.Upload("image/jpeg", []byte("not a picture"))},
		{"_id": "c", "filename": "logo.svg", "mime_type": "image/svg+xml", "s3_key": key},
	}}
}

// longTalk is ten minutes with a paragraph every ten seconds, and silence from 5:00 to 7:00.
func longTalk(t *testing.T, bed *testbed.Bed) testbed.JSON {
	t.Helper()
	var text strings.Builder
	var timecodes []sharing.Timecode
	for second := 0; second < 600; second += 10 {
		if word := fmt.Sprint("second", second); second < 300 || second >= 420 {
			text.WriteString(word + "\n\n")
			timecodes = append(timecodes, sharing.Timecode{Text: word, Start: sharing.Millis(1000 * second), End: sharing.Millis(1000*second + 9000)})
		}
	}
	talk := recording(t, bed, 10*time.Minute)
	talk["name"], talk["creator_id"] = "Long talk", author
	talk["text_models"] = []sharing.TextModel{{Language: "en", Value: text.String(), Timecodes: timecodes}, {Language: "es", Value: "Una charla larga."}}
	return talk
}

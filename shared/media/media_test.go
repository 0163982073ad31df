package media_test

import (
	"fmt"
	"mime"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local/bucket"
	"sharelinks/shared/awsclient"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/media"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// start is between two seconds, since signatures count in whole ones.
var start = time.Date(2030, time.January, 1, 0, 0, 0, int(400*time.Millisecond), time.UTC)

// fixture signs with the real SDK, and hands the URLs to the local bucket, which checks them as S3 does.
type fixture struct {
	model.Media
	t      *testing.T
	now    time.Time
	bucket *bucket.Bucket
}

func signer(endpoint string) model.Media {
	s := settings.Settings{MediaBucket: "media", CallTimeout: time.Minute, AWS: settings.AWS{
		Region: "eu-west-1", AccessKeyID: "id", SecretAccessKey: "secret", S3Endpoint: endpoint,
	}}
	var service sharing.Service
	media.Plug(&service, s, awsclient.Config(s, nil))
	return service.Media
}

func newFixture(t *testing.T) *fixture {
	f := &fixture{Media: signer("http://bucket.invalid"), t: t, now: start}
	var err error
	f.bucket, err = bucket.Open(bucket.Config{
		Name: "media", Region: "eu-west-1", AccessKeyID: "id", SecretAccessKey: "secret", Now: func() time.Time { return f.now },
	})
	require.NoError(t, err)
	return f
}

// sign stores an object whose content is its key.
func (f *fixture) sign(download model.Download, life time.Duration) string {
	require.NoError(f.t, f.bucket.Put(string(download.Key), "stored/type", []byte(download.Key)))
	signed, err := f.SignDownload(f.t.Context(), download, base.TimeOf(start), base.TimeOf(start.Add(life)))
	require.NoError(f.t, err)
	return signed
}

func (f *fixture) send(method, target, body string) *httptest.ResponseRecorder {
	request, reply := httptest.NewRequest(method, target, strings.NewReader(body)), httptest.NewRecorder()
	request.Header.Set("Content-Length", fmt.Sprint(len(body)))
	f.bucket.ServeHTTP(reply, request)
	return reply
}

func TestADownloadKeepsItsNameWhateverItsCharacters(t *testing.T) {
	f := newFixture(t)
	for _, name := range []string{
		`Übersicht; "final".pdf`, "plain.pdf", "two  spaces .pdf", "100% + 5%20.pdf", "a&b=c?d#e.pdf", `back\slash.pdf`, "it's*(1),[2].pdf",
		"議事録.pdf", "تقرير.pdf", "🎤.pdf", "e\u0301.pdf", "line\r\nSet-Cookie: a=b", "../up.pdf", strings.Repeat("ü", 255),
	} {
		download := f.send(http.MethodGet, f.sign(model.Download{Key: "file", Filename: name}, time.Minute), "")
		require.Equal(t, "file", download.Body.String(), name)
		header := download.Header().Get("Content-Disposition")
		disposition, parameters, err := mime.ParseMediaType(header)
		require.NoError(t, err, header)
		assert.Equal(t, "attachment", disposition)
		assert.Equal(t, name, parameters["filename"])
		assert.Regexp(t, `^[ -~]+$`, header, "S3 takes only ASCII here")
	}
}

func TestADownloadsNameHoldsNothingThatABrowserWouldMisread(t *testing.T) {
	f := newFixture(t)
	for name, want := range map[string]string{
		" a.pdf ": `"a.pdf"`, "a.pdf . .": `"a.pdf"`, "\ufeff. a.pdf\u200b\n": `"a.pdf"`, " .env": `".env"`,
		"photo\u202egpj.exe":   `"photogpj.exe"`,
		"=?UTF-8?B?YQ==?=.txt": `"__UTF-8_B_YQ____.txt"; filename*=UTF-8''%3D%3FUTF-8%3FB%3FYQ%3D%3D%3F%3D.txt`,
	} {
		download := f.send(http.MethodGet, f.sign(model.Download{Key: "file", Filename: name}, time.Minute), "")
		assert.Equal(t, "attachment; filename="+want, download.Header().Get("Content-Disposition"))
	}
	blank := f.send(http.MethodGet, f.sign(model.Download{Key: "a.mp3", Filename: " . "}, time.Minute), "")
	assert.Equal(t, "attachment", blank.Header().Get("Content-Disposition"))
}

func TestAnyKeyIsSigned(t *testing.T) {
	f := newFixture(t)
	for _, key := range []content.ObjectKey{"a/b c+d.mp3", "100%25?#&=.mp3", "voix/été 🎤.mp3"} {
		assert.Equal(t, string(key), f.send(http.MethodGet, f.sign(model.Download{Key: key}, time.Minute), "").Body.String())
	}
}

func TestTheContentTypeComesFromTheMessageThenTheKeyThenTheBucket(t *testing.T) {
	f := newFixture(t)
	for download, want := range map[model.Download]string{
		{Key: "a.mp3", MIMEType: "Text/Plain; Charset=utf-8"}: "text/plain; charset=utf-8",
		{Key: "a.mp3", MIMEType: "pdf"}:                       "audio/mpeg",
		{Key: "a.mp3", Extension: ".M4A"}:                     "audio/mp4",
		{Key: "a.opus"}:                                       "audio/ogg",
		{Key: "a.bin", MIMEType: "a/b\r\nSet-Cookie: c"}:      "stored/type",
	} {
		assert.Equal(t, want, f.send(http.MethodGet, f.sign(download, time.Minute), "").Header().Get("Content-Type"), download)
	}
}

func TestAnObjectOfUnknownTypeIsNeverShownInline(t *testing.T) {
	f := newFixture(t)
	for download, want := range map[model.Download]string{
		{Key: "a"}: "attachment", {Key: "a.html"}: "attachment", {Key: "a.mp3", Extension: "svg"}: "attachment", {Key: "a.mp3"}: "",
	} {
		assert.Equal(t, want, f.send(http.MethodGet, f.sign(download, time.Minute), "").Header().Get("Content-Disposition"), download)
	}
}

func TestAURLIsGoodForOneMethod(t *testing.T) {
	f := newFixture(t)
	get, head := f.sign(model.Download{Key: "a"}, time.Minute), f.sign(model.Download{Key: "a", HeadOnly: true}, time.Minute)
	assert.Equal(t, http.StatusOK, f.send(http.MethodHead, head, "").Code)
	assert.Equal(t, http.StatusForbidden, f.send(http.MethodGet, head, "").Code)
	assert.Equal(t, http.StatusForbidden, f.send(http.MethodPut, get, "other bytes").Code)
}

func TestAURLExpiresWhenAskedOrWithinASecondBefore(t *testing.T) {
	f := newFixture(t)
	for _, life := range []time.Duration{5 * time.Minute, 2500 * time.Millisecond, 600 * time.Millisecond, 300 * time.Millisecond} {
		signed := f.sign(model.Download{Key: "a"}, life)
		if life > time.Second {
			f.now = start.Add(life - time.Second)
			assert.Equal(t, http.StatusOK, f.send(http.MethodGet, signed, "").Code, life)
		}
		f.now = start.Add(life + time.Millisecond)
		assert.Equal(t, http.StatusForbidden, f.send(http.MethodGet, signed, "").Code, life)
	}
}

func TestAnUploadGetsANewKeyThatRemembersOnlyAnAudioType(t *testing.T) {
	f := newFixture(t)
	for mimeType, extension := range map[string]string{"audio/mpeg": `\.mp3`, "Audio/WebM; codecs=opus": `\.webm`, "text/html": "", "../../x": "", "": ""} {
		upload, err := f.SignUpload(t.Context(), mimeType, base.TimeOf(start), base.TimeOf(start.Add(time.Minute)))
		require.NoError(t, err)
		assert.Regexp(t, `^uploads/[A-Z2-7]{26}`+extension+`$`, upload.Key)
		assert.Equal(t, http.StatusOK, f.send(http.MethodPut, upload.URL, "bytes").Code, mimeType)
	}
}

func TestOnAWSAURLNamesTheBucketAndNeedsNoHeader(t *testing.T) {
	signed, err := signer("").SignDownload(t.Context(), model.Download{Key: "a.mp3"}, base.TimeOf(start), base.TimeOf(start.Add(time.Minute)))
	require.NoError(t, err)
	parsed, err := url.Parse(signed)
	require.NoError(t, err)
	assert.Equal(t, "https://media.s3.eu-west-1.amazonaws.com/a.mp3", parsed.Scheme+"://"+parsed.Host+parsed.Path)
	assert.Equal(t, "host", parsed.Query().Get("X-Amz-SignedHeaders"), "a browser sends no other")
}

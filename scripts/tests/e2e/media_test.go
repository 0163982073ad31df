package e2e

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

func (o office) filePath(share, file string) string {
	return o.Path(share, "attachments", "signedurl", file)
}

// signedURLs returns where the memo's recording and its file can be fetched.
func (o office) signedURLs(share string) []string {
	o.t.Helper()
	return []string{
		o.Anonymous().Get(o.Path(share, testbed.AudioID)).Want(302).Header.Get("Location"),
		o.Anonymous().Get(o.filePath(share, testbed.FileID)).Want(200).Text(""),
	}
}

func (o office) wantFromBucket(status int, urls []string) {
	o.t.Helper()
	for _, signed := range urls {
		o.Anonymous().Get(signed).Want(status)
	}
}

func TestASharesURLsLeadToItsBytes(t *testing.T) {
	o := newOffice(t)
	share := o.Anonymous().Get(o.Path(o.As("author").Link(memo))).Want(200)
	audioURL, fileURL := share.Text("shared_message.audio_models.0.url"), share.Text("shared_message.attachments.0.link")

	redirect := o.Anonymous().Get(audioURL).Want(302)
	assert.Equal(t, testbed.AudioBytes, string(redirect.Follow().Want(200).Body))
	part := o.Anonymous().Header("Range", "bytes=4-8").Get(redirect.Header.Get("Location")).Want(206)
	assert.Equal(t, testbed.AudioBytes[4:9], string(part.Body))
	head := o.Anonymous().Head(audioURL).Want(302).Follow().Want(200)
	assert.Equal(t, fmt.Sprint(len(testbed.AudioBytes)), head.Header.Get("Content-Length"))
	assert.Equal(t, "audio/mpeg", head.Header.Get("Content-Type"))

	signed := o.Anonymous().Get(fileURL).Want(200).Text("")
	assert.Equal(t, testbed.FileBytes, string(o.Anonymous().Get(signed).Want(200).Body))
	download := o.Anonymous().Get(fileURL + "?download=true").Want(302).Follow().Want(200)
	assert.Equal(t, testbed.FileBytes, string(download.Body))
	assert.Equal(t, `attachment; filename="numbers.pdf"`, download.Header.Get("Content-Disposition"))
}

func TestAShareReachesOnlyItsOwnMessagesFiles(t *testing.T) {
	o := newOffice(t)
	key := o.Upload("text/plain", []byte("private"))
	private := fields{
		"audio_models": []fields{{"_id": "their_audio", "s3_key": key}, {"_id": testbed.AudioID, "s3_key": key}},
		"attachments":  []fields{{"_id": "their_file", "type": "file", "s3_key": key}, {"_id": testbed.FileID, "type": "file", "s3_key": key}},
	}
	o.PutMessage("other", private, fields{"creator_id": "author"})
	o.As("guest").Get(o.filePath(o.As("author").Link("other"), "their_file")).Want(200)

	// The other message is also the forward's carrier, whose files are no part of the share.
	for _, share := range []string{o.As("author").Link(memo), o.As("author").Forward(memo, "other")} {
		for _, id := range []string{"their_audio", "their_file", key, "../other/their_file", "other", "AUDIO_1", "FILE_1"} {
			o.refused(o.As("author").Get(o.Path(share, id)), 404, "MEDIA_NOT_FOUND")
			o.refused(o.As("author").Get(o.filePath(share, id)), 404, "MEDIA_NOT_FOUND")
		}
		o.As("author").Get(o.Path(share, testbed.FileID)).Want(404, "MEDIA_NOT_FOUND")
		o.As("author").Get(o.filePath(share, testbed.AudioID)).Want(404, "MEDIA_NOT_FOUND")
		assert.Equal(t, testbed.AudioBytes, string(o.As("author").Get(o.Path(share, testbed.AudioID)).Follow().Body))
		assert.Equal(t, testbed.FileBytes, string(o.As("author").Get(o.filePath(share, testbed.FileID)+"?download=true").Follow().Body))
	}
}

func TestWhoMayNotOpenAShareLearnsNothingOfItsFiles(t *testing.T) {
	o := newOffice(t)
	link := o.As("author").Link(memo, testbed.Only("user", "guest"))
	o.As("outsider").Get(o.Path(link, "no_such_audio")).Want(403, "SHARE_LINK_ACCESS_DENIED")
	o.As("outsider").Get(o.filePath(link, "no_such_file")).Want(403, "SHARE_LINK_ACCESS_DENIED")
	o.As("outsider").Get(o.filePath(link, testbed.FileID)+"?download=true").Want(403, "SHARE_LINK_ACCESS_DENIED")
}

func TestOnlyUploadedFilesOfTheMessageAsItIsNowAreServed(t *testing.T) {
	o := newOffice(t)
	link, key := o.As("author").Link(memo), o.Upload("text/plain", []byte("late"))
	o.signedURLs(link)
	withStatus := func(status any) {
		o.PutMessage(memo, fields{"creator_id": "author", "attachments": []fields{
			{"_id": "late", "type": "file", "s3_key": key, "status": status, "link": "https://bucket.example.com/" + key},
			{"_id": "site", "type": "link", "link": "https://example.com/a?b=c&d"},
		}})
	}
	for _, status := range []string{"Uploading", "Failed"} {
		withStatus(status)
		o.Anonymous().Get(o.filePath(link, "late")).Want(404, "MEDIA_NOT_FOUND")
		for _, prefix := range []string{"", "/v3", "/v6", "/simplified"} {
			assert.NotContains(t, string(o.Anonymous().Get(prefix+o.Path(link)).Want(200).Body), key)
		}
	}
	withStatus(nil)
	o.Anonymous().Get(o.filePath(link, "late")).Want(200)

	assert.Equal(t, "https://example.com/a?b=c&d", o.Anonymous().Get(o.Path(link)).Text("shared_message.attachments.1.link"))
	for _, path := range []string{o.filePath(link, "site"), o.filePath(link, testbed.FileID), o.Path(link, testbed.AudioID)} {
		o.Anonymous().Get(path).Want(404, "MEDIA_NOT_FOUND")
	}
}

func TestASignedURLLastsFiveMinutesEvenPastARevocation(t *testing.T) {
	o := newOffice(t)
	link := o.As("author").Link(memo)
	urls := o.signedURLs(link)
	o.As("author").Revoke(link)
	o.Clock.Advance(5*time.Minute - time.Second)
	o.wantFromBucket(200, urls)
	o.Clock.Advance(time.Second + time.Millisecond)
	o.wantFromBucket(403, urls)
}

func TestASignedURLsLifeIsASetting(t *testing.T) {
	o := newOffice(t, testbed.Setting(settings.SignedURLTTL, "10"))
	urls := o.signedURLs(o.As("author").Link(memo))
	o.Clock.Advance(9 * time.Second)
	o.wantFromBucket(200, urls)
	o.Clock.Advance(time.Second + time.Millisecond)
	o.wantFromBucket(403, urls)
}

func TestASignedURLNeverOutlastsItsShare(t *testing.T) {
	o := newOffice(t)
	urls := o.signedURLs(o.As("author").Link(memo, fields{"end_access_at": o.Clock.In(time.Minute)}))
	o.wantFromBucket(200, urls)
	o.Clock.Advance(time.Minute + time.Millisecond)
	o.wantFromBucket(403, urls)
}

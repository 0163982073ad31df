package e2e

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

func TestAcceptGivesTheShapeOfItsPathAndThePathWins(t *testing.T) {
	bed := newShapesBed(t)
	path := bed.Path(bed.As("author").Link("full"))
	at := func(prefix, accept string) string {
		return string(bed.As("teammate").Header("Accept", accept).Get(prefix + path).Want(200).Body)
	}
	for accept, prefix := range map[string]string{
		"*/*": "", "application/json;version=2": "", `text/html, application/json; version="3"`: "/v3", "application/json;version=6": "/v6",
	} {
		assert.JSONEq(t, at(prefix, ""), at("", accept), accept)
	}
	for _, prefix := range []string{"/v3", "/v6", "/simplified"} {
		for _, accept := range []string{"application/json;version=2", "application/json;version=9"} {
			assert.JSONEq(t, at(prefix, ""), at(prefix, accept), "%s with %s", prefix, accept)
		}
	}
	refusal := bed.Anonymous().Header("Accept", "application/json;version=9").Get(path).Want(406, "UNSUPPORTED_VERSION")
	assert.Contains(t, refusal.Text("message"), "2, 3 or 6")
}

func TestASignedURLComesAsJSONOrBare(t *testing.T) {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutVoiceMessage("m1", "author")
	link := bed.As("author").Link("m1")
	instances := []*testbed.Instance{bed.Instance, bed.NewInstance(testbed.Setting(settings.SignedURLFormat, "text"))}

	for accept, bare := range map[string][2]bool{ // by default, and with the setting
		"":                                    {false, true},
		"*/*":                                 {false, true},
		"text/plain;q=0":                      {false, true},
		"text/plain":                          {true, true},
		"Text/Plain; charset=utf-8":           {true, true},
		"application/json;q=0.5, text/plain":  {true, true},
		"application/json":                    {false, false},
		"application/json;version=3":          {false, false},
		"application/json, text/plain, */*":   {false, false},
		"text/plain;q=0.5, application/json ": {false, false},
	} {
		for i, instance := range instances {
			client := instance.Anonymous().Header("Accept", accept)
			reply := client.Get(bed.Path(link, "attachments", "signedurl", testbed.FileID)).Want(200)
			url := string(reply.Body)
			assert.Equal(t, bare[i], strings.HasPrefix(reply.Header.Get("Content-Type"), "text/plain"), "%q on instance %d", accept, i)
			if !bare[i] {
				url = reply.Text("")
			}
			assert.Equal(t, testbed.FileBytes, string(bed.Anonymous().Get(url).Want(200).Body), accept)
			client.Get(bed.Path(link, "attachments", "signedurl", "missing")).Want(404, "MEDIA_NOT_FOUND")
		}
	}
}

func TestErrorsKeepThePhrasesThatClientsMatchInEveryShape(t *testing.T) {
	bed := newShapesBed(t)
	link := bed.As("author").Link("full", testbed.Only("user", "guest"))
	for prefix := range messagesByShape {
		for _, field := range []string{"message", "errmsg"} {
			assert.Contains(t, bed.As("outsider").Get(prefix+bed.Path(link)).Want(403).Text(field), "User has no access to Share Link")
			assert.Contains(t, bed.As("outsider").Get(prefix+bed.Path("unknown")).Want(404).Text(field), "ShareLink Not found")
		}
		bed.Anonymous().Header("x-api-key", bed.OpaqueToken("guest")).Get(prefix + bed.Path(link)).Want(200)
	}
}

package auth_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/local/issuer"
	"sharelinks/shared/auth"
	"sharelinks/shared/settings"
)

func TestWhoamiNamesTheHolderOfAnOpaqueToken(t *testing.T) {
	f := newFixture(t)
	opaque := func(user string) string { return f.issuer.Opaque(issuer.Grant{UserID: user, TTL: time.Hour}) }
	assert.Equal(t, "sharer", f.who(opaque("sharer")))
	assert.Equal(t, "teammate", f.whoSends(auth.Credentials{APIKey: opaque("teammate")}))
	assert.Equal(t, refused, f.whoSends(auth.Credentials{APIKey: "unknown"}))
	assert.Equal(t, refused, f.who("two.dots.unknown"))
	assert.Equal(t, 4, f.calls[issuer.WhoamiPath])

	assert.Equal(t, refused, f.restart(withoutWhoami).who(opaque("sharer")))
}

func TestAnOverlongCredentialIsRefusedEvenBesideAGoodOne(t *testing.T) {
	f := newFixture(t)
	good, long := f.issuer.Opaque(issuer.Grant{UserID: "sharer", TTL: time.Hour}), strings.Repeat("a", 16<<10+1)
	for _, sent := range []auth.Credentials{
		{Authorization: "Bearer " + long}, {APIKey: long}, {Authorization: "Bearer " + good, APIKey: long}, {Authorization: "Basic " + long, APIKey: good},
	} {
		assert.Equal(t, refused, f.whoSends(sent))
	}
	assert.Zero(t, f.calls[issuer.WhoamiPath])
}

func TestWhoamisAnswerIsCachedForAMinuteAtMost(t *testing.T) {
	f := newFixture(t)
	token := f.issuer.Opaque(issuer.Grant{UserID: "author", TTL: time.Second})
	for range 3 {
		assert.Equal(t, "author", f.who(token))
		f.now = f.now.Add(20 * time.Second)
	}
	assert.Equal(t, 1, f.calls[issuer.WhoamiPath])
	assert.Equal(t, refused, f.who(token))
}

func TestOnlyForeignTokensGoToWhoamiAndItMakesNoHost(t *testing.T) {
	f := newFixture(t, withHostClients)
	var asked http.Header
	generous := answering(200, `{"scope": "sharelinks/directory", "user": {"user_guid": "sharer", "scope": "sharelinks/directory"}}`)
	f.provider = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != issuer.WhoamiPath {
			f.issuer.Handler().ServeHTTP(w, r)
			return
		}
		asked = r.Header
		generous.ServeHTTP(w, r)
	})
	backend := claims{"sub": "jobs", "client_id": "jobs", "scope": auth.DirectoryScope}
	for _, token := range []string{
		"opaque", f.session(jose.HS256), f.session(jose.HS512),
		f.token(backend, claims{"iss": "https://sessions.example.com"}), f.token(backend, claims{"iss": leftOut{}}),
	} {
		assert.Equal(t, "sharer", f.who(token))
		assert.Equal(t, "Bearer "+token, asked.Get("Authorization"))
	}
	assert.Equal(t, "sharer", f.whoSends(auth.Credentials{APIKey: f.token(backend)}))

	for _, spoilt := range []string{f.token(claims{"exp": 1}), f.token(claims{"aud": "other"}), f.forged(), f.unsigned()} {
		assert.Equal(t, refused, f.who(spoilt), "the issuer's own get no second opinion")
	}
}

func TestAProviderThatIsBrokenRefusesNobody(t *testing.T) {
	f := newFixture(t, withKeysURL)
	for _, f.provider = range []http.Handler{answering(500, ""), answering(404, ""), answering(200, "<html>"), answering(200, `{"user": {}}`)} {
		for _, token := range []string{f.token(), f.session(jose.HS256), "opaque"} {
			assert.Equal(t, unchecked, f.who(token))
		}
	}
}

func TestTheUsersIDIsAStringOrAWholeNumberAtTheChosenField(t *testing.T) {
	f := newFixture(t)
	for _, c := range []struct{ field, reply, want string }{
		{"", `{"id": "other", "user": {"user_guid": "guest"}}`, "guest"},
		{"", `{"user": {"user_guid": 42}}`, "42"},
		{"", `{"id": "guest"}`, unchecked},
		{"id", ` {"id" : "gu\u0065st"} `, "guest"},
		{"sub", `{"sub": 9007199254740993 }`, "9007199254740993"},
		{"data.me.id", `{"data": {"me": {"id": 123456789012345678901234567890}}}`, "123456789012345678901234567890"},
		{"id", `{"user": {"user_guid": "guest"}}`, unchecked},
		{"id", `{"id": 1.5}`, unchecked},
		{"id", `{"id": 1.0}`, unchecked},
		{"id", `{"id": 1e3}`, unchecked},
		{"id", `{"id": true}`, unchecked},
		{"id", `{"id": null}`, unchecked},
		{"id", `{"id": ""}`, unchecked},
		{"id", `{"id": "a/b"}`, unchecked},
		{"id", `{"id": {"id": "guest"}}`, unchecked},
		{"id", `{"id": ["guest"]}`, unchecked},
		{"id", `[{"id": "guest"}]`, unchecked},
		{"id", `{"id": "guest", "id": "other"}`, unchecked},
		{"id", `{"id": "guest"`, unchecked},
		{"user.id", `{"user": "guest"}`, unchecked},
	} {
		f.provider = answering(200, c.reply)
		f.restart(func(identity *settings.Identity) { identity.WhoamiUserField = c.field })
		assert.Equal(t, c.want, f.who("opaque"), "%q in %s", c.field, c.reply)
	}
}

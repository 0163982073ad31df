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

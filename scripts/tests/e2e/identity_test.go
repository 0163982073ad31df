package e2e

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local/issuer"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

// claimsWith are those of an hour's token for the author, after the changes.
func (o office) claimsWith(changes fields) fields {
	return overlaid(o.Stack.Issuer.Claims(issuer.Grant{UserID: "author", TTL: time.Hour}), changes)
}

func (o office) tokenWith(changes fields) string {
	o.t.Helper()
	token, err := o.Stack.Issuer.Sign(o.claimsWith(changes))
	require.NoError(o.t, err)
	return token
}

// signedBy makes a token of good claims with any key.
func (o office) signedBy(algorithm jose.SignatureAlgorithm, key jose.JSONWebKey, options *jose.SignerOptions) string {
	o.t.Helper()
	payload, err := json.Marshal(o.claimsWith(nil))
	require.NoError(o.t, err)
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: algorithm, Key: key}, options)
	require.NoError(o.t, err)
	signed, err := signer.Sign(payload)
	require.NoError(o.t, err)
	token, err := signed.CompactSerialize()
	require.NoError(o.t, err)
	return token
}

// callsTo counts an instance's requests for one path of the identity provider.
func callsTo(path string, count *atomic.Int64) testbed.Option {
	return testbed.WrapTransport(func(next http.RoundTripper) http.RoundTripper {
		return testbed.RoundTripFunc(func(request *http.Request) (*http.Response, error) {
			if request.URL.Path == path {
				count.Add(1)
			}
			return next.RoundTrip(request)
		})
	})
}

// provider is an identity provider that always gives the same answer.
func provider(t *testing.T, status int, body string) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = w.Write([]byte(body))
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestAJWTsClaimsAreChecked(t *testing.T) {
	o := newOffice(t, testbed.Setting(settings.OIDCAudience, "sharelinks,mobile"))
	now := o.Clock.Now().Unix()
	for status, changes := range map[int][]fields{
		200: {
			{}, {"exp": now + 1}, {"nbf": now}, {"aud": "mobile"}, {"aud": []string{"other", "sharelinks"}},
			{"aud": leftOut{}, "client_id": "sharelinks", "token_use": "access"}, {"aud": leftOut{}, "azp": "mobile"}, {"azp": 7},
		},
		401: {
			{"iss": "https://other.example.com"}, {"iss": o.Settings.Identity.Issuer + "/tenant"}, {"iss": leftOut{}},
			{"aud": "other"}, {"aud": "Sharelinks"}, {"aud": []string{}}, {"aud": leftOut{}}, {"aud": 7},
			{"aud": leftOut{}, "client_id": "other"}, {"aud": "other", "client_id": "sharelinks"},
			{"aud": leftOut{}, "azp": "other"}, {"aud": "other", "azp": "mobile"},
			{"exp": now}, {"exp": 0}, {"exp": leftOut{}}, {"exp": nil}, {"exp": "never"}, {"nbf": now + 600},
			{"sub": leftOut{}}, {"sub": ""}, {"sub": nil}, {"sub": []string{"author"}}, {"sub": "a/b"}, {"sub": strings.Repeat("a", 129)},
		},
	} {
		for _, change := range changes {
			assert.Equal(t, status, o.Bearer(o.tokenWith(change)).Get(o.Path()).Status, change)
		}
	}

	token := o.tokenWith(nil)
	o.Anonymous().Header("Authorization", "bearer "+token).Get(o.Path()).Want(200)
	o.Anonymous().Header("Authorization", "Basic "+token).Get(o.Path()).Want(401)
	o.Clock.Advance(time.Hour)
	o.Bearer(token).Get(o.Path()).Want(401, "UNAUTHORIZED")
}

func TestOnlyTheIssuersKeysSignAJWT(t *testing.T) {
	o := newOffice(t)
	var published jose.JSONWebKeySet
	jwks := o.Anonymous().Get(o.Settings.Identity.JWKSURL).Want(200)
	jwks.Decode(&published)
	keyID := published.Keys[0].KeyID
	ownKey, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	good := strings.Split(o.tokenWith(nil), ".")
	header := func(text string) string { return base64.RawURLEncoding.EncodeToString([]byte(text)) }

	for name, token := range map[string]string{
		"no algorithm":             o.unsigned(),
		"no signature":             good[0] + "." + good[1] + ".",
		"another token's":          o.forged(),
		"a changed header":         header(`{"alg":"RS512","kid":"`+keyID+`"}`) + "." + good[1] + "." + good[2],
		"the public key as secret": o.signedBy(jose.HS256, jose.JSONWebKey{Key: jwks.Body, KeyID: keyID}, nil),
		"a key with the same id":   o.signedBy(jose.ES256, jose.JSONWebKey{Key: ownKey, KeyID: keyID}, nil),
		"a key in the token":       o.signedBy(jose.ES256, jose.JSONWebKey{Key: ownKey}, &jose.SignerOptions{EmbedJWK: true}),
		"only dots":                "..",
		"too long":                 strings.Repeat("a", 20_000),
	} {
		assert.Equal(t, "401 UNAUTHORIZED", outcomeOf(o.Bearer(token).Get(o.Path())), name)
	}

	// The same elliptic key is good once an issuer publishes it, even beside one that nobody can read.
	public, err := json.Marshal(jose.JSONWebKey{Key: ownKey.Public(), KeyID: "elliptic"})
	require.NoError(t, err)
	trusting := o.NewInstance(testbed.Setting(settings.OIDCJWKSURL, provider(t, 200, `{"keys":[{"kty":"new"},`+string(public)+`]}`)))
	trusting.Bearer(o.signedBy(jose.ES256, jose.JSONWebKey{Key: ownKey, KeyID: "elliptic"}, nil)).Get(o.Path()).Want(200)
}

func TestKeysAreCachedAndFollowARotation(t *testing.T) {
	o := newOffice(t)
	var fetches atomic.Int64
	service := o.NewInstance(callsTo(issuer.JWKSPath, &fetches), testbed.Setting(settings.OIDCJWKSURL, "")) // by discovery
	old := o.Token("author")
	for range 3 {
		service.Bearer(old).Get(o.Path()).Want(200)
	}
	assert.EqualValues(t, 1, fetches.Load())

	o.RotateKeys()
	service.As("author").Get(o.Path()).Want(200)
	service.Bearer(old).Get(o.Path()).Want(200)
	assert.EqualValues(t, 2, fetches.Load())

	require.NoError(t, o.Stack.Issuer.RetireOldKeys())
	o.Clock.Advance(time.Hour)
	for range 20 {
		service.Bearer(old).Get(o.Path()).Want(401, "UNAUTHORIZED")
	}
	service.As("author").Get(o.Path()).Want(200)
	assert.Less(t, fetches.Load(), int64(10), "bad tokens must not flood the issuer")
}

func TestTheUsersClaimIsASetting(t *testing.T) {
	o := newOffice(t, testbed.Setting(settings.OIDCUserClaim, "custom:guid"))
	created := o.Bearer(o.tokenWith(fields{"sub": "outsider", "custom:guid": "sharer"})).Create(memo).Want(201)
	assert.Equal(t, "sharer", created.Text("created_by"))
	o.Bearer(o.tokenWith(fields{"custom:guid": leftOut{}})).Create(memo).Want(401, "UNAUTHORIZED")
}

func TestTheDirectoryScopeIsAWholeWordOfScope(t *testing.T) {
	o := newOffice(t)
	for status, changes := range map[int][]fields{
		200: {{"scope": "openid sharelinks/directory email"}, {"scope": []string{"sharelinks/directory"}}, {"scope": "sharelinks/directory", "sub": leftOut{}}},
		403: {{}, {"scope": "sharelinks/directory.read"}, {"scope": "not-sharelinks/directory"}, {"scope": "Sharelinks/Directory"}, {"scope": true}},
		401: {{"scope": "sharelinks/directory", "aud": "other"}, {"scope": "sharelinks/directory", "exp": 1}},
	} {
		for _, change := range changes {
			assert.Equal(t, status, o.Bearer(o.tokenWith(change)).Get(testbed.MessagePath(memo)).Status, change)
		}
	}
}

func TestWhoamiNamesTheHolderOfAnOpaqueToken(t *testing.T) {
	o := newOffice(t)
	var asked atomic.Int64
	service := o.NewInstance(callsTo(issuer.WhoamiPath, &asked))
	withKey := func(key string) testbed.Client { return service.Anonymous().Header("x-api-key", key) }

	assert.Equal(t, "sharer", service.Bearer(o.OpaqueToken("sharer")).Create(memo).Want(201).Text("created_by"))
	assert.Equal(t, "teammate", withKey(o.OpaqueToken("teammate")).Create(memo).Want(201).Text("created_by"))
	withKey("unknown").Create(memo).Want(401, "UNAUTHORIZED")
	service.Bearer("two.dots.unknown").Create(memo).Want(401, "UNAUTHORIZED")
	assert.EqualValues(t, 4, asked.Swap(0))

	service.Bearer(o.tokenWith(fields{"aud": "other"})).Create(memo).Want(401, "UNAUTHORIZED")
	assert.Zero(t, asked.Load(), "the issuer's JWT is never passed on")

	o.NewInstance(testbed.Setting(settings.WhoamiURL, "")).Bearer(o.OpaqueToken("sharer")).Create(memo).Want(401, "UNAUTHORIZED")
}

func TestWhoamisAnswerIsKeptForAMinuteAtMost(t *testing.T) {
	o := newOffice(t)
	var asked atomic.Int64
	caller := o.NewInstance(callsTo(issuer.WhoamiPath, &asked)).Bearer(o.Stack.Issuer.Opaque(issuer.Grant{UserID: "author", TTL: time.Second}))
	for range 3 {
		caller.Get(o.Path()).Want(200)
		o.Clock.Advance(20 * time.Second)
	}
	assert.EqualValues(t, 1, asked.Load())
	caller.Get(o.Path()).Want(401, "UNAUTHORIZED")
}

func TestAnOpaqueTokenNeverHasTheDirectoryScope(t *testing.T) {
	o := newOffice(t)
	generous := provider(t, 200, `{"scope": "sharelinks/directory", "user": {"user_guid": "host", "scope": "sharelinks/directory"}}`)
	service := o.NewInstance(testbed.Setting(settings.WhoamiURL, generous))
	service.Bearer("opaque").Get(testbed.MessagePath(memo)).Want(403, "FORBIDDEN")
	service.Anonymous().Header("x-api-key", o.HostToken()).Get(testbed.MessagePath(memo)).Want(403, "FORBIDDEN")
}

func TestCredentialsThatCannotBeCheckedLetNobodyInAndBlameNobody(t *testing.T) {
	o := newOffice(t)
	public, restricted := o.As("author").Link(memo), o.As("author").Link(memo, testbed.Only("user", "guest"))
	locked := o.As("author").Link(memo, fields{"max_views": 1})
	for _, broken := range []string{provider(t, 500, ""), provider(t, 404, ""), provider(t, 200, "<html>"), provider(t, 200, `{"user": {}}`)} {
		service := o.NewInstance(testbed.Setting(settings.WhoamiURL, broken), testbed.Setting(settings.OIDCJWKSURL, broken))
		for _, caller := range []testbed.Client{service.As("guest"), service.Bearer(o.OpaqueToken("guest"))} {
			caller.Get(o.Path(public)).Want(200)
			caller.Post(o.Path(locked, "open"), fields{}).Want(503, "UNAVAILABLE")
			for _, path := range []string{o.Path(locked), o.Path(restricted), o.Path(restricted, testbed.AudioID), o.Path(), testbed.MessagePath(memo)} {
				reply := caller.Get(path)
				assert.NotContains(t, o.refused(reply, 503, "UNAVAILABLE"), "127.0.0.1")
				assert.NotEmpty(t, reply.Header.Get("Retry-After"))
			}
		}
	}
}

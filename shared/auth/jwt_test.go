package auth_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local/issuer"
	"sharelinks/shared/auth"
)

func TestAJWTsClaimsAreChecked(t *testing.T) {
	f := newFixture(t)
	now := f.now.Unix()
	for want, changes := range map[string][]claims{
		"author": {
			{}, {"exp": now + 1}, {"nbf": now}, {"aud": "mobile"}, {"aud": []string{"other", "web"}},
			{"aud": leftOut{}, "client_id": "web", "token_use": "access"}, {"aud": leftOut{}, "azp": "mobile"}, {"azp": 7},
		},
		refused: {
			{"iss": "https://other.example.com"}, {"iss": issuerURL + "/tenant"}, {"iss": leftOut{}},
			{"aud": "other"}, {"aud": "Web"}, {"aud": []string{}}, {"aud": leftOut{}}, {"aud": 7},
			{"aud": leftOut{}, "client_id": "other"}, {"aud": "other", "client_id": "web"},
			{"aud": leftOut{}, "azp": "other"}, {"aud": "other", "azp": "mobile"},
			{"exp": now}, {"exp": 0}, {"exp": leftOut{}}, {"exp": nil}, {"exp": "never"}, {"nbf": now + 600},
		},
		nobody: {{"sub": leftOut{}}, {"sub": ""}, {"sub": nil}, {"sub": []string{"author"}}, {"sub": "a/b"}, {"sub": strings.Repeat("a", 129)}},
	} {
		for _, change := range changes {
			assert.Equal(t, want, f.who(f.token(change)), change)
		}
	}

	token := f.token()
	assert.Equal(t, "author", f.whoSends(auth.Credentials{Authorization: "bearer " + token}))
	assert.Equal(t, refused, f.whoSends(auth.Credentials{Authorization: "Basic " + token}))
	f.now = f.now.Add(time.Hour)
	assert.Equal(t, refused, f.who(token))
}

func TestOnlyTheIssuersKeysSignAJWT(t *testing.T) {
	f := newFixture(t)
	good := strings.Split(f.token(), ".")
	parsed, err := jose.ParseSignedCompact(f.token(), []jose.SignatureAlgorithm{jose.RS256})
	require.NoError(t, err)
	keyID := parsed.Signatures[0].Header.KeyID
	ownKey, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)

	for name, token := range map[string]string{
		"no algorithm":             f.unsigned(),
		"no signature":             good[0] + "." + good[1] + ".",
		"another token's":          f.forged(),
		"a changed header":         encoded(`{"alg":"RS512","kid":"`+keyID+`"}`) + "." + good[1] + "." + good[2],
		"the public key as secret": f.signedBy(jose.HS256, jose.JSONWebKey{Key: []byte(assert.HTTPBody(f.provider.ServeHTTP, "GET", issuer.JWKSPath, nil)), KeyID: keyID}, nil),
		"a key with the same id":   f.signedBy(jose.ES256, jose.JSONWebKey{Key: ownKey, KeyID: keyID}, nil),
		"a key in the token":       f.signedBy(jose.ES256, jose.JSONWebKey{Key: ownKey}, &jose.SignerOptions{EmbedJWK: true}),
		"only dots":                "..",
		"too long":                 strings.Repeat("a", 20_000),
	} {
		assert.Equal(t, refused, f.who(token), name)
	}

	// The same elliptic key is good once an issuer publishes it, even beside one that nobody can read.
	public, err := json.Marshal(jose.JSONWebKey{Key: ownKey.Public(), KeyID: "elliptic"})
	require.NoError(t, err)
	f.restart(withKeysURL).provider = answering(200, `{"keys":[{"kty":"new"},`+string(public)+`]}`)
	assert.Equal(t, "author", f.who(f.signedBy(jose.ES256, jose.JSONWebKey{Key: ownKey, KeyID: "elliptic"}, nil)))
}

func TestKeysAreDiscoveredCachedAndFollowARotation(t *testing.T) {
	f := newFixture(t)
	old := f.token(claims{"exp": f.now.Add(24 * time.Hour).Unix()})
	for range 3 {
		assert.Equal(t, "author", f.who(old))
	}
	assert.Equal(t, 1, f.calls[issuer.JWKSPath])

	require.NoError(t, f.issuer.Rotate())
	assert.Equal(t, "author", f.who(f.token()))
	assert.Equal(t, "author", f.who(old))
	assert.Equal(t, 2, f.calls[issuer.JWKSPath])

	require.NoError(t, f.issuer.RetireOldKeys())
	f.now = f.now.Add(time.Hour)
	for range 20 {
		assert.Equal(t, refused, f.who(old))
	}
	assert.Equal(t, "author", f.who(f.token()))
	assert.Less(t, f.calls[issuer.JWKSPath], 10, "bad tokens must not flood the issuer")
}

func TestARefusalNamesTheCheckThatFailedAndNoValue(t *testing.T) {
	f := newFixture(t)
	checks := map[string]string{
		f.token(claims{"iss": "https://theirs.example.com"}): "issuer",
		f.token(claims{"aud": "theirs"}):                     "audience",
		f.token(claims{"aud": 7}):                            "audience",
		f.session(jose.HS256):                                "algorithm",
		f.unsigned():                                         "algorithm",
		f.forged():                                           "key",
		f.token(claims{"exp": 1}):                            "expired",
		f.token(claims{"exp": leftOut{}}):                    "no expiry",
		f.token(claims{"nbf": 1 << 40}):                      "not valid yet",
		"opaque-and-theirs":                                  "(?i)whoami",
	}
	for _, verifier := range []*auth.Verifier{f.restart().Verifier, f.restart(withoutWhoami).Verifier} {
		for token, check := range checks {
			_, err := verifier.Identify(t.Context(), auth.Credentials{Authorization: "Bearer " + token})
			require.Error(t, err, check)
			assert.Regexp(t, check, err.Error())
			assert.NotRegexp(t, `theirs|mobile|example\.com|eyJ`, err.Error())
		}
	}
}

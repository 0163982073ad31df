package auth_test

import (
	"encoding/base64"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local/issuer"
	"sharelinks/shared/auth"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/settings"
)

const issuerURL = "https://id.example.com"

// claims are changes to those of a good token for the author.
type claims = issuer.Claims

// leftOut, as a claim's value, removes the claim.
type leftOut struct{}

// fixture is a verifier whose HTTP client calls a handler in place of the identity provider.
type fixture struct {
	*auth.Verifier
	t        *testing.T
	now      time.Time
	issuer   *issuer.Issuer
	provider http.Handler
	calls    map[string]int // by path
}

func newFixture(t *testing.T, changes ...func(*settings.Identity)) *fixture {
	t.Parallel()
	f := &fixture{t: t, now: time.Date(2030, time.January, 1, 0, 0, 0, 0, time.UTC), calls: map[string]int{}}
	var err error
	f.issuer, err = issuer.Open(issuer.Config{Name: issuerURL, Audience: "web", UserClaim: "sub", Now: func() time.Time { return f.now }})
	require.NoError(t, err)
	f.provider = f.issuer.Handler()
	return f.restart(changes...)
}

// restart makes a verifier that has nothing cached.
func (f *fixture) restart(changes ...func(*settings.Identity)) *fixture {
	identity := settings.Identity{Issuer: issuerURL, Audiences: []string{"web", "mobile"}, UserClaim: "sub", WhoamiURL: issuerURL + issuer.WhoamiPath}
	for _, change := range changes {
		change(&identity)
	}
	f.Verifier = auth.NewVerifier(identity, &http.Client{Transport: f, Timeout: time.Minute}, func() time.Time { return f.now })
	return f
}

func withoutWhoami(identity *settings.Identity) { identity.WhoamiURL = "" }

func withKeysURL(identity *settings.Identity) { identity.JWKSURL = issuerURL + issuer.JWKSPath }

func withHostClients(identity *settings.Identity) { identity.HostClients = []string{"jobs", "Backend"} }

func (f *fixture) RoundTrip(request *http.Request) (*http.Response, error) {
	f.calls[request.URL.Path]++
	reply := httptest.NewRecorder()
	f.provider.ServeHTTP(reply, request)
	return reply.Result(), nil
}

func answering(status int, body string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	})
}

// What who gives, apart from a user's id.
const (
	host, nobody       = "the host", ""
	refused, unchecked = string(base.CodeUnauthorized), string(base.CodeUnavailable)
)

func (f *fixture) who(token string) string {
	return f.whoSends(auth.Credentials{Authorization: "Bearer " + token})
}

func (f *fixture) whoSends(credentials auth.Credentials) string {
	switch caller, err := f.Identify(f.t.Context(), credentials); {
	case err != nil:
		require.Zero(f.t, caller)
		return string(base.ErrorOf(err).Code)
	case caller.Host:
		return host
	default:
		return string(caller.User)
	}
}

func (f *fixture) claims(changes ...claims) claims {
	all := f.issuer.Claims(issuer.Grant{UserID: "author", TTL: time.Hour})
	for _, change := range changes {
		maps.Copy(all, change)
	}
	maps.DeleteFunc(all, func(_ string, value any) bool { return value == leftOut{} })
	return all
}

func (f *fixture) token(changes ...claims) string {
	token, err := f.issuer.Sign(f.claims(changes...))
	require.NoError(f.t, err)
	return token
}

// signedBy makes a token of good claims with any key.
func (f *fixture) signedBy(algorithm jose.SignatureAlgorithm, key jose.JSONWebKey, options *jose.SignerOptions) string {
	payload, err := json.Marshal(f.claims())
	require.NoError(f.t, err)
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: algorithm, Key: key}, options)
	require.NoError(f.t, err)
	signed, err := signer.Sign(payload)
	require.NoError(f.t, err)
	token, err := signed.CompactSerialize()
	require.NoError(f.t, err)
	return token
}

// session is a JWT of the host's own, under a secret that the service does not have.
func (f *fixture) session(algorithm jose.SignatureAlgorithm) string {
	return f.signedBy(algorithm, jose.JSONWebKey{Key: []byte(strings.Repeat("s", 64))}, nil)
}

// forged has good claims under another token's signature.
func (f *fixture) forged() string {
	good, other := strings.Split(f.token(), "."), strings.Split(f.token(claims{"sub": "outsider"}), ".")
	return good[0] + "." + good[1] + "." + other[2]
}

func (f *fixture) unsigned() string {
	return encoded(`{"alg":"none"}`) + "." + strings.Split(f.token(), ".")[1] + "."
}

func encoded(header string) string { return base64.RawURLEncoding.EncodeToString([]byte(header)) }

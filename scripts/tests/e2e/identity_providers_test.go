package e2e

import (
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

func TestOnlyTheBackendsOwnTokenIsTheHosts(t *testing.T) {
	const scope, uuid = "sharelinks/directory", "7c9e6679-7425-40de-944b-e07fc1f90ae7"
	o := newOffice(t)
	listing := o.NewInstance(testbed.Setting(settings.OIDCHostClients, "jobs, Backend"))
	keycloak := fields{"sub": uuid, "azp": "Backend", "scope": "profile " + scope, "preferred_username": "service-account-backend"}
	keycloakUser := overlaid(keycloak, fields{"azp": "spa", "preferred_username": "service-account-spa"})
	for name, test := range map[string]struct {
		claims        fields
		unset, listed int
	}{
		"Auth0's backend":    {fields{"sub": "Backend@clients", "azp": "Backend", "gty": "client-credentials", "scope": scope}, 200, 200},
		"Okta's backend":     {fields{"sub": "Backend", "cid": "Backend", "scp": []string{scope}}, 200, 200},
		"Cognito's backend":  {fields{"sub": "jobs", "client_id": "jobs", "scope": scope}, 200, 200},
		"Keycloak's backend": {keycloak, 200, 200},
		"one with a session": {overlaid(keycloak, fields{"session_state": "s", "clientHost": "10.0.0.1"}), 200, 200},
		"Entra's backend v1": {fields{"sub": uuid, "appid": "Backend", "roles": []string{scope}}, 403, 200},
		"Entra's backend v2": {fields{"sub": uuid, "azp": "Backend", "roles": []string{"other", scope}}, 403, 200},
		"no subject":         {fields{"sub": leftOut{}, "client_id": "Backend", "scope": scope}, 200, 200},

		"Auth0's user":           {fields{"sub": "auth0|1", "azp": "spa", "scope": "openid " + scope}, 403, 403},
		"Okta's user":            {fields{"sub": "user@example.com", "cid": "spa", "uid": "00u1", "scp": []string{scope}}, 403, 403},
		"Cognito's user":         {fields{"sub": uuid, "client_id": "spa", "scope": scope}, 403, 403},
		"Entra's user":           {fields{"sub": uuid, "appid": "spa", "scp": scope, "roles": []string{scope}}, 403, 403},
		"Keycloak's user":        {overlaid(keycloakUser, fields{"preferred_username": "user"}), 403, 403},
		"another's account":      {overlaid(keycloak, fields{"azp": "spa"}), 403, 403},
		"a chosen name":          {overlaid(keycloakUser, fields{"auth_time": 1700000000}), 403, 403},
		"a chosen name, no time": {overlaid(keycloakUser, fields{"sid": "s"}), 403, 403},
		"a chosen name, Auth0":   {overlaid(keycloakUser, fields{"sub": "auth0|1"}), 403, 403},
		"numbers for names":      {fields{"sub": 1, "client_id": 2, "scope": scope}, 403, 403},
		"a role and no client":   {fields{"roles": []string{scope}}, 403, 403},
		"a listed client alone":  {fields{"sub": "Backend", "client_id": "Backend", "scope": "openid"}, 403, 403},
		"two clients":            {fields{"azp": "spa", "client_id": "Backend", "scope": scope}, 403, 403},

		"no client":         {fields{"scope": scope}, 200, 403},
		"an unlisted one":   {fields{"sub": "reports", "client_id": "reports", "scope": scope}, 200, 403},
		"in the wrong case": {fields{"sub": "backend", "client_id": "backend", "scope": scope}, 200, 403},
	} {
		for service, want := range map[*testbed.Instance]int{o.Instance: test.unset, listing: test.listed} {
			reply := service.Bearer(o.tokenWith(test.claims)).Get(testbed.MessagePath(memo))
			if assert.Equal(t, want, reply.Status, "%s, with the clients %v", name, service.Settings.Identity.HostClients) && want == 403 {
				assert.Contains(t, o.refused(reply, 403, "FORBIDDEN"), "OIDC_HOST_CLIENTS")
			}
		}
	}
}

// session is a JWT of the host's own, under a secret that the service does not have.
func (o office) session(algorithm jose.SignatureAlgorithm) string {
	return o.signedBy(algorithm, jose.JSONWebKey{Key: []byte(strings.Repeat("s", 64))}, nil)
}

func TestTheHostsOwnJWTsGoToWhoamiAndMakeNoHost(t *testing.T) {
	o := newOffice(t)
	var asked atomic.Value
	whoami := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked.Store(r.Header.Get("Authorization"))
		_, _ = w.Write([]byte(`{"user": {"user_guid": "sharer"}}`))
	}))
	defer whoami.Close()
	service := o.NewInstance(testbed.Setting(settings.WhoamiURL, whoami.URL), testbed.Setting(settings.OIDCHostClients, "backend"))
	down := o.NewInstance(testbed.Setting(settings.WhoamiURL, provider(t, 502, "")))
	backendOf := func(issuer any) string {
		return o.tokenWith(fields{"iss": issuer, "sub": "backend", "client_id": "backend", "scope": "sharelinks/directory"})
	}

	for _, token := range []string{o.session(jose.HS256), o.session(jose.HS512), backendOf("https://sessions.example.com"), backendOf(leftOut{})} {
		assert.Equal(t, "sharer", service.Bearer(token).Create(memo).Want(201).Text("created_by"))
		assert.Equal(t, "Bearer "+token, asked.Load())
		service.Bearer(token).Get(testbed.MessagePath(memo)).Want(403, "FORBIDDEN")
		down.Bearer(token).Create(memo).Want(503, "UNAVAILABLE")
	}
	for _, spoilt := range []string{o.tokenWith(fields{"exp": 1}), o.tokenWith(fields{"aud": "other"}), o.forged(), o.unsigned()} {
		service.Bearer(spoilt).Create(memo).Want(401, "UNAUTHORIZED") // the issuer's own get no second opinion
	}
}

// forged has good claims under another token's signature.
func (o office) forged() string {
	good, other := strings.Split(o.tokenWith(nil), "."), strings.Split(o.Token("outsider"), ".")
	return good[0] + "." + good[1] + "." + other[2]
}

func (o office) unsigned() string {
	return base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none"}`)) + "." + strings.Split(o.tokenWith(nil), ".")[1] + "."
}

func TestA401NamesTheCheckThatFailedAndNoValue(t *testing.T) {
	o := newOffice(t, testbed.Setting(settings.OIDCAudience, "our-audience"), testbed.Setting(settings.OIDCUserClaim, "our-claim"))
	withoutWhoami := o.NewInstance(testbed.Setting(settings.WhoamiURL, ""))
	for token, check := range map[string]string{
		o.tokenWith(fields{"iss": "https://theirs.example.com"}): "issuer",
		o.tokenWith(fields{"aud": "theirs"}):                     "audience",
		o.tokenWith(fields{"aud": 7}):                            "audience",
		o.session(jose.HS256):                                    "algorithm",
		o.unsigned():                                             "algorithm",
		o.forged():                                               "key",
		o.tokenWith(fields{"our-claim": leftOut{}}):              "user claim",
		o.tokenWith(fields{"exp": 1}):                            "expired",
		o.tokenWith(fields{"exp": leftOut{}}):                    "no expiry",
		o.tokenWith(fields{"nbf": 1 << 40}):                      "not valid yet",
		"opaque-and-theirs":                                      "(?i)whoami",
	} {
		for _, service := range []*testbed.Instance{o.Instance, withoutWhoami} {
			message := o.refused(service.Bearer(token).Get(o.Path()), 401, "UNAUTHORIZED")
			assert.Regexp(t, check, message)
			lines := o.LogLines()
			assert.Equal(t, message, lines[len(lines)-1]["reason"])
		}
		assert.NotContains(t, o.Logs(), token)
	}
	assert.NotRegexp(t, `theirs|our-audience|our-claim|127\.0\.0\.1`, o.Logs())
}

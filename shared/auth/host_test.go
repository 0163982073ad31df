package auth_test

import (
	"maps"
	"testing"

	"github.com/stretchr/testify/assert"
)

func overlaid(base, changes claims) claims {
	result := maps.Clone(base)
	maps.Copy(result, changes)
	return result
}

func TestOnlyTheBackendsOwnTokenIsTheHosts(t *testing.T) {
	const scope, uuid = "sharelinks/directory", "7c9e6679-7425-40de-944b-e07fc1f90ae7"
	f := newFixture(t)
	keycloak := claims{"sub": uuid, "azp": "Backend", "scope": "profile " + scope, "preferred_username": "service-account-backend"}
	keycloakUser := overlaid(keycloak, claims{"azp": "spa", "preferred_username": "service-account-spa"})
	for name, test := range map[string]struct {
		claims claims
		// Whether it is the host's when OIDC_HOST_CLIENTS is unset, and when it lists jobs and Backend.
		unset, listed bool
	}{
		"Auth0's backend":    {claims{"sub": "Backend@clients", "azp": "Backend", "gty": "client-credentials", "scope": scope}, true, true},
		"Okta's backend":     {claims{"sub": "Backend", "cid": "Backend", "scp": []string{scope}}, true, true},
		"Cognito's backend":  {claims{"sub": "jobs", "client_id": "jobs", "scope": scope}, true, true},
		"Keycloak's backend": {keycloak, true, true},
		"one with a session": {overlaid(keycloak, claims{"session_state": "s", "clientHost": "10.0.0.1"}), true, true},
		"Entra's backend v1": {claims{"sub": uuid, "appid": "Backend", "roles": []string{scope}}, false, true},
		"Entra's backend v2": {claims{"sub": uuid, "azp": "Backend", "roles": []string{"other", scope}}, false, true},
		"no subject":         {claims{"sub": leftOut{}, "client_id": "Backend", "scope": scope}, true, true},

		"Auth0's user":           {claims{"sub": "auth0|1", "azp": "spa", "scope": "openid " + scope}, false, false},
		"Okta's user":            {claims{"sub": "user@example.com", "cid": "spa", "uid": "00u1", "scp": []string{scope}}, false, false},
		"Cognito's user":         {claims{"sub": uuid, "client_id": "spa", "scope": scope}, false, false},
		"Entra's user":           {claims{"sub": uuid, "appid": "spa", "scp": scope, "roles": []string{scope}}, false, false},
		"Keycloak's user":        {overlaid(keycloakUser, claims{"preferred_username": "user"}), false, false},
		"another's account":      {overlaid(keycloak, claims{"azp": "spa"}), false, false},
		"a chosen name":          {overlaid(keycloakUser, claims{"auth_time": 1700000000}), false, false},
		"a chosen name, no time": {overlaid(keycloakUser, claims{"sid": "s"}), false, false},
		"a chosen name, Auth0":   {overlaid(keycloakUser, claims{"sub": "auth0|1"}), false, false},
		"numbers for names":      {claims{"sub": 1, "client_id": 2, "scope": scope}, false, false},
		"a role and no client":   {claims{"roles": []string{scope}}, false, false},
		"a listed client alone":  {claims{"sub": "Backend", "client_id": "Backend", "scope": "openid"}, false, false},
		"two clients":            {claims{"azp": "spa", "client_id": "Backend", "scope": scope}, false, false},

		"no client":         {claims{"scope": scope}, true, false},
		"an unlisted one":   {claims{"sub": "reports", "client_id": "reports", "scope": scope}, true, false},
		"in the wrong case": {claims{"sub": "backend", "client_id": "backend", "scope": scope}, true, false},
	} {
		token := f.token(test.claims)
		unset, listed := f.restart().who(token), f.restart(withHostClients).who(token)
		assert.Equal(t, test.unset, unset == host, name)
		assert.Equal(t, test.listed, listed == host, "%s, with clients listed", name)
		for _, who := range []string{unset, listed} {
			assert.NotContains(t, []string{refused, unchecked}, who, "%s is a good token", name)
		}
	}
}

func TestTheDirectoryScopeIsAWholeWordOfScope(t *testing.T) {
	f := newFixture(t)
	for want, changes := range map[string][]claims{
		host:     {{"scope": "openid sharelinks/directory email"}, {"scope": []string{"sharelinks/directory"}}, {"scope": "sharelinks/directory", "sub": leftOut{}}},
		"author": {{}, {"scope": "sharelinks/directory.read"}, {"scope": "not-sharelinks/directory"}, {"scope": "Sharelinks/Directory"}, {"scope": true}},
		refused:  {{"scope": "sharelinks/directory", "aud": "other"}, {"scope": "sharelinks/directory", "exp": 1}},
	} {
		for _, change := range changes {
			assert.Equal(t, want, f.who(f.token(change)), change)
		}
	}
}

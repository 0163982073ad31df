//go:build oidc

package oidc

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/auth"
	"sharelinks/shared/settings"
)

const resource = "https://share.example.com"

var (
	memo    = testbed.MessagePath("memo")
	message = testbed.JSON{"creator_id": "author", "text": "Hello"}
)

func TestMain(m *testing.M) { testbed.Main(m) }

// trusting returns a bed that finds the provider's keys by discovery.
func trusting(p provider) *testbed.Bed {
	return testbed.New(p.t, testbed.RealTime(), testbed.Setting(settings.OIDCIssuer, p.issuer), testbed.Setting(settings.OIDCAudience, resource),
		testbed.Setting(settings.OIDCJWKSURL, ""), testbed.Setting(settings.WhoamiURL, ""))
}

func TestTheBackendIsTheHostAndAUserWithItsScopeIsNot(t *testing.T) {
	for _, algorithm := range []string{"RS256", "PS256", "ES256", "EdDSA", "Ed25519"} {
		t.Run(algorithm, func(t *testing.T) {
			p := startProvider(t, algorithm)
			bed := trusting(p)
			listing := bed.NewInstance(testbed.Setting(settings.OIDCHostClients, "backend"))
			user := p.signIn("openid " + auth.DirectoryScope)
			require.Contains(t, user.Scope, auth.DirectoryScope)

			for _, service := range []*testbed.Instance{bed.Instance, listing} {
				service.Bearer(p.clientToken("backend", auth.DirectoryScope)).Put(memo, message).Want(200)
				service.Bearer(p.clientToken("backend", "")).Get(memo).Want(403, "FORBIDDEN")
				assert.Equal(t, "author", service.Bearer(user.Access).Create("memo").Want(201).Text("created_by"))
				assert.Contains(t, service.Bearer(user.Access).Delete(memo).Want(403, "FORBIDDEN").Text("message"), settings.OIDCHostClients)
			}
			another := p.clientToken("reports", auth.DirectoryScope)
			bed.Bearer(another).Get(memo).Want(200)
			listing.Bearer(another).Get(memo).Want(403, "FORBIDDEN")
		})
	}
}

func TestAnIDTokenPassesOnlyWhereItsClientIsAnAudience(t *testing.T) {
	p := startProvider(t, "RS256")
	bed, token := trusting(p), p.signIn("openid").ID
	assert.Contains(t, bed.Bearer(token).Get(bed.Path()).Want(401).Text("message"), "audience")
	bed.NewInstance(testbed.Setting(settings.OIDCAudience, resource+",app")).Bearer(token).Get(bed.Path()).Want(200)
}

func TestANewKeyWorksAtOnceAndAWithdrawnOneLapses(t *testing.T) {
	p := startProvider(t, "ES256")
	bed := trusting(p)
	old := bed.Bearer(p.signIn("openid " + auth.DirectoryScope).Access) // good for an hour
	old.Get(bed.Path()).Want(200)

	p.post(p.issuer+"/keys/rotate", nil)
	bed.Bearer(p.clientToken("backend", auth.DirectoryScope)).Put(memo, message).Want(200)
	old.Get(bed.Path()).Want(200)

	p.post(p.issuer+"/keys/retire", nil)
	bed.Clock.Advance(16 * time.Minute)
	assert.Contains(t, old.Get(bed.Path()).Want(401).Text("message"), "no key")
	bed.Bearer(p.signIn("openid " + auth.DirectoryScope).Access).Get(bed.Path()).Want(200)
}

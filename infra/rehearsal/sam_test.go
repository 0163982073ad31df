//go:build template

package rehearsal

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sharelinks/scripts/invoke/sam"
	"sharelinks/scripts/local"
	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/local/dynalite"
	"sharelinks/scripts/local/issuer"
	"sharelinks/scripts/rie"
	"sharelinks/shared/boot"
	"sharelinks/shared/settings"
)

// This gives each function the environment that SAM would: the template's variables, of which the
// env file overrides those that are declared, and the credentials of SAM's own process.
func TestUnderSAMsRulesEverySampleReachesTheLocalStack(t *testing.T) {
	database, err := dynalite.Start(t.Context(), "")
	require.NoError(t, err)
	defer database.Close()
	stack, err := local.Open(t.Context(), local.Config{
		DynamoDBURL: database.URL, Table: "sharelinks", Now: time.Now, Settings: local.Env{settings.CallTimeout: "20000"},
	})
	require.NoError(t, err)
	defer stack.Close()
	loader, err := local.NewInstance(stack.Env(), boot.Options{})
	require.NoError(t, err)
	require.NoError(t, demo.Load(t.Context(), loader.Service, stack.Bucket))
	realAWS := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("a call would have gone to AWS") }))
	defer realAWS.Close()
	token := func(user, scope string) (string, error) {
		return stack.Issuer.JWT(issuer.Grant{UserID: user, Scope: scope, TTL: time.Hour})
	}

	functions, err := readTemplate(t).Functions()
	require.NoError(t, err)
	for name, function := range functions {
		variables := maps.Clone(function.Environment.Variables)
		for variable, value := range sam.Overrides(stack.Env()) {
			if _, declared := variables[variable]; declared {
				variables[variable] = value
			}
		}
		for _, credential := range []string{settings.Region, settings.AccessKeyID, settings.SecretAccessKey} {
			variables[credential] = stack.Env()[credential]
		}
		variables[settings.Endpoint] = realAWS.URL

		running, err := rie.Start(t.Context(), rie.Options{Bootstrap: bootstraps[function.AssetPath], Env: variables})
		require.NoError(t, err)
		reply, err := running.Invoke(t.Context(), readSample(t, name, token, loader.Service))
		running.Close()
		require.NoError(t, err, name)
		require.NotContains(t, string(reply), realAWS.Listener.Addr().String(), "%s signed a URL for AWS", name)
		assertSucceeded(t, name, reply)
	}
}

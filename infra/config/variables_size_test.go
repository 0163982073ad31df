package config_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachFunctionsVariablesMustFitInLambdas4KB(t *testing.T) {
	long := func(name string, bytes int) string {
		return fmt.Sprintf(`%q: "https://example.com/%s"`, name, strings.Repeat("a", bytes))
	}
	const issuer = `"OIDC_ISSUER": "https://id.example.com", "OIDC_AUDIENCE": "app", `
	for name, test := range map[string]struct{ variables, want string }{
		"one that is too long":            {long("MEDIA_URL_PREFIX", 4096), "the longest is MEDIA_URL_PREFIX"},
		"two that one function reads":     {long("BRAND_URL", 2100) + "," + long("SIGN_IN_URL", 2000), "the longest is BRAND_URL"},
		"two that no function reads both": {long("BRAND_URL", 2100) + "," + long("MEDIA_URL_PREFIX", 2100), ""},
		"letters of two bytes":            {`"BRAND_NAME": "` + strings.Repeat("é", 2000) + `"`, "-page come to"},
		"quotes, which JSON escapes":      {`"BRAND_NAME": "` + strings.Repeat(`\"`, 2000) + `"`, "Lambda allows 4096"},
		"ampersands, which it need not":   {`"BRAND_NAME": "` + strings.Repeat("&", 2000) + `"`, ""},
		"beside a short issuer":           {issuer + long("MEDIA_URL_PREFIX", 3250), ""},
		"beside a pool's long names":      {long("MEDIA_URL_PREFIX", 3250), "the longest is MEDIA_URL_PREFIX"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := load("dev", `"variables": {`+test.variables+`}`)
			if test.want == "" {
				require.NoError(t, err)
			} else {
				assert.ErrorContains(t, err, test.want)
			}
		})
	}
}

func TestCORSOriginsCountOnlyWithMCP(t *testing.T) {
	origins := `"corsOrigins": [` + strings.Repeat(`"https://one-of-many.example.com", `, 130) + `"*"]`
	_, err := load("dev", origins)
	require.NoError(t, err)
	_, err = load("dev", `"mcp": true, `+origins)
	assert.Regexp(t, "the variables of mcp come to .* the longest is MCP_ORIGINS", err)
}

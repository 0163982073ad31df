package config_test

import (
	"bytes"
	"os"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/infra/config"
)

// load reads a good environment, after the given settings have overridden its own.
func load(name, settings string) (config.Environment, error) {
	return config.Load([]byte(`{"`+name+`": {"logRetentionDays": 7, "throttle": {"rate": 5, "burst": 5},
		"passwordThrottle": {"rate": 1, "burst": 1}, `+settings+`}}`), name)
}

func TestTheEnvironmentMustBeNamedAndKnown(t *testing.T) {
	environments := []byte(`{"prod": {}, "dev": {}}`)
	_, err := config.Load(environments, "production")
	require.EqualError(t, err, `unknown environment "production": cdk.json has dev, prod`)
	_, err = config.Load(environments, "")
	require.ErrorContains(t, err, "-c env=NAME")
	_, err = config.Load(nil, "dev")
	require.ErrorContains(t, err, "context.environments")
	_, err = load("Dev_1", `"variables": {}`)
	require.ErrorContains(t, err, "the name must be")
	_, err = load("aws-test", `"variables": {}`)
	require.ErrorContains(t, err, "Cognito refuses")
}

func TestProdProtectsItsDataUnlessToldNotTo(t *testing.T) {
	for _, test := range []struct {
		name, settings string
		want           bool
	}{{"prod", `"variables": {}`, true}, {"prod", `"protectData": false`, false}, {"dev", `"variables": {}`, false}} {
		environment, err := load(test.name, test.settings)
		require.NoError(t, err)
		assert.Equal(t, test.want, environment.ProtectData, test)
	}
}

func TestMonitoringIsFullAndMemoryUncappedUnlessSet(t *testing.T) {
	for _, test := range []struct {
		settings    string
		monitoring  config.Monitoring
		maxMemoryMB *int
	}{
		{`"variables": {}`, config.FullMonitoring, nil},
		{`"monitoring": "full", "maxMemoryMB": 10240`, config.FullMonitoring, new(10240)},
		{`"monitoring": "basic", "maxMemoryMB": 128`, config.BasicMonitoring, new(128)},
	} {
		environment, err := load("dev", test.settings)
		require.NoError(t, err)
		assert.Equal(t, test.monitoring, environment.Monitoring, test.settings)
		assert.Equal(t, test.maxMemoryMB, environment.MaxMemoryMB, test.settings)
	}
}

func TestAWrongOrIncompleteSettingIsNamed(t *testing.T) {
	const (
		issuer = `"OIDC_ISSUER": "https://id.example.com", "OIDC_AUDIENCE": "app"`
		zone   = `"hostedZoneId": "Z1", "hostedZoneName": "example.com"`
		key    = `"mediaKeyArn": "arn:aws:kms:eu-west-1:123456789012:key/1"`
	)
	for _, test := range []struct{ settings, want string }{
		{`"corsOrigin": []`, `unknown field "corsOrigin"`},
		{`"account": 123456789012`, "account"},
		{`"account": "1234"`, "account must be 12 digits"},
		{`"region": "Ireland"`, "region must be"},
		{`"logRetentionDays": 10`, "logRetentionDays must be one of"},
		{`"throttle": {"rate": 0}`, "throttle needs"},
		{`"passwordThrottle": {"burst": -1}`, "passwordThrottle needs"},
		{`"monitoring": "none"`, `monitoring must be "full" or "basic", not "none"`},
		{`"monitoring": ""`, "monitoring must be"},
		{`"maxMemoryMB": 0`, "maxMemoryMB must be from 128 to 10240, not 0"},
		{`"maxMemoryMB": 127`, "maxMemoryMB must be"},
		{`"maxMemoryMB": 10241`, "maxMemoryMB must be"},
		{`"maxMemoryMB": "512"`, "maxMemoryMB"},
		{`"reservedConcurrency": 0`, "reservedConcurrency must be at least 1"},
		{`"reservedConcurrency": -1`, "reservedConcurrency must be at least 1"},
		{`"corsOrigins": ["https://app.example.com/"]`, "corsOrigins must be"},
		{`"corsOrigins": [""]`, "corsOrigins must not"},
		{`"alarmEmail": "Ops <ops@example.com>"`, "alarmEmail must be"},
		{`"domain": {` + zone + `}`, "domain.name must be set"},
		{`"domain": {"name": "https://a.example.com", ` + zone + `}`, "domain.name must be a lower-case host name"},
		{`"domain": {"name": "a.example.com"}`, "domain needs a certificateArn"},
		{`"domain": {"name": "a.example.com", "hostedZoneId": "Z1"}`, "must be set together"},
		{`"domain": {"name": "badexample.com", ` + zone + `}`, "must be inside"},
		{`"region": "eu-west-1", "domain": {"name": "a.example.com", "certificateArn": "arn:aws:acm:us-east-1:123456789012:certificate/1"}`, "in the stack's region"},
		{key, "mediaKeyArn needs MEDIA_BUCKET"},
		{`"mediaKeyArn": "arn:aws:kms:eu-west-1:123456789012:alias/media", "variables": {"MEDIA_BUCKET": "media"}`, "not an alias"},
		{`"variables": {"MEDIA_BUCKET": "s3://media"}`, "MEDIA_BUCKET must be"},
		{`"variables": {"TABLE_NAME": "a/b/c"}`, "TABLE_NAME must be"},
		{`"variables": {"AWS_ENDPOINT_URL": "https://example.com"}`, "variables cannot set AWS_ENDPOINT_URL"},
		{`"variables": {"SIGNED_URL_TTL_SECONDS": "0"}`, "SIGNED_URL_TTL_SECONDS must be"},
		{`"variables": {"MESSAGE_SHARE_LINK_BASE_PATH": "directory"}`, "MESSAGE_SHARE_LINK_BASE_PATH must"},
		{`"variables": {"OIDC_ISSUER": "https://id.example.com"}`, "OIDC_ISSUER needs OIDC_AUDIENCE"},
		{`"variables": {"OIDC_AUDIENCE": "app"}`, "OIDC_AUDIENCE needs OIDC_ISSUER"},
		{`"variables": {"OIDC_HOST_CLIENTS": "backend"}`, "OIDC_HOST_CLIENTS needs OIDC_ISSUER"},
		{`"variables": {"OIDC_ISSUER": "http://id.example.com", "OIDC_AUDIENCE": "app"}`, "OIDC_ISSUER must be an https URL"},
		{`"variables": {` + issuer + `, "OIDC_JWKS_URL": "http://id.example.com/keys"}`, "OIDC_JWKS_URL must be an https URL"},
		{`"variables": {"WHOAMI_URL": "http://api.example.com/whoami"}`, "WHOAMI_URL must be an https URL"},
	} {
		_, err := load("dev", test.settings)
		assert.ErrorContains(t, err, test.want, test.settings)
	}
}

func TestOneRunReportsEveryProblem(t *testing.T) {
	_, err := load("dev", `"account": "1", "variables": {"CALL_TIMEOUT_MS": "soon"}`)
	require.EqualError(t, err, "cdk.json, environment dev:\n"+
		"account must be 12 digits, not \"1\"\n"+
		"CALL_TIMEOUT_MS must be a whole number from 10 to 25000")
}

func TestLinksUseTheCustomDomainUnlessToldOtherwise(t *testing.T) {
	const domain = `"domain": {"name": "example.com", "hostedZoneId": "Z1", "hostedZoneName": "example.com"}`
	for settings, want := range map[string]string{
		`"variables": {}`: "",
		domain:            "https://example.com",
		domain + `, "variables": {"PUBLIC_BASE_URL": "https://cdn.example.com"}`: "https://cdn.example.com",
	} {
		environment, err := load("dev", settings)
		require.NoError(t, err)
		assert.Equal(t, want, environment.PublicBaseURL())
	}
}

func TestTheManualListsEveryKeyOfAnEnvironment(t *testing.T) {
	manual, err := os.ReadFile("../../docs/settings.md")
	require.NoError(t, err)
	var names []string
	for _, settings := range []reflect.Type{reflect.TypeFor[config.Environment](), reflect.TypeFor[config.Domain](), reflect.TypeFor[config.Throttle]()} {
		for field := range settings.Fields() {
			if name := field.Tag.Get("json"); name != "-" {
				names = append(names, name)
			}
		}
	}
	for _, name := range names {
		assert.True(t, bytes.Contains(manual, []byte("`"+name+"`")), "docs/settings.md lacks %s", name)
	}
}

func TestMCPIsOffUnlessAskedForAndCannotShareItsPath(t *testing.T) {
	basePath := func(path string) string { return `"variables": {"MESSAGE_SHARE_LINK_BASE_PATH": "` + path + `"}` }
	environment, err := load("dev", basePath("mcp"))
	require.NoError(t, err)
	assert.False(t, environment.MCP)
	_, err = load("dev", `"mcp": true, `+basePath("/mcp/"))
	require.ErrorContains(t, err, "mcp cannot be true while MESSAGE_SHARE_LINK_BASE_PATH is mcp")
	_, err = load("dev", `"mcp": true, `+basePath("mcp/links"))
	require.NoError(t, err)
	_, err = load("dev", `"mcp": true, "variables": {"MCP_ORIGINS": "https://app.example.com"}`)
	require.ErrorContains(t, err, "variables cannot set MCP_ORIGINS")
}

package stack_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/aws/aws-cdk-go/awscdk/v2"
	"github.com/aws/jsii-runtime-go"
	"github.com/stretchr/testify/require"

	"sharelinks/infra/config"
	"sharelinks/infra/internal/deployed"
	"sharelinks/infra/stack"
	"sharelinks/infra/template"
	"sharelinks/scripts/bundle"
	"sharelinks/shared/routes"
)

// No test here is parallel, because jsii is not safe for that.

const (
	mediaKey    = "arn:aws:kms:us-east-1:123456789012:key/11111111-2222-3333-4444-555555555555"
	certificate = "arn:aws:acm:us-east-1:123456789012:certificate/11111111-2222-3333-4444-555555555555"
	limits      = `"logRetentionDays": 7, "throttle": {"rate": 9, "burst": 8}, "passwordThrottle": {"rate": 2, "burst": 1}`
)

// variants use the settings that cdk.json leaves out.
var variants = map[string]json.RawMessage{
	"hosted": []byte(`{` + limits + `, "account": "123456789012", "region": "us-east-1", "protectData": true,
		"mcp": true, "corsOrigins": ["https://app.example.com"], "alarmEmail": "alarms@example.com", "mediaKeyArn": "` + mediaKey + `",
		"domain": {"name": "share.example.com", "hostedZoneId": "Z0123456789ABCDEFGHIJ", "hostedZoneName": "example.com"},
		"variables": {"OIDC_ISSUER": "https://id.example.com/", "OIDC_AUDIENCE": "app", "OIDC_HOST_CLIENTS": "backend,jobs",
			"WHOAMI_URL": "https://api.example.com/whoami", "MEDIA_BUCKET": "host-media", "MESSAGE_SHARE_LINK_BASE_PATH": "/api/links/", "SIGNED_URL_TTL_SECONDS": "60",
			"WHOAMI_USER_FIELD": "id", "MEMBERSHIPS_URL": "https://api.example.com/me/memberships",
			"MESSAGE_URL": "https://api.example.com/messages/{id}", "MEDIA_URL_PREFIX": "https://cdn.example.com/"}}`),
	// This has every optional resource.
	"largest": []byte(`{` + limits + `, "protectData": true, "monitoring": "full", "maxMemoryMB": 1500, "reservedConcurrency": 20, "alarmEmail": "alarms@example.com",
		"mcp": true, "corsOrigins": ["https://app.example.com", "*", "http://localhost:3000"],
		"domain": {"name": "share.example.com", "hostedZoneId": "Z0123456789ABCDEFGHIJ", "hostedZoneName": "example.com"}}`),
	"agents":   []byte(`{` + limits + `, "protectData": true, "mcp": true, "corsOrigins": ["*"]}`), // otherwise as prod
	"at-mcp":   []byte(`{` + limits + `, "monitoring": "basic", "variables": {"MESSAGE_SHARE_LINK_BASE_PATH": "mcp"}}`),
	"unlisted": []byte(`{` + limits + `, "variables": {"OIDC_ISSUER": "https://id.example.com/", "OIDC_AUDIENCE": "app"}}`),
	"restored": []byte(`{` + limits + `, "protectData": true, "variables": {"TABLE_NAME": "from-backup", "PAUSED": "true"},
		"domain": {"name": "share.example.com", "certificateArn": "` + certificate + `"}}`),
}

var environmentNames = []string{"dev", "staging", "prod", "hosted", "restored", "largest"}

type synthesised struct {
	template.Template
	path      string
	env       config.Environment
	functions map[string]template.Function
	findings  []string // the CDK's and cdk-nag's errors and warnings
	protected bool
}

func (s synthesised) rows() []routes.Function { return deployed.Rows(s.env.MCP) }

var (
	scratch string
	made    = map[string]synthesised{}
)

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "stack-test"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	defer jsii.Close()
	m.Run()
}

// synth makes each environment once.
func synth(t *testing.T, name string) synthesised {
	t.Helper()
	if _, ok := made[name]; !ok {
		made[name] = synthInto(t, filepath.Join(scratch, name), name, func(awscdk.Stack) {})
	}
	return made[name]
}

// synthInto uses cdk.json's context, and a placeholder for the functions' code.
func synthInto(t *testing.T, dir, name string, change func(awscdk.Stack)) synthesised {
	t.Helper()
	source, err := os.ReadFile("../../cdk.json")
	require.NoError(t, err)
	var file struct{ Context map[string]any }
	require.NoError(t, json.Unmarshal(source, &file))
	environments := file.Context["environments"].(map[string]any)
	for variant, settings := range variants {
		environments[variant] = settings
	}
	all, err := json.Marshal(environments)
	require.NoError(t, err)
	delete(file.Context, "environments")

	var result synthesised
	result.env, err = config.Load(all, name)
	require.NoError(t, err)
	app := awscdk.NewApp(&awscdk.AppProps{Outdir: &dir, Context: &file.Context})
	change(stack.New(app, result.env, placeholderCode(t)))
	artifact := app.Synth(nil).GetStackByName(new("sharelinks-" + name))
	result.path, result.protected = *artifact.TemplateFullPath(), *artifact.TerminationProtection()
	for _, message := range *artifact.Messages() {
		//nolint:staticcheck // the type has moved to a package that the Go CDK does not return it from
		result.findings = append(result.findings, fmt.Sprint(*message.Id, ": ", message.Entry.Data))
	}
	result.Template, err = template.Read(result.path)
	require.NoError(t, err)
	result.functions, err = result.Functions()
	require.NoError(t, err)
	return result
}

func placeholderCode(t *testing.T) stack.Code {
	code := stack.Code{Dir: filepath.Join(scratch, "code"), Arch: bundle.Lambda.Arch}
	for _, function := range routes.Table {
		bootstrap := bundle.Bootstrap(code.Dir, function.Name)
		require.NoError(t, os.MkdirAll(filepath.Dir(bootstrap), 0o755))
		require.NoError(t, os.WriteFile(bootstrap, []byte(function.Name), 0o755))
	}
	return code
}

func inEveryEnvironment(t *testing.T, test func(*testing.T, synthesised)) {
	for _, name := range environmentNames {
		t.Run(name, func(t *testing.T) { test(t, synth(t, name)) })
	}
}

func all[T any](t *testing.T, s synthesised, resourceType string) map[string]T {
	t.Helper()
	found, err := template.Properties[T](s.Template, resourceType)
	require.NoError(t, err)
	return found
}

// only returns the properties of the one resource of a type.
func only[T any](t *testing.T, s synthesised, resourceType string) T {
	t.Helper()
	found := all[T](t, s, resourceType)
	require.Len(t, found, 1, resourceType)
	return slices.Collect(maps.Values(found))[0]
}

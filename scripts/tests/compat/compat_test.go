//go:build compat

package compat

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A check lists what a tree breaks of the release.
var checks = []struct {
	name   string
	breaks func(*testing.T, tree) []string
	// caught are parts of what it must report of the spoilt tree.
	caught []string
}{
	{"OpenAPI", breaksInOpenAPI, []string{"next_cursor", "UNSUPPORTED_VERSION"}},
	{"settings", lost(settingsFacts), []string{"SIGN_IN_URL", "SIGNED_URL_TTL_SECONDS=3600"}},
	{"make targets and flags", lost(commandFacts), []string{"make soak"}},
	{"stack", lost(stackFacts), []string{
		"prod.outputs.EventsTopicArn", "prod.resources.Table.", "cdk.json dev.resources.MediaBucket.Type",
		"cdk.json staging.resources.EventsTopic.TopicName = null", `.StageName = "$default", but is now "live"`,
		`.LogGroupName = "/aws/lambda/sharelinks-prod-relay"`, `.Type = "AWS::KMS::Key", but is now gone`,
	}},
	{"attribute names", lost(attributeFacts), []string{"attribute announced"}},
	{"data that the release wrote", breaksInReleasedData, []string{expiredLink + ".status = 403, but is now 200", ".has_password = true, but is now gone"}},
	{"data that the release must read", breaksInLaterData, []string{expiredLink + ".status = 403, but is now 200"}},
}

// spoilings are changes that would each break somebody.
var spoilings = []struct{ file, from, to string }{
	{"shared/store/share_item.go", `dynamodbav:"end_access_at,`, `dynamodbav:"ends_at,`},
	{"shared/store/message_item.go", `dynamodbav:"announced`, `dynamodbav:"told`},
	{"shared/sharing/share.go", `json:"has_password,omitzero"`, `json:"-"`},
	{"docs/openapi.yaml", " next_cursor: {", " cursor: {"},
	{"docs/openapi.yaml", "[UNSUPPORTED_VERSION]", "[UNKNOWN_VERSION]"},
	{"shared/settings/variables.go", `"SIGN_IN_URL"`, `"LOGIN_URL"`},
	{"shared/settings/variables.go", "1, 3600)", "1, 900)"},
	{"scripts/tests/guarantees/targets.mk", "\nsoak:", "\nlong-run:"},
	{"infra/stack/events.go", `"EventsTopicArn"`, `"TopicArn"`},
	{"infra/stack/data.go", `pin(table, "Table")`, `pin(table, "Shares")`},
	{"infra/stack/events.go", "TopicProps{", "TopicProps{TopicName: &id, "},
	{"infra/stack/events.go", `"TopicKey"`, `"Key"`},
	{"infra/stack/api.go", "HttpStageProps{", `HttpStageProps{StageName: new("live"),`},
	{"infra/stack/functions.go", `"/aws/lambda/"`, `"/functions/"`},
	{"cdk.json", `"variables": {}`, `"variables": {"MEDIA_BUCKET": "elsewhere"}`},
}

func TestNothingReleasedBreaks(t *testing.T) {
	for _, check := range checks {
		t.Run(check.name, func(t *testing.T) {
			if breaks := check.breaks(t, today); len(breaks) > 0 {
				t.Errorf("%d differences from the release:\n%s", len(breaks), strings.Join(breaks[:min(len(breaks), 40)], "\n"))
			}
		})
	}
}

// The checks are worth something only if a tree that breaks its promises fails them.
func TestASpoiltTreeIsCaught(t *testing.T) {
	spoilt := copyOfToday(t)
	for _, change := range spoilings {
		source, err := os.ReadFile(spoilt.path(change.file))
		require.NoError(t, err)
		require.True(t, strings.Contains(string(source), change.from), "%s no longer holds %q: choose another way to spoil it", change.file, change.from)
		require.NoError(t, os.WriteFile(spoilt.path(change.file), []byte(strings.Replace(string(source), change.from, change.to, 1)), 0o600))
	}
	for _, check := range checks {
		t.Run(check.name, func(t *testing.T) {
			report := strings.Join(check.breaks(t, spoilt), "\n")
			for _, finding := range check.caught {
				assert.Contains(t, report, finding)
			}
		})
	}
}

// copyOfToday is always in one place, so that Go's build cache serves it.
func copyOfToday(t *testing.T) tree {
	copied := tree(filepath.Join(filepath.Dir(string(released)), "spoilt"))
	require.NoError(t, os.RemoveAll(string(copied)))
	require.NoError(t, os.Mkdir(string(copied), 0o755))
	today.run(t, "cp", "-R", "Makefile", "cdk.json", "go.mod", "go.sum", "docs", "functions", "infra", "scripts", "shared", string(copied))
	return copied
}

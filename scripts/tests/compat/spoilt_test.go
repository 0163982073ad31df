//go:build compat

package compat

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

const spoiltRelease release = "7a36fabdeff3e4216cd79a64f688bf6d37c96fbe"

// spoilings are changes to that release that would each break somebody.
var spoilings = []struct{ file, from, to string }{
	{"shared/store/share_item.go", `dynamodbav:"end_access_at,`, `dynamodbav:"ends_at,`},
	{"shared/store/message_item.go", `dynamodbav:"announced`, `dynamodbav:"told`},
	{"shared/store/users.go", `dynamodbav:"suspended`, `dynamodbav:"barred`},
	{"shared/store/policies.go", `dynamodbav:"full`, `dynamodbav:"filled`},
	{"shared/store/view_records.go", `dynamodbav:"heard_ms`, `dynamodbav:"played_ms`},
	{"shared/store/idempotency.go", `dynamodbav:"fingerprint`, `dynamodbav:"digest`},
	{"shared/store/message_item.go", `dynamodbav:"fetched,`, `dynamodbav:"asked,`},
	{"shared/sharing/share.go", `json:"has_password,omitzero"`, `json:"-"`},
	{"shared/settings/variables.go", `"SIGN_IN_URL"`, `"LOGIN_URL"`},
	{"shared/settings/variables.go", "1, 3600)", "1, 900)"},
	{"docs/openapi.yaml", " next_cursor: {", " cursor: {"},
	{"docs/openapi.yaml", "[UNSUPPORTED_VERSION]", "[UNKNOWN_VERSION]"},
	{"scripts/tests/guarantees/targets.mk", "\nsoak:", "\nlong-run:"},
	{"scripts/sharelinks/import.go", `"parallel", 8,`, `"parallel", 4,`},
	{"scripts/sharelinks/revoke.go", `Func("actor"`, `Func("as"`},
	{"scripts/sharelinks/host.go", `Func("user"`, `BoolFunc("user"`},
	{"scripts/sharelinks/local.go", `Getenv("SAM_HOST")`, `Getenv("CONTAINER_HOST")`},
	{"scripts/dist/main.go", `String("out"`, `String("to"`},
	{"infra/template/template.go", "\tDependsOn ", "\tdependsOn "},
	{"infra/stack/events.go", `"EventsTopicArn"`, `"TopicArn"`},
	{"infra/stack/data.go", `pin(table, "Table")`, `pin(table, "Shares")`},
	{"infra/stack/events.go", "TopicProps{", "TopicProps{TopicName: &id, "},
	{"infra/stack/events.go", `"TopicKey"`, `"Key"`},
	{"infra/stack/api.go", "HttpStageProps{", `HttpStageProps{StageName: new("live"),`},
	{"infra/stack/functions.go", `"/aws/lambda/"`, `"/functions/"`},
	{"cdk.json", `"variables": {}`, `"variables": {"MEDIA_BUCKET": "elsewhere"}`},
}

// findings are parts of what each check must report of the spoilt tree.
var findings = map[string][]string{
	"Go names":     {"template.Resource.DependsOn: ", "HasPassword: the tag"},
	"OpenAPI":      {"next_cursor", "UNSUPPORTED_VERSION"},
	"settings":     {"SIGN_IN_URL", "SIGNED_URL_TTL_SECONDS=3600"},
	"make targets": {"make soak"},
	"flags": {
		`import.parallel.Default = "8", but is now "4"`, `revoke.actor.Type = "string", but is now gone`, `list.user.Type = "string", but is now "bool"`,
		"local.container-host.Default from the environment", "scripts/dist.out.",
	},
	"stack": {
		"prod.outputs.EventsTopicArn", "prod.resources.Table.", "cdk.json dev.resources.MediaBucket.Type",
		"cdk.json staging.resources.EventsTopic.TopicName = null", `.StageName = "$default", but is now "live"`,
		`.LogGroupName = "/aws/lambda/sharelinks-prod-relay"`, `.Type = "AWS::KMS::Key", but is now gone`,
	},
	"attribute names":         {"attribute announced"},
	"shares after an upgrade": {expiredLink + ".status = 403, but is now 200", ".has_password = true, but is now gone"},
	"shares after a rollback": {expiredLink + ".status = 403, but is now 200"},
	"controls after an upgrade": {
		"reading suspended.status = 403, but is now 200", "reading off, in its own item.status = 403, but is now 200",
		".heard_ms = 4000, but is now 0", "gives the same share = true, but is now false", `but is now "From before the fetch"`,
	},
	"controls after a rollback": {"reading off, in its own item.status = 403, but is now 200"},
}

// The checks are worth something only if a tree that breaks its promises fails them. Both trees come
// from a release, so the outcome depends on this package alone, and a pass is cached until that changes.
func TestASpoiltTreeIsCaught(t *testing.T) {
	t.Parallel()
	inputs, err := filepath.Glob("*.go")
	require.NoError(t, err)
	spoiltRelease.cached(t, "caught-"+digest(t, append(inputs, "internal", "testdata", "targets.mk")...), func(path string) {
		byName := map[string]check{"Go names": {breaks: breaksInGo}}
		for _, check := range checks {
			byName[check.name] = check
			require.NotEmpty(t, findings[check.name], "nothing shows that the check of %s can fail", check.name)
		}
		released, spoilt := spoiltRelease.tree(t), spoiltTree(t)
		var group sync.WaitGroup
		var passed atomic.Int64 // a check that -run leaves out has not passed
		for name, wanted := range findings {
			group.Go(func() {
				t.Run(name, func(t *testing.T) {
					reported := strings.Join(byName[name].breaks(t, released, spoilt), "\n")
					for _, finding := range wanted {
						require.True(t, strings.Contains(reported, finding), "not reported: %s", finding)
					}
					passed.Add(1)
				})
			})
		}
		group.Wait()
		require.EqualValues(t, len(findings), passed.Load(), "checks that caught the spoilt tree")
		require.NoError(t, os.WriteFile(path, nil, 0o600))
	})
}

func spoiltTree(t *testing.T) tree {
	spoilt := tree{dir: t.TempDir(), spoilt: true}
	require.NoError(t, os.CopyFS(spoilt.dir, os.DirFS(spoiltRelease.tree(t).dir)))
	for _, change := range spoilings {
		source, err := os.ReadFile(spoilt.path(change.file))
		require.NoError(t, err)
		require.True(t, strings.Contains(string(source), change.from), "%s does not hold %q", change.file, change.from)
		require.NoError(t, os.WriteFile(spoilt.path(change.file), []byte(strings.Replace(string(source), change.from, change.to, 1)), 0o600))
	}
	return spoilt
}

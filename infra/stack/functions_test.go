package stack_test

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/infra/config"
	"sharelinks/infra/template"
	"sharelinks/scripts/bundle"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

func TestEachFolderIsAFunctionWithItsOwnRoleAndLogs(t *testing.T) {
	entries, err := os.ReadDir("../../functions")
	require.NoError(t, err)
	var folders []string
	for _, entry := range entries {
		if entry.IsDir() {
			folders = append(folders, entry.Name())
		}
	}
	s := synth(t, "agents")
	assert.ElementsMatch(t, folders, slices.Collect(maps.Keys(s.functions)))

	logs := all[struct{ RetentionInDays int }](t, s, "AWS::Logs::LogGroup")
	roles := map[string]bool{}
	for name, function := range s.functions {
		roles[function.Role] = true
		assert.Equal(t, "provided.al2023", function.Runtime, name)
		assert.Equal(t, []string{"arm64"}, function.Architectures, name)
		assert.Equal(t, s.env.LogRetentionDays, logs[function.LoggingConfig.LogGroup].RetentionInDays, name)
		assert.Contains(t, function.Grants, template.Grant{Action: "logs:PutLogEvents", Resource: function.LoggingConfig.LogGroup + ".Arn"}, name)
	}
	assert.Len(t, roles, len(folders))
}

func TestNoGrantHasAWildcardButForObjectKeys(t *testing.T) {
	inEveryEnvironment(t, func(t *testing.T, s synthesised) {
		for name, function := range s.functions {
			for _, grant := range function.Grants {
				assert.NotContains(t, grant.Action, "*", name)
				if !strings.HasPrefix(grant.Action, "s3:") {
					assert.NotContains(t, grant.Resource, "*", name)
				}
			}
		}
	})
}

func TestOnlyTheExportAndTheRelayMayScan(t *testing.T) {
	inEveryEnvironment(t, func(t *testing.T, s synthesised) {
		var scanners []string
		for name, function := range s.functions {
			if slices.ContainsFunc(function.Grants, func(grant template.Grant) bool { return grant.Action == "dynamodb:Scan" }) {
				scanners = append(scanners, name)
			}
		}
		assert.ElementsMatch(t, []string{"export-records", "relay"}, scanners)
	})
}

func TestAPauseReachesEveryFunctionButTheDirectorysAndTheRelay(t *testing.T) {
	s := synth(t, "restored")
	for _, row := range s.rows() {
		value, declared := s.functions[string(row.Name)].Environment.Variables[settings.Paused]
		if row.Name == routes.Relay || strings.Contains(row.Routes[0], " /directory/") {
			assert.False(t, declared, row.Name)
		} else {
			assert.Equal(t, "true", value, row.Name)
		}
	}
}

func TestEveryVariableIsOneThatLambdaAllowsAndSAMCanOverride(t *testing.T) {
	reserved := []string{settings.Region, settings.AccessKeyID, settings.SecretAccessKey, settings.SessionToken}
	s := synth(t, "agents")
	declared := map[string]bool{}
	for _, row := range routes.Table {
		variables := s.functions[string(row.Name)].Environment.Variables
		for name := range variables {
			declared[name] = true
			assert.NotContains(t, reserved, name)
		}
		assert.Subset(t, variables, bundle.RuntimeEnv(), "the benchmark runs %s with these", row.Name)
		for _, name := range settings.Required(row) {
			assert.NotEmpty(t, variables[name], "%s of %s", name, row.Name)
		}
		for name, used := range map[string]bool{
			settings.DynamoDBEndpoint: row.UsesTable(),
			settings.S3Endpoint:       row.UsesMedia() || slices.Contains(row.ExtraVariables, settings.S3Endpoint),
			settings.SNSEndpoint:      row.Has(routes.Publish),
		} {
			value, isDeclared := variables[name]
			assert.Equal(t, used, isDeclared, "%s of %s", name, row.Name)
			assert.Empty(t, value, "%s of %s", name, row.Name)
		}
	}
	assert.Subset(t, slices.Collect(maps.Keys(declared)), config.Settable)
	assert.Contains(t, s.functions["get-page"].Environment.Variables, settings.S3Endpoint)
}

func TestTheHostsSettingsReachTheFunctions(t *testing.T) {
	s := synth(t, "hosted")
	assert.Subset(t, s.functions["get-audio"].Environment.Variables, map[string]string{
		settings.OIDCIssuer:      "https://id.example.com/",
		settings.OIDCAudience:    "app",
		settings.OIDCJWKSURL:     "",
		settings.OIDCHostClients: "backend,jobs",
		settings.WhoamiURL:       "https://api.example.com/whoami",
		settings.BasePath:        "api/links",
		settings.SignedURLTTL:    "60",
		settings.PublicBaseURL:   "https://share.example.com",
	})
	assert.Empty(t, all[struct{}](t, s, "AWS::Cognito::UserPool"))
}

func TestWithNoIssuerCognitoGivesOnlyTheHostTheDirectoryScope(t *testing.T) {
	s := synth(t, "dev")
	host, users := s.Outputs["HostClientId"].Value, s.Outputs["UserClientId"].Value
	assert.Subset(t, s.functions["put-message"].Environment.Variables, map[string]string{
		settings.OIDCIssuer:      "UserPool.ProviderURL",
		settings.OIDCJWKSURL:     "UserPool.ProviderURL/.well-known/jwks.json",
		settings.OIDCAudience:    host + "," + users,
		settings.OIDCHostClients: host,
	})
	assert.Regexp(t, `^https://.+/oauth2/token$`, s.Outputs["TokenEndpoint"].Value)

	clients := all[struct {
		GenerateSecret                                           bool
		AllowedOAuthFlows, AllowedOAuthScopes, ExplicitAuthFlows []string
	}](t, s, "AWS::Cognito::UserPoolClient")
	servers := all[struct{ Identifier string }](t, s, "AWS::Cognito::UserPoolResourceServer")
	require.Len(t, clients[host].AllowedOAuthScopes, 1)
	server, scope, _ := strings.Cut(clients[host].AllowedOAuthScopes[0], "/")
	assert.Equal(t, "sharelinks/directory", servers[server].Identifier+"/"+scope)
	assert.True(t, clients[host].GenerateSecret)
	assert.Equal(t, []string{"client_credentials"}, clients[host].AllowedOAuthFlows)
	assert.Equal(t, []string{"ALLOW_REFRESH_TOKEN_AUTH"}, clients[host].ExplicitAuthFlows)
	assert.Empty(t, clients[users].AllowedOAuthScopes)
	assert.Contains(t, clients[users].ExplicitAuthFlows, "ALLOW_USER_PASSWORD_AUTH")
}

func TestThePoolsIssuerKeepsItsOriginalForm(t *testing.T) {
	pool := only[struct{ IssuerConfiguration struct{ Type string } }](t, synth(t, "prod"), "AWS::Cognito::UserPool")
	assert.Equal(t, "ORIGINAL", pool.IssuerConfiguration.Type)
}

func TestFunctionsHaveTheTimeAndTheCPUThatTheyNeed(t *testing.T) {
	s := synth(t, "agents")
	for _, heavy := range []string{
		"create-share", "update-access", "open-share", "unlock-page", "put-message", "import-shares", "export-records", "merge-records", "sync-directory",
		"patch-access", "mcp",
	} {
		assert.GreaterOrEqual(t, s.functions[heavy].MemorySize, 1769, heavy)
	}
	assert.Equal(t, 29, s.functions["get-share"].Timeout)
	assert.Equal(t, 60, s.functions["relay"].Timeout)
}

func TestEveryFunctionRunsOnOneThreadAndPaysForNoMoreThanOneCore(t *testing.T) {
	s := synth(t, "agents")
	require.Len(t, s.functions, len(routes.Table))
	for name, function := range s.functions {
		assert.Equal(t, "1", function.Environment.Variables["GOMAXPROCS"], name)
		assert.LessOrEqual(t, function.MemorySize, 1769, "%s has more than a core, which one thread cannot use", name)
	}
}

func TestAMemoryCapLowersOnlyTheFunctionsAboveIt(t *testing.T) {
	uncapped, capped := synth(t, "agents").functions, synth(t, "largest").functions
	assert.Equal(t, 1500, capped["open-share"].MemorySize)
	assert.Equal(t, 1024, capped["get-share"].MemorySize)
	for name, function := range uncapped {
		assert.Equal(t, min(function.MemorySize, 1500), capped[name].MemorySize, name)
	}
}

func TestConcurrencyIsReservedOnlyWhenAskedAndOnlyForRevoking(t *testing.T) {
	for name, want := range map[string]map[string]int{"dev": {}, "staging": {}, "prod": {}, "largest": {"revoke-access": 20, "relay": 20}} {
		s, reserved := synth(t, name), map[string]int{}
		declared := all[struct{ ReservedConcurrentExecutions *int }](t, s, "AWS::Lambda::Function")
		for folder, function := range s.functions {
			if count := declared[function.LogicalID].ReservedConcurrentExecutions; count != nil {
				reserved[folder] = *count
			}
		}
		assert.Equal(t, want, reserved, name)
	}
}

func TestOnlyAMessageURLLetsAUsersRequestReplaceACopy(t *testing.T) {
	tableActions := func(function template.Function) (actions []string) {
		for _, grant := range function.Grants {
			if action, onTable := strings.CutPrefix(grant.Action, "dynamodb:"); onTable {
				actions = append(actions, action)
			}
		}
		return actions
	}
	pushed, asking := synth(t, "agents").functions, synth(t, "hosted").functions
	added := map[string][]string{
		"create-share": {"Query", "DeleteItem"}, "update-access": {"Query", "DeleteItem"}, "list-shares": {"UpdateItem", "DeleteItem"},
		"patch-access": {"Query", "DeleteItem"}, "mcp": {"DeleteItem"},
	}
	for name, function := range asking {
		want := append(tableActions(pushed[name]), added[name]...)
		assert.ElementsMatch(t, want, tableActions(function), name)
		assert.Equal(t, added[name] != nil, function.Environment.Variables[settings.MessageURL] != "", name)
	}
}

func TestEveryFunctionThatUsersReachHasTheMembershipsURL(t *testing.T) {
	functions := synth(t, "hosted").functions
	for _, row := range routes.Table {
		reached := row.Callers != routes.Host && row.Callers != routes.Nobody
		assert.Equal(t, reached, functions[string(row.Name)].Environment.Variables[settings.MembershipsURL] != "", row.Name)
	}
}

package settings_test

import (
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

// manualEntry is what docs/settings.md says of a variable. Only a table's row has a default and a meaning.
type manualEntry struct{ heading, fallback, meaning string }

// manualEntries reads each section's table or, if it has none, the names in its text.
func manualEntries(t *testing.T) map[string]manualEntry {
	manual, err := os.ReadFile("../../docs/settings.md")
	require.NoError(t, err)
	const name = "`([A-Z][A-Z0-9_]+)`"
	row, mention := regexp.MustCompile(`(?m)^\| `+name+` \| (.*?) \| (.*) \|$`), regexp.MustCompile(name)
	entries := map[string]manualEntry{}
	add := func(name string, entry manualEntry) {
		require.NotContains(t, entries, name, "it is listed twice")
		entries[name] = entry
	}
	for _, section := range strings.Split(string(manual), "\n### ")[1:] {
		heading, text, _ := strings.Cut(section, "\n")
		rows := row.FindAllStringSubmatch(text, -1)
		for _, cells := range rows {
			add(cells[1], manualEntry{heading, cells[2], cells[3]})
		}
		if len(rows) == 0 {
			for _, found := range mention.FindAllStringSubmatch(text, -1) {
				add(found[1], manualEntry{heading: heading})
			}
		}
	}
	return entries
}

func TestTheManualsTableIsTheTableOfVariables(t *testing.T) {
	headings := map[settings.Source]string{
		settings.Operator: "Set in `cdk.json` or the local stack's shell",
		settings.Deployer: "Set in `cdk.json` only",
		settings.Stack:    "Set by the stack",
		settings.Runtime:  "Set by the runtime",
	}
	entries := manualEntries(t)
	var names []string
	for _, variable := range settings.Variables() {
		names = append(names, variable.Name)
		entry := entries[variable.Name]
		assert.Equal(t, headings[variable.SetBy], entry.heading, "who sets %s", variable.Name)
		if literal := strings.HasPrefix(entry.fallback, "`"); literal || variable.Default != "" {
			assert.Equal(t, "`"+variable.Default+"`", entry.fallback, "the default of %s", variable.Name)
		}
		if _, err := load(env{variable.Name: "?"}); err != nil {
			assert.Contains(t, entry.meaning, regexp.MustCompile(`from \d+ to \d+`).FindString(err.Error()), "the range of %s", variable.Name)
		}
	}
	assert.ElementsMatch(t, names, slices.Collect(maps.Keys(entries)))
}

func TestARowsExtraVariablesExist(t *testing.T) {
	for _, function := range routes.Table {
		assert.Subset(t, settings.Declared(function), function.ExtraVariables, function.Name)
	}
}

func TestAFunctionIsGivenOnlyWhatItReads(t *testing.T) {
	relay, _ := routes.Find(routes.Relay)
	upload, _ := routes.Find(routes.CreateUpload)
	assert.Subset(t, settings.Declared(relay), []string{"TABLE_NAME", "EVENTS_TOPIC_ARN", "CALL_TIMEOUT_MS", "AWS_ENDPOINT_URL_SNS"})
	assert.NotContains(t, settings.Declared(relay), "OIDC_ISSUER")
	assert.NotContains(t, settings.Declared(relay), "AWS_REGION")
	assert.Subset(t, settings.Declared(upload), []string{"MEDIA_BUCKET", "OIDC_ISSUER", "WHOAMI_URL"})
	assert.NotContains(t, settings.Declared(upload), "TABLE_NAME")
}

func TestEveryFunctionThatUsersReachIsToldOfMembershipsURL(t *testing.T) {
	for _, function := range routes.Table {
		reached := slices.Contains([]routes.Callers{routes.Anyone, routes.Users, routes.Public}, function.Callers)
		assert.Equal(t, reached, slices.Contains(settings.Declared(function), settings.MembershipsURL), function.Name)
	}
}

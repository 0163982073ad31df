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

type manualRow struct{ setIn, fallback, meaning string }

func manualRows(t *testing.T) map[string]manualRow {
	manual, err := os.ReadFile("../../docs/settings.md")
	require.NoError(t, err)
	rows := map[string]manualRow{}
	for _, cells := range regexp.MustCompile("(?m)^\\| `([A-Z][A-Z0-9_]+)` \\| (.*?) \\| (.*?) \\| (.*) \\|$").FindAllStringSubmatch(string(manual), -1) {
		require.NotContains(t, rows, cells[1], "it has two rows")
		rows[cells[1]] = manualRow{cells[2], cells[3], cells[4]}
	}
	return rows
}

func TestTheManualsTableIsTheTableOfVariables(t *testing.T) {
	setIn := map[settings.Source]string{
		settings.Operator: "`cdk.json` or shell", settings.Deployer: "`cdk.json`", settings.Stack: "the stack", settings.Runtime: "the runtime",
	}
	rows := manualRows(t)
	var names []string
	for _, variable := range settings.Variables() {
		names = append(names, variable.Name)
		row := rows[variable.Name]
		assert.Equal(t, setIn[variable.SetBy], row.setIn, "who sets %s", variable.Name)
		if literal := strings.HasPrefix(row.fallback, "`"); literal || variable.Default != "" {
			assert.Equal(t, "`"+variable.Default+"`", row.fallback, "the default of %s", variable.Name)
		}
		if _, err := load(env{variable.Name: "?"}); err != nil {
			assert.Contains(t, row.meaning, regexp.MustCompile(`from \d+ to \d+`).FindString(err.Error()), "the range of %s", variable.Name)
		}
	}
	assert.ElementsMatch(t, names, slices.Collect(maps.Keys(rows)))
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

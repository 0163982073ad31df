package routes_test

import (
	"os"
	"os/exec"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/routes"
)

const functionsDir = "../../functions"

func TestRowsAndFunctionFoldersAgree(t *testing.T) {
	entries, err := os.ReadDir(functionsDir)
	require.NoError(t, err)
	var folders, rows []routes.Name
	for _, entry := range entries {
		if entry.IsDir() {
			folders = append(folders, routes.Name(entry.Name()))
		}
	}
	for _, function := range routes.Table {
		rows = append(rows, function.Name)
	}
	assert.ElementsMatch(t, folders, rows)
}

func TestEachMainServesItsOwnRow(t *testing.T) {
	serves := regexp.MustCompile(`boot\.Serve(?:\(\w+\.)?(\w+)`)
	for _, function := range routes.Table {
		source, err := os.ReadFile(path.Join(functionsDir, string(function.Name), "main.go"))
		require.NoError(t, err)
		match := serves.FindStringSubmatch(string(source))
		require.NotNil(t, match, function.Name)
		assert.Equal(t, strings.ReplaceAll(string(function.Name), "-", ""), strings.ToLower(match[1]))
	}
}

func TestAFunctionLinksOnlyWhatItsRowNeeds(t *testing.T) {
	output, err := exec.CommandContext(t.Context(), "go", "list", "-tags", "lambda.norpc", "-f", `{{.ImportPath}} {{join .Deps " "}}`, functionsDir+"/...").Output()
	require.NoError(t, err)
	linked := map[routes.Name][]string{}
	for line := range strings.Lines(string(output)) {
		packages := strings.Fields(line)
		linked[routes.Name(path.Base(packages[0]))] = packages[1:]
	}

	const sdk, mcpSDK = "github.com/aws/aws-sdk-go-v2/", "github.com/modelcontextprotocol/go-sdk/mcp"
	for _, function := range routes.Table {
		for name, needed := range map[string]bool{
			sdk + "service/dynamodb": function.UsesTable(),
			sdk + "service/s3":       function.UsesMedia(),
			sdk + "service/sns":      function.Has(routes.Publish),
			mcpSDK:                   function.Name == routes.MCP,
			sdk + "config":           false, // it brings the STS and SSO clients with it
			"html/template":          slices.ContainsFunc(function.Routes, func(route string) bool { return strings.Contains(route, " /s/") }),
		} {
			if !needed {
				assert.False(t, slices.Contains(linked[function.Name], name), "%s links %s", function.Name, name)
			}
		}
		for plug, needed := range map[string]bool{"store": function.UsesTable(), "media": function.UsesMedia(), "notify": function.Has(routes.Publish)} {
			assert.Equal(t, needed, slices.Contains(linked[function.Name], "sharelinks/shared/"+plug), "%s and its %s", function.Name, plug)
		}
	}
}

func TestAPIGatewayCanTellTheRoutesApart(t *testing.T) {
	seen := map[string]bool{}
	variableAfter := map[string]string{}
	for _, function := range routes.Table {
		assert.Equal(t, function.Callers == routes.Nobody, len(function.Routes) == 0, function.Name)
		for _, key := range function.RouteKeys("api/shares") {
			assert.Regexp(t, `^(GET|HEAD|POST|PUT|PATCH|DELETE)( (/[\w.-]+|/\{\w+\})+)(/\{\w+\+\})?$`, key)
			assert.NotContains(t, key, "{base}")
			assert.False(t, seen[key], "%s is there twice", key)
			seen[key] = true

			// Variables at one level must share a name.
			segments := strings.Split(key, "/")[1:]
			for i, segment := range segments {
				if parent := path.Join(segments[:i]...); strings.HasPrefix(segment, "{") {
					assert.Contains(t, []string{"", segment}, variableAfter[parent], key)
					variableAfter[parent] = segment
				}
			}
		}
	}
}

func TestRightsFollowThePathAndTheMethod(t *testing.T) {
	for _, function := range routes.Table {
		for _, route := range function.Routes {
			assert.Equal(t, strings.Contains(route, " /directory/"), function.Callers == routes.Host, route)
			// MCP's tools come by POST, but its protocol needs GET routes on the same function.
			if function.Name != routes.MCP && (strings.HasPrefix(route, "GET ") || strings.HasPrefix(route, "HEAD ")) {
				writes := function.Has(routes.PutItems, routes.UpdateItems, routes.DeleteItems, routes.WriteMedia, routes.Publish)
				assert.False(t, writes, "%s may write", route)
			}
		}
	}
}

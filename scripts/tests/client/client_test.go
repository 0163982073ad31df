//go:build client

package client

import (
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

func TestMain(m *testing.M) { testbed.Main(m) }

func TestAGeneratedClientTakesALinkFromCreateToRevoke(t *testing.T) {
	run(t, "OPENAPI_SCRIPT", "test-openapi")
}

func TestTheOfficialMCPClientSharesReadsAndRevokes(t *testing.T) {
	run(t, "MCP_SCRIPT", "test-mcp")
}

// run gives a new bed to the script that the make target compiled, and named in the variable.
func run(t *testing.T, variable, target string) {
	script := os.Getenv(variable)
	require.NotEmpty(t, script, "run this test with make %s", target)
	bed := testbed.New(t, testbed.RealTime())
	node := exec.CommandContext(t.Context(), "node", script)
	node.Env = append(os.Environ(), "BASE_URL="+bed.URL, "ISSUER="+bed.Env["OIDC_ISSUER"], "HOST_TOKEN="+bed.HostToken(),
		"AUTHOR_TOKEN="+bed.Token("author"), "TEAMMATE_TOKEN="+bed.Token("teammate"), "OUTSIDER_TOKEN="+bed.Token("outsider"))
	output, err := node.CombinedOutput()
	require.NoError(t, err, "%s", output)
}

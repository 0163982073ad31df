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
	script := os.Getenv("CLIENT_SCRIPT")
	require.NotEmpty(t, script, "run this test with make test-openapi")
	bed := testbed.New(t, testbed.RealTime())
	node := exec.CommandContext(t.Context(), "node", script)
	node.Env = append(os.Environ(), "BASE_URL="+bed.URL, "HOST_TOKEN="+bed.HostToken(), "AUTHOR_TOKEN="+bed.Token("author"))
	output, err := node.CombinedOutput()
	require.NoError(t, err, "%s", output)
}

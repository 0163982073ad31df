package main

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

const (
	// asCommand turns the test binary into the command, so that it need not be linked twice.
	asCommand = "SHARELINKS_TEST_AS_COMMAND"
	// packagedCommand names a built command to test instead.
	packagedCommand = "SHARELINKS_TEST_COMMAND"

	patience = 3 * time.Minute // a first start installs dynalite
)

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
		return
	}
	testbed.Main(m)
}

// command runs sharelinks in an empty folder, on a free port, with env added to the environment.
func command(t *testing.T, env []string, args ...string) *exec.Cmd {
	t.Helper()
	executable, err := os.Executable()
	require.NoError(t, err)
	if packaged := os.Getenv(packagedCommand); packaged != "" {
		executable = packaged
	}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, executable, args...)
	cmd.Dir = t.TempDir()
	cmd.Env = append(os.Environ(), asCommand+"=1", "GORACE=atexit_sleep_ms=0", "PORT=0", "DATA_DIR=", "SAM_HOST=", "CALL_TIMEOUT_MS=20000")
	cmd.Env = append(cmd.Env, env...)
	return cmd
}

// refusalLine runs a command that must fail, and returns the one line that it says.
func refusalLine(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	require.EqualError(t, cmd.Run(), "exit status 1", stderr.String())
	assert.Empty(t, stdout.String())
	assert.Equal(t, 1, strings.Count(stderr.String(), "\n"), stderr.String())
	return stderr.String()
}

func TestCommandHelpAndVersion(t *testing.T) {
	t.Parallel()
	for args, want := range map[string]string{
		"--help":          `(?s)^Usage: sharelinks <command>.*local.*import.*list.*revoke`,
		"local --help":    `(?s)^Usage: sharelinks local.*--port.*PORT.*--data-dir.*DATA_DIR`,
		"revoke --help":   `(?s)^Usage: sharelinks revoke.*--actor.*--url.*SHARELINKS_TOKEN`,
		"list --help":     `(?s)^Usage: sharelinks list.*--json.*--url.*SHARELINKS_TOKEN`,
		"--version":       `^sharelinks \S+\n$`,
		"local --version": `^sharelinks \S+\n$`,
	} {
		output, err := command(t, nil, strings.Fields(args)...).Output()
		require.NoError(t, err, args)
		assert.Regexp(t, want, string(output), args)
	}
}

func TestCommandMistakesAreOneLineAndWriteNothing(t *testing.T) {
	t.Parallel()
	for _, mistake := range []struct{ env, args, want string }{
		{"", "serve", `"serve" is not a command`},
		{"", "local --prot 1", "-prot"},
		{"", "local 9000", `"9000" is not an option`},
		{"", "local --port 65536", `must be a number from 0 to 65535, not "65536"`},
		{"", "local --data-dir=", "--data-dir must name a folder"},
		{"PORT=http", "local", "PORT"},
		{"SIGNED_URL_TTL_SECONDS=soon", "local", "SIGNED_URL_TTL_SECONDS must be a whole number"},
	} {
		cmd := command(t, strings.Fields(mistake.env), strings.Fields(mistake.args)...)
		assert.Contains(t, refusalLine(t, cmd), mistake.want)
		written, err := os.ReadDir(cmd.Dir)
		require.NoError(t, err)
		assert.Empty(t, written, mistake.args)
	}
}

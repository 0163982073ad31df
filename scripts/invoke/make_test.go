package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// slowToStop takes a while to clean up after an interrupt, and then fails, as SAM's invoke does.
const slowToStop = `trap 'trap "echo interrupted twice" INT; sleep 0.3; echo cleaned up; exit 1' INT
	echo waiting
	for _ in $(seq 600); do sleep 0.1 & wait; done`

// runMake runs a target with a stand-in for the CDK, and sends Ctrl-C when it prints "waiting".
func runMake(t *testing.T, port, target, synth string) (output string, exit error) {
	template := writeFile(t, "sharelinks-dev.template.json", "{}")
	cmd := exec.Command("make", "--no-print-directory", "-C", "../..", target, "PORT="+port, "FUNCTION=get-share", "ENV=dev",
		"SAM_DIR="+filepath.Dir(template), "CDK_CLI=", "SYNTH="+writeFile(t, "cdk", "#!/bin/sh\n"+synth))
	printed, writer, err := os.Pipe()
	require.NoError(t, err)
	defer printed.Close()
	cmd.Env = append(os.Environ(), "MAKEFLAGS=")
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = writer, writer, &syscall.SysProcAttr{Setpgid: true}
	require.NoError(t, cmd.Start())
	require.NoError(t, writer.Close())
	require.NoError(t, printed.SetReadDeadline(time.Now().Add(10*time.Minute)))

	var all strings.Builder
	lines := bufio.NewScanner(io.TeeReader(printed, &all))
	for lines.Scan() {
		if lines.Text() == "waiting" {
			require.NoError(t, syscall.Kill(-cmd.Process.Pid, syscall.SIGINT))
		}
	}
	require.NoError(t, lines.Err())
	return all.String(), cmd.Wait()
}

func TestCtrlCEndsMakeWithoutAnErrorButAFailureDoesNot(t *testing.T) {
	port := startStack(t, "host.docker.internal")
	for _, target := range []string{"sam-api", "sam-invoke"} {
		putSAMOnPath(t, slowToStop)
		for during, synth := range map[string]string{"SAM": "", "the synthesis": slowToStop} {
			output, exit := runMake(t, port, target, synth)
			assert.Equal(t, "waiting\ncleaned up\n", output, "%s during %s", target, during)
			assert.EqualError(t, exit, "signal: interrupt", "make ends as any interrupted command does")
		}

		putSAMOnPath(t, "exit 3")
		for synth, want := range map[string]string{"": "sam failed: exit status 3", "exit 4": "Error 4"} {
			output, exit := runMake(t, port, target, synth)
			assert.Contains(t, output, want)
			assert.EqualError(t, exit, "exit status 2")
		}
	}
}

func TestSAMIsGivenTheLocalTemplateWhichHasMCP(t *testing.T) {
	putSAMOnPath(t, "")
	output, exit := runMake(t, startStack(t, "host.docker.internal"), "sam-template", `echo "$@"`)
	require.NoError(t, exit, output)
	assert.Contains(t, output, "--context local=true")
}

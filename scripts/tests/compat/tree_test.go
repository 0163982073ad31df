//go:build compat

package compat

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// tree is the root of a copy of the source.
type tree string

var released, today tree

func TestMain(m *testing.M) {
	root, err := filepath.Abs("../../..")
	if released, today = tree(os.Getenv("RELEASED_TREE")), tree(root); err != nil {
		fmt.Fprintln(os.Stderr, "run these tests with make test-compat")
		os.Exit(1)
	}
	m.Run()
}

func (tr tree) path(name string) string { return filepath.Join(string(tr), name) }

// run returns what a program prints, and stops the test if it fails.
func (tr tree) run(t *testing.T, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Stderr = string(tr), &stderr
	output, err := cmd.Output()
	require.NoError(t, err, "%s in %s: %s", cmd, tr, &stderr)
	return string(output)
}

// built keeps each program from being looked at twice in one run.
var built = map[string]bool{}

// build compiles a package or a file against the tree, and returns the program's path.
func (tr tree) build(t *testing.T, name, source string) string {
	t.Helper()
	program := tr.path(filepath.Join("build", "compat", name))
	if !built[program] {
		tr.run(t, "go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", program, source)
		built[program] = true
	}
	return program
}

func (tr tree) command(t *testing.T) string { return tr.build(t, "sharelinks", "./scripts/sharelinks") }

// probe runs a program from testdata against the tree's packages.
func (tr tree) probe(t *testing.T, name string, args ...string) string {
	t.Helper()
	return tr.run(t, tr.build(t, name, testdata(name+"/main.go")), args...)
}

func testdata(name string) string { return today.path("scripts/tests/compat/testdata/" + name) }

//go:build compat

package compat

import (
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// tree is a copy of the source.
type tree struct {
	dir string
	// release is empty unless the tree is a released commit's.
	release release
	// spoilt marks the tree of the checks' own test, which may misread even what it wrote.
	spoilt bool
}

var (
	today tree
	// scratch holds what several tests share, for one run.
	scratch string
)

func TestMain(m *testing.M) {
	var err error
	if today.dir, err = filepath.Abs("../../.."); err != nil {
		log.Fatal(err)
	}
	if scratch, err = os.MkdirTemp("", "compat"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

func scratchDir(t *testing.T) string {
	dir, err := os.MkdirTemp(scratch, "")
	require.NoError(t, err)
	return dir
}

func (tr tree) path(name string) string { return filepath.Join(tr.dir, name) }

// run returns what a program prints, and stops the test if it fails.
func (tr tree) run(t *testing.T, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Stderr = tr.dir, &stderr
	output, err := cmd.Output()
	require.NoError(t, err, "%s in %s: %s", cmd, tr.dir, &stderr)
	return string(output)
}

var results sync.Map

// once computes a value for the first test that asks a tree for it. The others wait.
func once[T any](t *testing.T, tr tree, name string, compute func() T) T {
	t.Helper()
	type result struct {
		sync.Once
		value T
		ok    bool
	}
	entry, _ := results.LoadOrStore([2]string{tr.dir, name}, &result{})
	r := entry.(*result)
	r.Do(func() { r.value, r.ok = compute(), true })
	require.True(t, r.ok, "%s of %s failed in another test", name, tr.dir)
	return r.value
}

// link compiles a package or a file against the tree. Go caches the linked program for go run, and
// not for go build, so this has go run hand it to cp.
func (tr tree) link(t *testing.T, program, source string, flags ...string) {
	t.Helper()
	tr.run(t, "go", slices.Concat([]string{"run", "-trimpath", "-buildvcs=false", "-exec=cp"}, flags, []string{source, program})...)
}

// program returns the path of a linked program. The inputs are its sources outside the tree.
func (tr tree) program(t *testing.T, name, source string, inputs ...string) string {
	t.Helper()
	return once(t, tr, name+" program", func() string {
		if tr.release != "" {
			return tr.release.cached(t, name+"-"+digest(t, inputs...), func(path string) { tr.link(t, path, source) })
		}
		path := filepath.Join(scratchDir(t), name)
		tr.link(t, path, source)
		return path
	})
}

func (tr tree) command(t *testing.T) string {
	return tr.program(t, "sharelinks", "./scripts/sharelinks")
}

// probe runs a program from testdata against the tree's packages.
func (tr tree) probe(t *testing.T, name string, args ...string) string {
	t.Helper()
	return tr.run(t, tr.program(t, name, testdata(name+"/main.go"), "testdata/"+name+"/main.go"), args...)
}

func testdata(name string) string { return today.path("scripts/tests/compat/testdata/" + name) }

// sources returns the Go files, other than tests, under a folder, by their paths in the tree.
func (tr tree) sources(t *testing.T, root string) map[string]string {
	t.Helper()
	files, all := map[string]string{}, os.DirFS(tr.dir)
	require.NoError(t, fs.WalkDir(all, root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := fs.ReadFile(all, path)
		files[path] = string(source)
		return err
	}))
	return files
}

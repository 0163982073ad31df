//go:build compat

package compat

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/gofrs/flock"
	"github.com/stretchr/testify/require"
)

// release is a released commit. What it yields never changes, so it is kept in the user's cache folder.
type release string

func (r release) String() string { return string(r[:7]) }

func releases(t *testing.T) (all []release) {
	list, err := os.ReadFile("releases.txt")
	require.NoError(t, err)
	for commit := range strings.FieldsSeq(string(list)) {
		require.Regexp(t, `^[0-9a-f]{40}$`, commit, "releases.txt holds full hashes")
		all = append(all, release(commit))
	}
	require.NotEmpty(t, all)
	return all
}

// cached returns the path of a file or folder, which create makes the first time. It appears by a
// rename, so one that exists is complete.
func (r release) cached(t *testing.T, name string, create func(path string)) string {
	t.Helper()
	cache, err := os.UserCacheDir()
	require.NoError(t, err)
	path := filepath.Join(cache, "sharelinks", "compat", string(r), name)
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	lock := flock.New(path + ".lock")
	require.NoError(t, lock.Lock())
	defer lock.Close()
	if _, err := os.Stat(path); err != nil {
		require.NoError(t, os.RemoveAll(path+".part"))
		create(path + ".part")
		require.NoError(t, os.Rename(path+".part", path))
	}
	return path
}

func (r release) tree(t *testing.T) tree {
	return tree{release: r, dir: r.cached(t, "tree", func(dir string) {
		if exec.CommandContext(t.Context(), "git", "cat-file", "-e", string(r)+"^{commit}").Run() != nil {
			t.Fatalf("This checkout lacks a released commit. In a git clone, run:\n  git fetch origin %s\n"+
				"or, if the server refuses that and the clone is shallow: git fetch --unshallow", string(r))
		}
		archive := filepath.Join(t.TempDir(), "tree.tar")
		today.run(t, "git", "archive", "-o", archive, string(r))
		require.NoError(t, os.Mkdir(dir, 0o755))
		today.run(t, "tar", "-xf", archive, "-C", dir)
	})}
}

// description is once for a value that JSON can hold. A release's is cached until one of the inputs
// changes, which are the files and folders of this check that compute it.
func description[T any](t *testing.T, tr tree, name string, inputs []string, compute func() T) T {
	t.Helper()
	if tr.release == "" {
		return once(t, tr, name, compute)
	}
	encoded, err := os.ReadFile(tr.release.cached(t, name+"-"+digest(t, inputs...)+".json", func(path string) {
		encoded, err := json.Marshal(compute())
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(path, encoded, 0o600))
	}))
	require.NoError(t, err)
	var value T
	require.NoError(t, json.Unmarshal(encoded, &value))
	return value
}

// digest also covers the versions of Go and of our dependencies, and the file that says how programs are built.
func digest(t *testing.T, inputs ...string) string {
	hash, here := sha256.New(), os.DirFS(".")
	module, err := os.ReadFile("../../../go.mod")
	require.NoError(t, err)
	fmt.Fprintln(hash, runtime.Version(), runtime.GOOS, runtime.GOARCH, string(module))
	for _, input := range append(inputs, "tree_test.go") {
		require.NoError(t, fs.WalkDir(here, input, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			content, err := fs.ReadFile(here, path)
			fmt.Fprintf(hash, "%s %d %s", path, len(content), content)
			return err
		}))
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

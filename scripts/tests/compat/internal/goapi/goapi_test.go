//go:build compat

package goapi

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Each folder in testdata is a version of one module.
func describe(t *testing.T, version string) API {
	api, err := Describe(t.Context(), filepath.Join("testdata", version))
	require.NoError(t, err)
	return api
}

func breaksIn(t *testing.T, earlier API, version string) []string {
	breaks, err := earlier.Compile(t.Context(), filepath.Join("testdata", version))
	require.NoError(t, err)
	return append(breaks, earlier.ChangedTags(describe(t, version))...)
}

func TestGoNamesMayMoveBehindAliases(t *testing.T) {
	t.Parallel()
	released, moved := describe(t, "released"), describe(t, "moved")
	assert.Empty(t, breaksIn(t, released, "released"))
	assert.Empty(t, breaksIn(t, released, "moved"))
	assert.Empty(t, breaksIn(t, moved, "moved"), "a version with aliases can be released in its turn")
	assert.Equal(t, []string{
		"fixture/facade.Page.Len", "fixture/facade.Service.Cache", "fixture/facade.Share.Added", "fixture/facade.Share.Helper",
		"fixture/facade.Version", "fixture/internal/core.Cache.Clear", "fixture/internal/core.Cache.Size",
	}, moved.NewSince(released))
}

// In the broken version, a comment says which name each change breaks.
func TestGoNamesThatBreakAreCaught(t *testing.T) {
	t.Parallel()
	source, err := os.ReadFile("testdata/broken/kinds/kinds.go")
	require.NoError(t, err)
	var want, got []string
	for _, match := range regexp.MustCompile(`// breaks ([\w.]+)`).FindAllStringSubmatch(string(source), -1) {
		want = append(want, "fixture/kinds."+match[1])
	}
	require.NotEmpty(t, want)
	for _, line := range breaksIn(t, describe(t, "released"), "broken") {
		name, _, _ := strings.Cut(line, ": ")
		got = append(got, name)
	}
	slices.Sort(got)
	assert.ElementsMatch(t, want, slices.Compact(got))
}

func TestGoNamesIncludeAPackageThatExportsNothing(t *testing.T) {
	t.Parallel()
	later := t.TempDir()
	require.NoError(t, os.CopyFS(later, os.DirFS("testdata/released")))
	require.NoError(t, os.RemoveAll(filepath.Join(later, "effect")))
	breaks, err := describe(t, "released").Compile(t.Context(), later)
	require.NoError(t, err)
	require.Len(t, breaks, 1)
	assert.Contains(t, breaks[0], "fixture/effect: ")
}

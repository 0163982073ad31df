//go:build compat

package compat

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sharelinks/scripts/tests/compat/internal/goapi"
)

// TestGoNames also prints the names that the next release would promise.
func TestGoNames(t *testing.T) {
	t.Parallel()
	now := today.api(t)
	var released []goapi.API
	for _, r := range releases(t) {
		api := remembered(t, r, "api", []string{"internal/goapi"}, func() goapi.API { return r.tree(t).api(t) })
		breaks, err := api.Compile(t.Context(), string(today))
		require.NoError(t, err)
		report(t, r, append(breaks, api.ChangedTags(now)...))
		released = append(released, api)
	}
	added := now.NewSince(released...)
	fmt.Println(strings.Join(append([]string{fmt.Sprintf("Newly exported outside internal/ (%d):", len(added))}, added...), "\n  "))
}

func (tr tree) api(t *testing.T) goapi.API {
	api, err := goapi.Describe(t.Context(), string(tr))
	require.NoError(t, err)
	return api
}

func report(t *testing.T, r release, breaks []string) {
	t.Helper()
	if len(breaks) > 0 {
		t.Errorf("%d differences from %s:\n%s", len(breaks), r, strings.Join(breaks[:min(len(breaks), 40)], "\n"))
	}
}

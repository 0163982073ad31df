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
	var released []goapi.API
	for _, r := range releases(t) {
		report(t, r, breaksInGo(t, r.tree(t), today))
		released = append(released, r.tree(t).api(t))
	}
	added := today.api(t).NewSince(released...)
	fmt.Println(strings.Join(append([]string{fmt.Sprintf("Newly exported outside internal/ (%d):", len(added))}, added...), "\n  "))
}

func breaksInGo(t *testing.T, released, later tree) []string {
	now, promised := later.api(t), released.api(t)
	breaks, err := promised.Compile(t.Context(), later.dir)
	require.NoError(t, err)
	return append(breaks, promised.ChangedTags(now)...)
}

func (tr tree) api(t *testing.T) goapi.API {
	return description(t, tr, "api", []string{"internal/goapi"}, func() goapi.API {
		api, err := goapi.Describe(t.Context(), tr.dir)
		require.NoError(t, err)
		return api
	})
}

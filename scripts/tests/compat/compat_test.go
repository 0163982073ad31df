//go:build compat

package compat

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// A check lists what a later tree breaks of a release. Go names have a test of their own.
type check struct {
	name   string
	breaks func(t *testing.T, released, later tree) []string
	// needs is a word in the OpenAPI document of each release that the check applies to.
	needs string
}

var checks = []check{
	{name: "stack", breaks: lost(stackFacts)},
	{name: "OpenAPI", breaks: breaksInOpenAPI},
	{name: "settings", breaks: breaksInSettings},
	{name: "make targets", breaks: lost(targetFacts)},
	{name: "flags", breaks: lost(flagFacts)},
	{name: "attribute names", breaks: lost(attributeFacts)},
	{name: "shares after an upgrade", breaks: shareData.breaksOnUpgrade},
	{name: "shares after a rollback", breaks: shareData.breaksOnRollback},
	{name: "controls after an upgrade", breaks: controlData.breaksOnUpgrade, needs: "Idempotency-Key"},
	{name: "controls after a rollback", breaks: controlData.breaksOnRollback, needs: "Idempotency-Key"},
}

func (c check) appliesTo(t *testing.T, tr tree) bool {
	document, err := os.ReadFile(tr.path(openAPI))
	require.NoError(t, err)
	return strings.Contains(string(document), c.needs)
}

func TestNothingReleasedBreaks(t *testing.T) {
	t.Parallel()
	for _, check := range checks {
		require.True(t, check.appliesTo(t, today), "%s would leave out the next release", check.name)
		for _, r := range releases(t) {
			if released := r.tree(t); check.appliesTo(t, released) {
				t.Run(check.name+"/"+r.String(), func(t *testing.T) {
					t.Parallel()
					report(t, r, check.breaks(t, released, today))
				})
			}
		}
	}
}

func report(t *testing.T, r release, breaks []string) {
	t.Helper()
	if len(breaks) > 0 {
		t.Errorf("%d differences from %s:\n%s", len(breaks), r, strings.Join(breaks[:min(len(breaks), 40)], "\n"))
	}
}

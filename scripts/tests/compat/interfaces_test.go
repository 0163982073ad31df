//go:build compat

package compat

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const openAPI = "docs/openapi.yaml"

// The levels file makes errors of removals that oasdiff lets pass, and allows a new enum value in
// a reply, such as an error code.
func breaksInOpenAPI(t *testing.T, released, later tree) []string {
	oasdiff := os.Getenv("OASDIFF")
	require.NotEmpty(t, oasdiff, "run this test with make test-compat")
	output, err := exec.CommandContext(t.Context(), oasdiff, "breaking", withShortIDs(t, released, later), later.path(openAPI),
		"--fail-on", "WARN", "--severity-levels", testdata("oasdiff-levels.txt"),
		"--flatten-allof", "--flatten-params", "--format", "singleline").CombinedOutput()
	if err == nil {
		return nil
	}
	return append(slices.DeleteFunc(strings.Split(string(output), "\n"), func(line string) bool { return line == "" }), "oasdiff: "+err.Error())
}

// withShortIDs returns the path of the release's document, with the one change of a pattern that is allowed. oasdiff
// cannot tell that it only widens, and no reply has such an id until the host imports one.
func withShortIDs(t *testing.T, released, later tree) string {
	const before, after = `"^[A-Za-z0-9_-]{16,128}$"`, `"^[A-Za-z0-9_-]{10,128}$"`
	document, releasedErr := os.ReadFile(released.path(openAPI))
	laterDocument, laterErr := os.ReadFile(later.path(openAPI))
	require.NoError(t, errors.Join(releasedErr, laterErr))
	if !bytes.Contains(laterDocument, []byte(after)) {
		return released.path(openAPI)
	}
	path := filepath.Join(t.TempDir(), "openapi.yaml")
	require.NoError(t, os.WriteFile(path, bytes.Replace(document, []byte(before), []byte(after), 1), 0o600))
	return path
}

func breaksInSettings(t *testing.T, released, later tree) []string {
	required := released.probe(t, "settings")
	return lost(func(t *testing.T, tr tree) facts {
		return factsIn(t, "settings", tr.probe(t, "settings", required))
	})(t, released, later)
}

func stackFacts(t *testing.T, tr tree) facts {
	return factsIn(t, "stack", description(t, tr, "stack", []string{"testdata/stack"}, func() string {
		return tr.probe(t, "stack", testdata("stack/environments.json"), t.TempDir())
	}))
}

// targetFacts goes by make help, which names each target and its variables.
func targetFacts(t *testing.T, tr tree) facts {
	f := facts{}
	for _, target := range regexp.MustCompile(`(?m)^  (\S+) .*?(\(.*\))?$`).FindAllStringSubmatch(tr.run(t, "make", "-s", "help"), -1) {
		f.add("make "+target[1], "there")
		for _, variable := range regexp.MustCompile(`\b[A-Z][A-Z_]{2,}\b`).FindAllString(target[2], -1) {
			f.add("make "+target[1]+" "+variable, "there")
		}
	}
	return f
}

// attributeFacts reaches the attributes that are stored too briefly for a data folder to be sure of holding them.
func attributeFacts(t *testing.T, tr tree) facts {
	f, uses, tags := facts{}, map[string]int{}, regexp.MustCompile(`dynamodbav:"(\w+)`)
	for _, source := range tr.sources(t, "shared") {
		for _, tag := range tags.FindAllStringSubmatch(source, -1) {
			uses[tag[1]]++
			f.add(fmt.Sprintf("attribute %s, use %d", tag[1], uses[tag[1]]), "there")
		}
	}
	return f
}

//go:build compat

package compat

import (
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

// The levels file makes errors of removals that oasdiff lets pass, and allows a new enum value in
// a reply, such as an error code.
func breaksInOpenAPI(t *testing.T, later tree) []string {
	const document = "docs/openapi.yaml"
	output, err := exec.CommandContext(t.Context(), os.Getenv("OASDIFF"), "breaking", released.path(document), later.path(document),
		"--fail-on", "WARN", "--severity-levels", testdata("oasdiff-levels.txt"),
		"--flatten-allof", "--flatten-params", "--format", "singleline").CombinedOutput()
	if err == nil {
		return nil
	}
	return append(slices.DeleteFunc(strings.Split(string(output), "\n"), func(line string) bool { return line == "" }), "oasdiff: "+err.Error())
}

// lost makes a check of a way to describe a tree.
func lost(describe func(*testing.T, tree) facts) func(*testing.T, tree) []string {
	var promised facts
	return func(t *testing.T, later tree) []string {
		if promised == nil {
			promised = describe(t, released)
		}
		require.NotEmpty(t, promised)
		return promised.lostIn(describe(t, later))
	}
}

func settingsFacts(t *testing.T, tr tree) facts {
	return factsIn(t, "settings", tr.probe(t, "settings", released.probe(t, "settings")))
}

func stackFacts(t *testing.T, tr tree) facts {
	return factsIn(t, "stack", tr.probe(t, "stack", testdata("stack/environments.json"), t.TempDir()))
}

// commandFacts goes by the help texts, which name each target, flag and variable.
func commandFacts(t *testing.T, tr tree) facts {
	f := facts{}
	variablesIn := func(text string) []string { return regexp.MustCompile(`\b[A-Z][A-Z_]{2,}\b`).FindAllString(text, -1) }
	for _, target := range regexp.MustCompile(`(?m)^  (\S+) .*?(\(.*\))?$`).FindAllStringSubmatch(tr.run(t, "make", "-s", "help"), -1) {
		f.add("make "+target[1], "there")
		for _, variable := range variablesIn(target[2]) {
			f.add("make "+target[1]+" "+variable, "there")
		}
	}
	for _, command := range []string{"local", "import"} {
		help := tr.run(t, tr.command(t), command, "--help")
		for _, option := range regexp.MustCompile(`--[a-z-]+|\bPORT\b|\b[A-Z]+_[A-Z_]+\b`).FindAllString(help, -1) {
			accepted := option[0] != '-' || exec.CommandContext(t.Context(), tr.command(t), command, option+"=1", "--help").Run() == nil
			f.add("sharelinks "+command+" "+option, accepted)
		}
	}
	return f
}

// attributeFacts reaches the attributes that are stored too briefly for a data folder to be sure of holding them.
func attributeFacts(t *testing.T, tr tree) facts {
	files, err := filepath.Glob(tr.path("shared/store/*.go"))
	require.NoError(t, err)
	f, uses := facts{}, map[string]int{}
	for _, file := range files {
		if strings.HasSuffix(file, "_test.go") {
			continue
		}
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		for _, tag := range regexp.MustCompile(`dynamodbav:"(\w+)`).FindAllStringSubmatch(string(source), -1) {
			uses[tag[1]]++
			f.add(fmt.Sprintf("attribute %s, use %d", tag[1], uses[tag[1]]), "there")
		}
	}
	return f
}

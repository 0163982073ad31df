//go:build compat

package compat

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

var (
	flagImport     = regexp.MustCompile(`(?m)^(\t|import )"flag"$`)
	commandsInHelp = regexp.MustCompile(`(?m)^Commands:\n(  .*\n)+`)
	variableInHelp = regexp.MustCompile(`\bPORT\b|\b[A-Z]+_[A-Z_]+\b`)
)

// flagFacts has the type and default of each flag of each main package, and what the help of sharelinks names.
func flagFacts(t *testing.T, tr tree) facts {
	return description(t, tr, "flags", []string{"flags_test.go", "facts_test.go", "testdata/flag"}, func() facts {
		f := facts{}
		overlay, mains := tr.withFlagsPrinted(t)
		for _, main := range mains {
			program := filepath.Join(t.TempDir(), filepath.Base(main))
			tr.link(t, program, "./"+main, "-overlay="+overlay)
			if main == "scripts/sharelinks" {
				maps.Copy(f, subcommandFacts(t, tr, program))
			} else {
				maps.Copy(f, factsIn(t, main, printedFlags(t, nil, program)))
			}
		}
		return f
	})
}

func subcommandFacts(t *testing.T, tr tree, printsFlags string) facts {
	f := facts{}
	help := tr.run(t, tr.command(t), "--help")
	for _, option := range regexp.MustCompile(`--[a-z-]+`).FindAllString(help, -1) {
		f.add("sharelinks "+option, exec.CommandContext(t.Context(), tr.command(t), option).Run() == nil)
	}
	commands := regexp.MustCompile(`(?m)^  (\S+)`).FindAllStringSubmatch(commandsInHelp.FindString(help), -1)
	require.NotEmpty(t, commands, help)
	for _, command := range commands {
		label := "sharelinks " + command[1]
		maps.Copy(f, factsIn(t, label, printedFlags(t, nil, printsFlags, command[1])))

		var env []string
		for _, variable := range variableInHelp.FindAllString(tr.run(t, tr.command(t), command[1], "--help"), -1) {
			f.add(label+" names "+variable, true)
			env = append(env, variable+"=$"+variable)
		}
		for flag, value := range factsIn(t, label, printedFlags(t, env, printsFlags, command[1])) {
			if strings.HasPrefix(value, `"$`) {
				f[flag+" from the environment"] = value
			}
		}
	}
	return f
}

// printedFlags runs a program with no other variables than env.
func printedFlags(t *testing.T, env []string, program string, args ...string) string {
	cmd := exec.CommandContext(t.Context(), program, append(args, "--help")...)
	cmd.Dir, cmd.Env = t.TempDir(), append([]string{}, env...)
	output, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s: %s", cmd, output)
	return string(output)
}

// withFlagsPrinted returns an overlay for the go command, and the main packages that import flag. In the
// overlay they import a copy of it, whose Parse is that in testdata/flag. A help text would not do: it
// shows no types, and may not tell the truth.
func (tr tree) withFlagsPrinted(t *testing.T) (overlay string, mains []string) {
	const copied = "internal/printing/flag"
	write := func(content string) string {
		path := filepath.Join(t.TempDir(), "file")
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		return path
	}
	standard, err := os.ReadFile(filepath.Join(strings.TrimSpace(tr.run(t, "go", "env", "GOROOT")), "src/flag/flag.go"))
	require.NoError(t, err)
	replace := map[string]string{
		tr.path(copied + "/flag.go"):  write(strings.Replace(string(standard), "func (f *FlagSet) Parse(", "func (f *FlagSet) parse(", 1)),
		tr.path(copied + "/parse.go"): testdata("flag/parse.go"),
	}
	for _, root := range []string{"functions", "infra", "scripts"} {
		for path, source := range tr.sources(t, root) {
			if flagImport.MatchString(source) && strings.Contains("\n"+source, "\npackage main\n") {
				replace[tr.path(path)] = write(flagImport.ReplaceAllString(source, `$1"sharelinks/`+copied+`"`))
				mains = append(mains, filepath.Dir(path))
			}
		}
	}
	encoded, err := json.Marshal(struct{ Replace map[string]string }{replace})
	require.NoError(t, err)
	slices.Sort(mains)
	return write(string(encoded)), slices.Compact(mains)
}

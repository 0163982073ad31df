//go:build compat

package compat

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWhatAReleaseStoredIsExportedAndMergedWhole(t *testing.T) {
	t.Parallel()
	for _, r := range releases(t) {
		t.Run(r.String(), func(t *testing.T) {
			t.Parallel()
			data, released := shareData, r.tree(t)
			if hasControls := (check{needs: "Idempotency-Key"}); hasControls.appliesTo(t, released) {
				data = controlData
			}
			copied := t.TempDir()
			require.NoError(t, os.CopyFS(copied, os.DirFS(data.writtenBy(t, released).dir)))
			upgraded, other := data.start(t, today, copied), data.start(t, today, t.TempDir())

			dir, rows := upgraded.export()
			require.Greater(t, len(rows), 30)
			other.sharelinks("import", "all", dir)
			_, merged := other.export()
			assert.Equal(t, len(rows), len(merged), "rows")
			for _, row := range slices.Concat(rows, merged) {
				if was, is := slices.Contains(rows, row), slices.Contains(merged, row); was != is {
					t.Errorf("exported %t, merged %t: %.2000s", was, is, row)
				}
			}
		})
	}
}

func (s *localStack) sharelinks(args ...string) {
	s.t.Helper()
	cmd := exec.CommandContext(s.t.Context(), s.tree.command(s.t), append(args, "--url", s.url)...)
	cmd.Env = append(os.Environ(), "SHARELINKS_TOKEN="+s.token(host))
	output, err := cmd.CombinedOutput()
	require.NoError(s.t, err, string(output))
}

// export leaves the demo's rows out of those that it returns, since every new stack has its own.
func (s *localStack) export() (dir string, rows []string) {
	s.t.Helper()
	dir = s.t.TempDir()
	s.sharelinks("export", dir)
	files, err := filepath.Glob(filepath.Join(dir, "*.jsonl"))
	require.NoError(s.t, err)
	for _, file := range files {
		text, err := os.ReadFile(file)
		require.NoError(s.t, err)
		rows = slices.AppendSeq(rows, strings.Lines(string(text)))
	}
	return dir, slices.DeleteFunc(rows, func(row string) bool { return strings.Contains(row, `id":"demo-`) })
}

//go:build compat

package compat

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// facts are what is so of a tree, by label. A later tree may add to them, and must keep every one.
type facts map[string]string

// add states each leaf of a JSON value, and the length of each list.
func (f facts) add(label string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			f.add(label+"."+name, field)
		}
	case []any:
		f.add(label+".length", len(value))
		for i, item := range value {
			f.add(fmt.Sprintf("%s[%d]", label, i), item)
		}
	default:
		leaf, _ := json.Marshal(value) // it is a string, a number, a boolean or nil
		f[label] = string(leaf)
	}
}

func factsIn(t *testing.T, label, text string) facts {
	t.Helper()
	var value any
	require.NoError(t, json.Unmarshal([]byte(text), &value), text)
	f := facts{}
	f.add(label, value)
	return f
}

// lost makes a check of a way to describe a tree.
func lost(describe func(*testing.T, tree) facts) func(t *testing.T, released, later tree) []string {
	return func(t *testing.T, released, later tree) []string {
		now, promised := describe(t, later), describe(t, released)
		require.NotEmpty(t, promised)
		return promised.lostIn(now)
	}
}

// lostIn returns a line for each fact that the later ones lack, with what is so instead.
func (f facts) lostIn(later facts) (lost []string) {
	for _, label := range slices.Sorted(maps.Keys(f)) {
		if now := cmp.Or(later[label], "gone"); now != f[label] {
			lost = append(lost, fmt.Sprintf("%s = %.100s, but is now %.100s", label, f[label], now))
		}
	}
	return lost
}

package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachOptimisationCanBeLeftOut(t *testing.T) {
	for _, o := range optimisations {
		edited := filepath.Join(t.TempDir(), "edited")
		require.NoError(t, copyWithout(o.statement, filepath.Join("../..", bootFile), edited))
		source, err := os.ReadFile(edited)
		require.NoError(t, err)
		assert.NotContains(t, string(source), o.statement)
		assert.ErrorContains(t, copyWithout(o.statement, edited, edited), "has it 0 times")
	}
}

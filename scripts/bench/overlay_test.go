package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheEarlyDialsCanBeLeftOut(t *testing.T) {
	edited := filepath.Join(t.TempDir(), "edited")
	require.NoError(t, copyWithout(dialStatement, filepath.Join("../..", bootFile), edited))
	source, err := os.ReadFile(edited)
	require.NoError(t, err)
	assert.NotContains(t, string(source), dialStatement)
	assert.ErrorContains(t, copyWithout(dialStatement, edited, edited), "has it 0 times")
}

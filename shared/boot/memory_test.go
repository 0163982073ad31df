package boot

import (
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMemoryIsLimitedUnlessTheOperatorHasChosenALimit(t *testing.T) {
	const chosen = 1 << 30
	original := debug.SetMemoryLimit(chosen)
	defer debug.SetMemoryLimit(original)

	t.Setenv("GOMEMLIMIT", "1GiB")
	limitMemory()
	assert.EqualValues(t, chosen, debug.SetMemoryLimit(-1)) // a negative limit only reads

	t.Setenv("GOMEMLIMIT", "")
	limitMemory()
	assert.EqualValues(t, 64<<20, debug.SetMemoryLimit(-1))
}

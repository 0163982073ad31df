package e2e

import (
	"testing"

	"sharelinks/scripts/testbed"
)

func TestMain(m *testing.M) { testbed.Main(m) }

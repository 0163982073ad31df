package boot

import (
	"os"
	"runtime/debug"
)

// softMemoryLimit has the collector run early for a body of megabytes, whose garbage would otherwise
// double the heap. No usual request comes near it.
const softMemoryLimit = 64 << 20

// limitMemory yields to GOMEMLIMIT, which the runtime has already applied.
func limitMemory() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(softMemoryLimit)
	}
}

package guarantees

import (
	"flag"
	"fmt"
	"log"
	"testing"

	"sharelinks/scripts/testbed"
)

var (
	soak = flag.Bool("soak", false, "run at full length")
	seed = flag.Uint64("seed", 1, "the seed of every random choice, from 1")
)

func TestMain(m *testing.M) {
	flag.Parse()
	defaults := map[string]any{
		"rapid.seed": *seed, "rapid.checks": sized(20, 300), "rapid.steps": 60, "rapid.nofailfile": true,
		// Much of the time goes on the SDK's pauses between attempts.
		"test.parallel": 6,
	}
	flag.Visit(func(given *flag.Flag) { delete(defaults, given.Name) })
	for name, value := range defaults {
		if err := flag.Set(name, fmt.Sprint(value)); err != nil {
			log.Fatal(err)
		}
	}
	testbed.Main(m)
}

// sized picks a test's size.
func sized[N int | uint64](quick, full N) N {
	if *soak {
		return full
	}
	return quick
}

// The benchmark runs the real bootstraps beside two baselines, and says which targets they meet.
// README.md has the method. It reads /proc, so it needs Linux.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

type section struct {
	name, title string
	run         func(context.Context, *bench) error
}

var sections = []section{
	{"cold", "from a function's start to its first reply", coldStarts},
	{"warm", "CPU for a request to a public link", warmReads},
	{"distance", "round trips in sequence, with every service 100 ms away and links that are new to the instance; and a browser's, from Play to sound", distance},
	{"dials", "a first request over TLS with every service 2 ms away, with early dials / without", earlyDials},
	{"footprint", "memory and size", footprint},
	{"memory", "peak memory for long lists, at a tenth of the route's largest body, at that, and at ten times it; and for previews", memory},
	{"counts", "get-share, round trips and capacity units", counts},
	{"batch", "by-message-ids, 500 ids, 50 of them shared, 5 ms added to each call", batchOfMessages},
	{"previews", "forwards that are new to a warm instance, read one at a time / previewed at once, 5 ms added to each call", previews},
	{"agents", "bytes before compression, for a 45-minute recording with a time for each word", agents},
	{"revoke", "revoking all of a message's shares or a user's links, until the 204", revokeAll},
	{"scale", "each function, 100,000 shares in the table against 10,000", scale},
	{"sync", "sharelinks sync, from its start to its exit, in one run", syncRates},
	{"erase", "the relay erases one user from a table of 100,000 items, measured once", erase},
	{"load", "60 s of mixed load", load},
}

// bench is what the sections share.
type bench struct {
	programs
	report
}

func main() {
	only := flag.String("only", "", "the sections to run, with commas between: "+namesOf(sections)+" (default all)")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, *only)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, only string) error {
	chosen, err := choose(only)
	if err != nil {
		return err
	}
	if runtime.GOOS != "linux" {
		return errors.New("CPU time and memory are read from /proc, so this runs on Linux only")
	}
	fmt.Printf("%s on %s, %d cores. A figure is a median; in brackets, the middle half of its samples.\n",
		runtime.Version(), runtime.GOARCH, runtime.NumCPU())
	b := &bench{report: report{out: os.Stdout}}
	if b.programs, err = build(ctx); err != nil {
		return err
	}
	defer b.log.Close()

	started := time.Now()
	for _, section := range chosen {
		b.heading(section.name + ": " + section.title)
		sectionStarted := time.Now()
		if err := section.run(ctx, b); err != nil {
			return fmt.Errorf("%s: %w (the functions' output is in %s)", section.name, err, b.log.Name())
		}
		fmt.Printf("  (%s)\n", time.Since(sectionStarted).Round(time.Second))
	}
	fmt.Printf("\n%d targets met and %d missed, in %s.\n", b.met, b.missed, time.Since(started).Round(time.Second))
	return nil
}

func choose(only string) (chosen []section, err error) {
	for name := range strings.FieldsSeq(strings.ReplaceAll(only, ",", " ")) {
		i := slices.IndexFunc(sections, func(s section) bool { return s.name == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no section %q: choose from %s", name, namesOf(sections))
		}
		chosen = append(chosen, sections[i])
	}
	if chosen == nil {
		return sections, nil
	}
	return chosen, nil
}

func namesOf(sections []section) string {
	var names []string
	for _, section := range sections {
		names = append(names, section.name)
	}
	return strings.Join(names, ", ")
}

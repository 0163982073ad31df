package main

import (
	"fmt"
	"os"
	"time"

	"golang.org/x/term"

	"sharelinks/scripts/internal/importer"
)

// stepReport shows on standard error how far a command of several steps has got. On a terminal it keeps to one line.
// In a log it writes a line as each step ends, and now and then during a long one.
type stepReport struct {
	onTerminal bool
	current    importer.Step
	// shown is the step as it was last written, and shownAt when that was.
	shown   importer.Step
	shownAt time.Time
}

func newStepReport() *stepReport {
	return &stepReport{onTerminal: term.IsTerminal(int(os.Stderr.Fd())), shownAt: time.Now()}
}

func (r *stepReport) step(step importer.Step) {
	isNew := step.Name != r.current.Name
	if isNew {
		r.finish()
	}
	waited := time.Since(r.shownAt)
	if r.current = step; waited >= 10*time.Second || r.onTerminal && (isNew || waited >= 100*time.Millisecond) {
		r.show()
	}
}

func (r *stepReport) show() {
	text := fmt.Sprintf("%s: %d", r.current.Name, r.current.Rows)
	if r.current.Total > 0 {
		text += fmt.Sprint(" of ", r.current.Total)
	}
	if r.clear(); r.onTerminal {
		fmt.Fprint(os.Stderr, text, " rows")
	} else {
		fmt.Fprintln(os.Stderr, text, "rows")
	}
	r.shown, r.shownAt = r.current, time.Now()
}

// clear makes way for another line.
func (r *stepReport) clear() {
	if r.onTerminal {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
}

func (r *stepReport) note(text string) {
	r.clear()
	fmt.Fprintln(os.Stderr, text)
}

// finish ends the current step.
func (r *stepReport) finish() {
	if !r.onTerminal && r.current != r.shown {
		r.show()
	}
	r.clear()
}

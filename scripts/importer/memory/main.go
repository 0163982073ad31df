//go:build unix

// Command memory prints the peak resident memory of `sharelinks import` and `sharelinks sync`. The far end is a
// loopback server that keeps nothing, so only the command is measured.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
)

// layout is a kind of file. Its row is a format for the row's number.
type layout struct{ kind, format, head, row, separator, tail string }

var (
	messages = layout{
		kind: "messages", format: "JSON Lines", separator: "\n",
		row: `{"_id":{"$oid":"%024x"},"creator_id":"author","channel_ids":["general"],"text":"` + strings.Repeat("word ", 200) + `"}`,
	}
	memberships = layout{kind: "memberships", format: "CSV", head: "user_id,type,id,member\n", row: "user%d,channel,general,true", separator: "\n"}
	shares      = layout{
		kind: "shares", format: "one array on one line", head: "[", separator: ",", tail: "]",
		row: `{"_id":{"$oid":"%024x"},"shared_message_id":"m1","share_type":"link","access_type":"public",` +
			`"created_by":"author","created_at":{"$date":"2024-05-06T07:08:09.000Z"}}`,
	}
)

// program is the path of sharelinks.
type program string

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: memory PATH-OF-SHARELINKS")
	}
	command := program(os.Args[1])
	for _, part := range []func() error{command.measureImports, command.measureSyncs, command.measureFloor} {
		if err := part(); err != nil {
			log.Fatal(err)
		}
	}
}

func (p program) measureImports() error {
	sink := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		if w.Header().Set("Content-Type", "application/json"); r.Method == http.MethodPost {
			w.WriteHeader(http.StatusNoContent)
		}
	}))
	defer sink.Close()

	fmt.Println("| Import | 10,000 rows | 100,000 rows |\n|---|---|---|")
	for _, layout := range []layout{messages, memberships, shares} {
		fmt.Printf("| %s, %s |", layout.kind, layout.format)
		for _, rows := range []int{10_000, 100_000} {
			peak, err := p.peakWith(layout, rows, fmt.Sprint(" ", rows, " "), "import", "--url", sink.URL)
			if err != nil {
				return err
			}
			fmt.Printf(" %.0f MB |", peak)
		}
		fmt.Println()
	}
	return nil
}

// measureFloor comes last. A child's peak starts from its parent's, so only a figure above this one is the command's own.
func (p program) measureFloor() error {
	peak, err := p.peak("", "--version")
	if err == nil {
		fmt.Printf("\nA command that does nothing is given %.0f MB.\n", peak)
	}
	return err
}

// peakWith runs a command on a new file.
func (p program) peakWith(l layout, rows int, report, command string, options ...string) (megabytes float64, err error) {
	file, err := os.CreateTemp("", "sharelinks-rows-")
	if err != nil {
		return 0, err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(l.write(file, rows), file.Close()); err != nil {
		return 0, err
	}
	return p.peak(report, append([]string{command, l.kind, file.Name()}, options...)...)
}

// peak fails unless the command's output has the report.
func (p program) peak(report string, args ...string) (megabytes float64, err error) {
	cmd := exec.Command(string(p), args...)
	cmd.Env = append(os.Environ(), "SHARELINKS_TOKEN=unchecked")
	if output, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(output), report) {
		return 0, errors.Join(fmt.Errorf("%s did not report %q: %s", cmd, report, output), err)
	}
	peak := cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS != "darwin" { // which alone counts in bytes
		peak *= 1024
	}
	return float64(peak) / 1e6, nil
}

func (l layout) write(file io.Writer, rows int) error {
	text := bufio.NewWriter(file)
	before := l.head
	for n := range rows {
		fmt.Fprintf(text, before+l.row, n)
		before = l.separator
	}
	fmt.Fprint(text, l.tail)
	return text.Flush()
}

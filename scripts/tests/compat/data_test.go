//go:build compat

package compat

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var (
	ticketInURL = regexp.MustCompile(`\?ticket=([\w-]+)`)
	eventID     = regexp.MustCompile(`: event [^.]+`) // in a label; it differs from folder to folder
)

// scenario is one data folder: how to fill it, and what to ask of it.
type scenario struct {
	name string
	// env gives further settings of the stack.
	env   func(*testing.T) []string
	write func(writer)
	// read changes nothing. use makes the writes whose answers depend on what is stored and never shown.
	read, use func(*answers)
	// expected are answers that show the folder to hold what it is meant to.
	expected facts
	// upgradeOnly matches the answers that a release need not give of later data.
	upgradeOnly *regexp.Regexp
}

func (s scenario) start(t *testing.T, tr tree, dir string) *localStack {
	if s.env == nil {
		return tr.start(t, dir)
	}
	return tr.start(t, dir, s.env(t)...)
}

// written is a folder, with the answers of the tree that wrote it.
type written struct {
	*folder
	answers facts
}

// writtenBy is never cached between runs, since tickets and idempotency keys expire.
func (s scenario) writtenBy(t *testing.T, tr tree) written {
	return once(t, tr, s.name+" data", func() written {
		f := s.writeFolder(t, tr)
		answers := s.ask(t, tr, f)
		if !tr.spoilt {
			require.Empty(t, s.expected.lostIn(answers), "the folder that %s wrote", tr.dir)
		}
		return written{f, answers}
	})
}

// breaksOnUpgrade has the later tree open what the release wrote.
func (s scenario) breaksOnUpgrade(t *testing.T, released, later tree) []string {
	old := s.writtenBy(t, released)
	return old.answers.lostIn(s.ask(t, later, old.folder))
}

// breaksOnRollback has the release's functions meet what the later ones wrote, as in the middle of a deploy.
// They need not show fields that are new, but must show each that they would of their own data.
func (s scenario) breaksOnRollback(t *testing.T, released, later tree) []string {
	recent, known := s.writtenBy(t, later), map[string]bool{}
	for label := range s.writtenBy(t, released).answers {
		known[eventID.ReplaceAllString(label, "")] = true
	}
	meant := maps.Clone(recent.answers)
	maps.DeleteFunc(meant, func(label, _ string) bool {
		return !known[eventID.ReplaceAllString(label, "")] || s.upgradeOnly != nil && s.upgradeOnly.MatchString(label)
	})
	return meant.lostIn(s.ask(t, released, recent.folder))
}

// answers are what one tree says of its own copy of a folder.
type answers struct {
	*localStack
	*folder
	facts
	stage string
}

func (s scenario) ask(t *testing.T, tr tree, f *folder) facts {
	copied := t.TempDir()
	require.NoError(t, os.CopyFS(copied, os.DirFS(f.dir)))
	a := &answers{localStack: s.start(t, tr, copied), folder: f, facts: facts{}, stage: "as found"}
	defer a.stop()
	s.read(a)

	a.stage = "once the relay has run"
	a.relay(f.leftAt.Add(time.Hour))
	a.relay(f.leftAt.Add(2 * time.Hour))
	a.readEvents()
	s.read(a)

	a.stage = "in use"
	s.use(a)
	return a.facts
}

// note keeps a request's status and its error code. Of a read that succeeds it keeps the reply, and
// of a write the reply's field names, since their values depend on the time.
func (a *answers) note(question, user, request, body string) {
	label := a.stage + ": " + question
	status, reply := a.send(user, request, body)
	a.add(label+".status", status)
	switch {
	case strings.HasPrefix(request, "GET /s/"):
		a.add(label+".shows the text", strings.Contains(reply, "ships on Friday"))
	case status >= http.StatusBadRequest:
		a.add(label+".code", a.field("code", reply))
	case reply == "":
	case !strings.HasPrefix(request, "GET ") && !strings.HasSuffix(request, "/by-message-ids"):
		for field := range factsIn(a.t, label, reply) {
			a.add(field, "there")
		}
	case json.Valid([]byte(reply)):
		maps.Copy(a.facts, factsIn(a.t, label, ticketInURL.ReplaceAllString(reply, "?ticket=…")))
	default:
		a.add(label+".body", reply)
	}
}

func (a *answers) readEvents() {
	var events []map[string]any
	require.NoError(a.t, json.Unmarshal([]byte(a.must(anonymous, "GET /_dev/events", "")), &events))
	seen, counts := map[any]bool{}, map[string]int{}
	for _, event := range events {
		if !seen[event["id"]] { // an event may come twice
			seen[event["id"]] = true
			counts[fmt.Sprint(event["type"])]++
			a.add(fmt.Sprint(a.stage, ": event ", event["id"]), event)
		}
	}
	for kind, count := range counts {
		a.add(a.stage+": events."+kind, count)
	}
}

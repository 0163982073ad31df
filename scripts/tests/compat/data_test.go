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

const memoText = "Zoë ships on Friday"

var (
	ticketInURL = regexp.MustCompile(`\?ticket=([\w-]+)`)
	eventID     = regexp.MustCompile(`: event [^.]+`) // in a label; it differs from folder to folder
)

type writtenData struct {
	*folder
	answers facts
}

var writtenByRelease *writtenData

// releasedData is made once, by the first test to ask.
func releasedData(t *testing.T) *writtenData {
	if writtenByRelease == nil {
		dir := released.path("build/compat/data")
		require.NoError(t, os.RemoveAll(dir))
		f := writeFolder(t, released, dir)
		writtenByRelease = &writtenData{f, ask(t, released, f).complete(t)}
	}
	return writtenByRelease
}

// breaksInReleasedData is an upgrade: the later tree opens what the release wrote.
func breaksInReleasedData(t *testing.T, later tree) []string {
	written := releasedData(t)
	return written.answers.lostIn(ask(t, later, written.folder).facts)
}

// breaksInLaterData is the middle of a deploy: the release's functions meet what the later ones wrote.
// They need not show fields that are new, but must show each that they would of their own data.
func breaksInLaterData(t *testing.T, later tree) []string {
	known := map[string]bool{}
	for label := range releasedData(t).answers {
		known[eventID.ReplaceAllString(label, "")] = true
	}
	f := writeFolder(t, later, t.TempDir())
	meant := ask(t, later, f).complete(t)
	maps.DeleteFunc(meant, func(label, _ string) bool { return !known[eventID.ReplaceAllString(label, "")] })
	return meant.lostIn(ask(t, released, f).facts)
}

// answers are what one tree says of its own copy of a folder.
type answers struct {
	*localStack
	*folder
	facts
	stage string
}

func ask(t *testing.T, tr tree, f *folder) *answers {
	copied := t.TempDir()
	require.NoError(t, os.CopyFS(copied, os.DirFS(f.dir)))
	a := &answers{localStack: tr.start(t, copied), folder: f, facts: facts{}, stage: "as found"}
	defer a.stop()
	a.readEverything()

	a.stage = "once the relay has run"
	a.relay(f.leftAt.Add(time.Hour))
	a.relay(f.leftAt.Add(2 * time.Hour))
	a.readEvents()
	a.readEverything()

	a.stage = "in use"
	a.useIt()
	return a
}

// complete makes sure that the folder holds what it is meant to, by the word of the tree that wrote it.
func (a *answers) complete(t *testing.T) facts {
	require.Empty(t, facts{
		"as found: guest reads workspace_group.status":          "200",
		"as found: guest reads " + expiredLink + ".status":      "403",
		"as found: guest reads all revoked.code":                `"SHARED_MESSAGE_ACCESS_REVOKED"`,
		"as found: every lock's ticket reads.status":            "200",
		"as found: every lock's media ticket plays.body":        `"the sound of a voice"`,
		"as found: relocked's ticket reads.code":                `"SHARE_LINK_LOCKED"`,
		"once the relay has run: events.share.created":          "1",
		"once the relay has run: events.share.updated":          "1",
		"once the relay has run: events.share.revoked":          "4",
		"once the relay has run: events.message.shares_revoked": "2",
		"in use: guest opens one view left, try 1.status":       "200",
		"in use: guest opens one view left, try 2.code":         `"VIEW_LIMIT_REACHED"`,
	}.lostIn(a.facts))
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

func (a *answers) readEverything() {
	for _, share := range a.shares {
		path := base + "/" + share.id
		for _, user := range []string{anonymous, "outsider", "guest"} {
			a.note(user+" reads "+share.name, user, "GET "+path, "")
		}
		for _, shape := range []string{"/v3", "/v6", "/simplified"} {
			a.note("sharer reads "+share.name+" as "+shape, "sharer", "GET "+shape+path, "")
		}
		a.note("guest plays "+share.name, "guest", "GET "+path+"/audio", "")
		a.note("guest downloads from "+share.name, "guest", "GET "+path+"/attachments/signedurl/file?download=true", "")
		a.note("the page of "+share.name, anonymous, "GET /s/"+share.id, "")
	}
	for _, held := range a.tickets {
		a.note(held.name+" reads", anonymous, "GET "+base+"/"+held.share+"?ticket="+held.text, "")
		a.note(held.name+" plays", anonymous, "GET "+base+"/"+held.share+"/audio?ticket="+held.text, "")
	}
	for _, message := range []string{"memo", "withdrawn", "swept", "half-swept", "third-carrier", "hidden", "erased"} {
		a.note("the host reads "+message, host, "GET /directory/messages/"+message, "")
		for _, query := range []string{"", "?include_inactive=true&limit=100"} {
			a.note("the author lists "+message+query, "author", "GET "+base+"/shared-links/"+message+query, "")
		}
	}
	for _, version := range []string{"2", "3", "6"} {
		a.accept = "application/json;version=" + version
		a.note("accepting "+a.accept, anonymous, "GET "+base+"/"+a.id("public"), "")
	}
	a.accept = ""
	a.note("the sharer's own list", "sharer", "GET "+base+"?include_inactive=true&limit=100", "")
	a.note("a kept cursor", "sharer", "GET "+base+"?limit=100&cursor="+a.cursor, "")
	a.note("by message ids", "author", "POST "+base+"/by-message-ids", `{"message_ids":["memo","withdrawn","erased"]}`)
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

// useIt makes the writes whose answers depend on what is stored and never shown.
func (a *answers) useIt() {
	for _, name := range []string{"password", "one view left", "used up", "every lock", importedLink} {
		for try := 1; try <= 2; try++ {
			a.note(fmt.Sprint("guest opens ", name, ", try ", try), "guest", "POST "+base+"/"+a.id(name)+"/open", `{"password":"`+password+`"}`)
		}
	}
	a.note("a wrong password", "guest", "POST "+base+"/"+a.id("password")+"/open", `{"password":"another guess"}`)
	for _, carrier := range []string{"carrier", "old-carrier"} {
		a.note("forwarding into "+carrier+" again", "sharer", "POST "+base, `{"shared_message_id":"memo",`+into(carrier)+`}`)
	}
	a.note("storing an erased message", host, "PUT /directory/messages/erased", `{"creator_id":"author"}`)

	a.must(host, "PUT /directory/messages/memo", `{"creator_id":"author","status":"deleted","version":4}`)
	a.must(host, "PUT /directory/workspace-groups/partners", `{"workspace_ids":[],"version":4}`)
	a.must(host, "POST /directory/memberships", `{"changes":[{"user_id":"outsider","type":"channel","id":"guests","member":true,"version":4}]}`)
	a.note("after older versions, guest reads", "guest", "GET "+base+"/"+a.id("workspace_group"), "")
	a.note("after older versions, outsider reads", "outsider", "GET "+base+"/"+a.id("channel"), "")

	a.must(host, "POST /directory/shares", importing("imported-after-revoke-all", "withdrawn", public))
	a.note("an import from before a revoke-all", anonymous, "GET "+base+"/imported-after-revoke-all", "")

	a.note("creating", "sharer", "POST "+base, `{"shared_message_id":"memo",`+public+`}`)
	a.note("uploading", host, "POST /directory/uploads", "{}")
	a.note("updating", "sharer", "PUT "+base+"/"+a.id("expiring")+"/access", "{"+only("user", "guest")+"}")
	a.note("revoking", "sharer", "PUT "+base+"/revoke-access", `{"share_link_id":"`+a.id("public")+`"}`)
	a.note("revoking all", "author", "PUT "+base+"/revoke-access", `{"shared_message_id":"withdrawn"}`)
	for _, name := range []string{"expiring", "public", "made after revoke-all"} {
		a.note("after that, outsider reads "+name, "outsider", "GET "+base+"/"+a.id(name), "")
	}
}

//go:build compat

package compat

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path"
	"regexp"
	"strings"
	"testing"
	"time"
)

// controlData has suspensions, policies, views with progress, idempotency keys and fetched copies.
var controlData = scenario{
	name: "controls",
	env:  startHost,
	write: func(w writer) {
		w.fetchedCopies()
		w.idempotencyKeys()
		w.views()
		w.users()
		w.policies()
	},
	read: (*answers).readControls,
	use: func(a *answers) {
		a.useCopies()
		a.useKeys()
		a.useViews()
		a.useUsersAndPolicies()
	},
	// Given a later version's cursor, 7a36fab lists again the view that ended the page before.
	upgradeOnly: regexp.MustCompile(`a kept cursor\.results`),
	expected: facts{
		"as found: reading suspended.code":                     `"SHARE_LINK_SUSPENDED"`,
		"as found: reading restored.status":                    "200",
		"as found: reading leaver's.code":                      `"SHARED_MESSAGE_ACCESS_REVOKED"`,
		"as found: reading leaver's, made later.status":        "200",
		"as found: reading off.code":                           `"BLOCKED_BY_POLICY"`,
		"as found: reading off, in parts.code":                 `"BLOCKED_BY_POLICY"`,
		"as found: reading off, in its own item.code":          `"BLOCKED_BY_POLICY"`,
		"as found: the views of viewed.results.length":         "3",
		"as found: the views of viewed.results[2].heard_ms":    "4000",
		"as found: the views of viewed.results[2].viewer_id":   `"guest"`,
		"once the relay has run: events.share.first_viewed":    "1",
		"once the relay has run: events.share.revoked":         "1",
		"in use: after a late push.text":                       `"` + memoText + `"`,
		"in use: after an older answer.text":                   `"Edited since"`,
		"in use: the key of keyed again gives the same share":  "true",
		"in use: the key of keyed with another request.code":   `"IDEMPOTENCY_KEY_REUSED"`,
		"in use: after more progress[2]":                       "4000",
		"in use: after more progress[1]":                       "9000",
		"in use: a link that lasts too long.code":              `"BLOCKED_BY_POLICY"`,
		"in use: after older versions, reading suspended.code": `"SHARE_LINK_SUSPENDED"`,
		"in use: after older versions, reading off.code":       `"BLOCKED_BY_POLICY"`,
	},
}

// startHost serves any message that the stack asks for. Its workspace is its id up to any dot.
func startHost(t *testing.T) []string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		id, text := path.Base(r.URL.Path), memoText
		workspace, kind, _ := strings.Cut(id, ".")
		for i := 0; kind == "long" && len(text) < 20_000; i++ { // too long for the message's own item
			text += fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, i)))
		}
		fmt.Fprintf(w, `{"_id":%q,"creator_id":"author","channel_ids":["team"],"workspace_ids":[%q],"text":%q,"duration_ms":60000,
			"created_at":"2020-01-01T00:00:00Z","last_updated_at":"2024-06-01T00:00:00Z"}`, id, workspace, text)
	}))
	t.Cleanup(server.Close)
	return []string{"MESSAGE_URL=" + server.URL + "/messages/{id}"}
}

func edit(text, date string) string {
	return `{"creator_id":"author","channel_ids":["team"],"text":"` + text + `","last_updated_at":"` + date + `T00:00:00Z"}`
}

func (w writer) fetchedCopies() {
	w.share("fetched", "fetched", public)
	w.share("edited", "edited", public)
	w.must(host, "PUT /directory/messages/edited", edit("Edited since", "2024-07-01"))
}

func (a *answers) useCopies() {
	a.must(host, "PUT /directory/messages/fetched", edit("From before the fetch", "2024-05-01"))
	a.noteText("after a late push", "fetched")
	a.must(host, "PUT /directory/messages/fetched", edit("From after the fetch", "2024-08-01"))
	a.noteText("after a newer push", "fetched")
	a.must("sharer", "POST "+base, creating("edited", public))
	a.noteText("after an older answer", "edited")
}

func (a *answers) noteText(question, message string) {
	a.add(a.stage+": "+question+".text", a.field("text", a.must(host, "GET /directory/messages/"+message, "")))
}

// keyed has the fields of each create, by a name that is also its Idempotency-Key.
var keyed = map[string]string{"keyed": public, "keyed-locked": public + locked, "keyed-forward": into("keyed-carrier")}

func (w writer) idempotencyKeys() {
	defer clear(w.header)
	for _, key := range []string{"keyed", "keyed-locked", "keyed-forward"} {
		w.header.Set("Idempotency-Key", key)
		w.shareAs("author", key, "memo", keyed[key])
	}
}

func (a *answers) useKeys() {
	defer clear(a.header)
	for key, fields := range keyed {
		a.header.Set("Idempotency-Key", key)
		question := "the key of " + key
		_, reply := a.send("author", "POST "+base, creating("memo", fields))
		a.add(a.stage+": "+question+" again gives the same share", strings.Contains(reply, `"_id":"`+a.id(key)+`"`))
		a.note(question+" with another request", "author", "POST "+base, creating("memo", public+`,"password":"another password"`))
	}
}

// views leaves some on the share itself, some on its counter, and a first one whose event is unsent.
func (w writer) views() {
	w.share("viewed", "memo", public)
	w.share("limited", "memo", public+`,"max_views":9`)
	for _, view := range []struct {
		share, user string
		heardMS     int
	}{{"viewed", "guest", 4000}, {"viewed", anonymous, 5000}, {"viewed", "suspended", 0}, {"limited", "guest", 1000}, {"limited", anonymous, 2000}} {
		id := w.id(view.share)
		w.header.Set("Idempotency-Key", fmt.Sprint(view.heardMS)) // a release that stores nothing for it ignores it
		held := ticket{view.share + " by " + view.user, id, w.field("ticket", w.must(view.user, "POST "+base+"/"+id+"/open", "{}"))}
		w.must(anonymous, held.progress(), fmt.Sprintf(`{"heard_ms":%d}`, view.heardMS))
		w.tickets = append(w.tickets, held)
		time.Sleep(time.Millisecond) // so that the list's order is known
	}
	clear(w.header)
	w.cursor = w.field("next_cursor", w.must("sharer", "GET "+base+"/views/"+w.id("viewed")+"?limit=1", ""))
	w.leaveUnfinished(w.leftAt, "guest", "POST "+base+"/"+w.share("first view unsent", "memo", public)+"/open", "{}")
}

func (t ticket) progress() string {
	return "POST " + base + "/" + t.share + "/progress?ticket=" + t.text
}

// useViews shows that each ticket still names its view, and that the figure only grows.
func (a *answers) useViews() {
	for i, held := range a.tickets {
		a.note("progress of "+held.name, anonymous, held.progress(), fmt.Sprintf(`{"heard_ms":%d}`, 3000+6000*i))
	}
	listed := factsIn(a.t, "", a.must("sharer", "GET "+base+"/views/"+a.id("viewed"), ""))
	for i := range 3 {
		a.facts[fmt.Sprintf("%s: after more progress[%d]", a.stage, i)] = listed[fmt.Sprintf(".results[%d].heard_ms", i)]
	}
	a.must("outsider", "POST "+base+"/"+a.id("viewed")+"/open", "{}")
	a.facts[a.stage+": after another view.view_count"] = factsIn(a.t, "", a.must("sharer", "GET "+base+"/"+a.id("viewed"), ""))[".view_count"]
}

// users leaves two suspensions, one of them lifted, and two users whose links were revoked, one of them
// before the relay last ran.
func (w writer) users() {
	for _, user := range []string{"suspended", "restored"} {
		w.shareAs(user, user, "memo", public)
	}
	w.putTogether(map[string]string{
		"/directory/users/suspended": `{"status":"suspended","version":5}`,
		"/directory/users/restored":  `{"status":"suspended","version":4}`,
	})
	w.must(host, "PUT /directory/users/restored", `{"status":"active","version":5}`)

	w.shareAs("swept", "swept user's", "memo", public)
	earlier := w.leftAt.Add(-time.Hour)
	w.leaveUnfinished(earlier, host, "PUT "+base+"/revoke-access", `{"created_by":"swept"}`)
	w.relay(earlier.Add(50 * time.Second))

	w.shareAs("leaver", "leaver's", "memo", public)
	w.leaveUnfinished(w.leftAt, host, "PUT "+base+"/revoke-access", `{"created_by":"leaver","actor_id":"security"}`)
	w.shareAs("leaver", "leaver's, made later", "memo", public)
}

func policyOf(workspace string) string { return "/directory/workspaces/" + workspace + "/policy" }

// policies fills the item that policies share, so that the last one has an item of its own.
func (w writer) policies() {
	w.share("off", "off", public)
	w.share("off, in parts", "off.long", public)
	w.share("off, in its own item", "overflow", public)
	w.share("password wanted", "password", public)
	w.share("password given", "password", public+locked)
	w.putTogether(map[string]string{
		policyOf("off"):      `{"public_links":"off","version":5}`,
		policyOf("password"): `{"public_links":"password"}`,
		policyOf("brief"):    `{"max_link_days":7}`,
	})
	fillers := map[string]string{}
	for i := range 28 {
		fillers[policyOf(fmt.Sprintf("%0128d", i))] = `{"public_links":"off"}`
	}
	w.putTogether(fillers)
	w.must(host, "PUT "+policyOf("overflow"), `{"public_links":"off"}`)
}

func (a *answers) useUsersAndPolicies() {
	a.note("a link that lasts too long", "sharer", "POST "+base, creating("brief", public+`,"end_access_at":"2100-01-01T00:00:00Z"`))
	a.note("a suspended user shares", "suspended", "POST "+base, creating("memo", public))
	a.must(host, "POST /directory/shares", strings.Replace(importing(importedLink, "memo", public), `"sharer"`, `"leaver"`, 1))
	a.note("an import from before its sharer left", anonymous, "GET "+base+"/"+importedLink, "")
	a.putTogether(map[string]string{
		"/directory/users/suspended": `{"status":"active","version":4}`,
		"/directory/users/restored":  `{"status":"suspended","version":4}`,
		policyOf("off"):              `{"version":4}`,
		policyOf("overflow"):         `{}`,
	})
	for _, name := range []string{"suspended", "restored", "off", "off, in its own item"} {
		a.note("after older versions, reading "+name, anonymous, "GET "+base+"/"+a.id(name), "")
	}
}

func (a *answers) readControls() {
	for _, share := range a.shares {
		a.note("reading "+share.name, anonymous, "GET "+base+"/"+share.id, "")
	}
	for _, name := range []string{"viewed", "limited", "first view unsent"} {
		a.note("the views of "+name, "sharer", "GET "+base+"/views/"+a.id(name), "")
	}
	a.note("a kept cursor", "sharer", "GET "+base+"/views/"+a.id("viewed")+"?cursor="+a.cursor, "")
	for _, held := range a.tickets {
		a.note("the ticket of "+held.name, anonymous, "GET "+base+"/"+held.share+"?ticket="+held.text, "")
	}
	for _, message := range []string{"memo", "fetched", "edited", "off.long"} {
		a.note("the host reads "+message, host, "GET /directory/messages/"+message, "")
		a.note("the host lists "+message, host, "GET "+base+"/shared-links/"+message+"?include_inactive=true&limit=100", "")
	}
	for _, user := range []string{"sharer", "suspended", "leaver", "swept"} {
		a.note("the host lists "+user+"'s", host, "GET "+base+"?include_inactive=true&limit=100&created_by="+user, "")
	}
}

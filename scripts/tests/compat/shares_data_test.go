//go:build compat

package compat

import (
	"crypto/rand"
	"fmt"
	"strings"
	"time"
)

const (
	importedLink, importedForward = "an-imported-link", "an-imported-forward"
	expiredLink, revokedLink      = "an-expired-imported-link", "a-revoked-imported-link"
)

// shareData has every kind of share, audience, lock and ticket. The author wrote the messages, the
// sharer is in their channel, and the guest is in every audience.
var shareData = scenario{
	name: "shares",
	write: func(w writer) {
		w.directory()
		w.liveShares()
		w.locksAndTickets()
		w.imports()
		w.endedShares()
		w.sweptShares()
		w.unfinishedWork()
		w.cursor = w.field("next_cursor", w.must("sharer", "GET "+base+"?limit=2", ""))
	},
	read: (*answers).readShares,
	use:  (*answers).useShares,
	expected: facts{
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
	},
}

func (w writer) put(id, fields string) {
	w.must(host, "PUT /directory/messages/"+id, `{"creator_id":"author","channel_ids":["team"],`+fields+`}`)
}

// intoNew stores a carrier, and returns the fields of a forward into it.
func (w writer) intoNew(carrier string) string {
	w.must(host, "PUT /directory/messages/"+carrier, `{"creator_id":"sharer","channel_ids":["guests"]}`)
	return into(carrier)
}

func into(carrier string) string {
	return `"share_type":"forward","access_type":"forward","message_id":"` + carrier + `"`
}

func only(kind, id string) string {
	return `"access_type":"specified","specified_access":[{"type":"` + kind + `","ids":["nobody","` + id + `"]}]`
}

func (w writer) directory() {
	slot := w.must(host, "POST /directory/uploads", `{"mime_type":"audio/mpeg"}`)
	w.must(anonymous, "PUT "+w.field("url", slot), "the sound of a voice")
	w.put("memo", fmt.Sprintf(`"version":5,"name":"Plans","text":"%s","type":"voicememo","workspace_ids":["acme"],
		"parent_message_id":"thread","duration_ms":1200,"created_at":"2020-01-02T03:04:05Z",
		"text_models":[{"type":"transcript","audio_id":"audio","language_id":"en","value":"%[1]s","timecodes":[{"t":"Zoë","s":0,"e":400}]}],
		"audio_models":[{"_id":"audio","s3_key":%[2]q,"extension":"mp3","streaming":false,"language":"en","duration_ms":1200,
			"waveform_percentages":[0.5,1],"is_original_audio":true}],
		"attachments":[{"_id":"file","type":"file","s3_key":%[2]q,"filename":"plans.txt","mime_type":"text/plain","length_in_bytes":20,
			"creator_id":"author","created_at":"2020-01-02T03:04:06Z"},{"_id":"site","type":"link","link":"https://example.com/"}]`,
		memoText, w.field("s3_key", slot)))
	w.put("long", `"text":"`+randomText(800_000)+`"`) // it takes several items
	w.must(host, "POST /directory/memberships", `{"changes":[
		{"user_id":"sharer","type":"channel","id":"team","member":true},
		{"user_id":"guest","type":"channel","id":"guests","member":true},
		{"user_id":"guest","type":"workspace","id":"partner","member":true},
		{"user_id":"outsider","type":"channel","id":"guests","member":false,"version":5}]}`)
	w.must(host, "PUT /directory/workspace-groups/partners", `{"workspace_ids":["partner"],"version":5}`)
}

func (w writer) liveShares() {
	w.share("public", "memo", public)
	w.share("long", "long", public)
	w.share("expiring", "memo", public+`,"end_access_at":"2100-01-01T00:00:00Z"`)
	for _, audience := range []struct{ kind, id string }{{"user", "guest"}, {"channel", "guests"}, {"workspace", "partner"}, {"workspace_group", "partners"}} {
		w.share(audience.kind, "memo", `"share_type":"link",`+only(audience.kind, audience.id))
	}
	w.share("forward", "memo", w.intoNew("carrier"))
	w.must("sharer", "PUT "+base+"/"+w.share("narrowed", "memo", public)+"/access", "{"+only("user", "guest")+"}")
}

func (w writer) locksAndTickets() {
	w.share("password", "memo", public+locked)
	w.share("one view left", "memo", public+`,"max_views":2`)
	w.share("used up", "memo", public+`,"max_views":1`)
	w.share("every lock", "memo", `"share_type":"link",`+only("user", "guest")+locked+`,"max_views":9`)
	w.share("relocked", "memo", public+`,"max_views":9`)
	for _, holder := range []struct{ share, user string }{
		{"password", anonymous}, {"one view left", anonymous}, {"used up", anonymous}, {"relocked", anonymous},
		{"every lock", "guest"}, {"channel", "guest"}, {"forward", "guest"},
	} {
		share := w.id(holder.share)
		reading := w.field("ticket", w.must(holder.user, "POST "+base+"/"+share+"/open", `{"password":"`+password+`"}`))
		media := ticketInURL.FindStringSubmatch(w.must(anonymous, "GET "+base+"/"+share+"?ticket="+reading, ""))[1]
		w.tickets = append(w.tickets, ticket{holder.share + "'s ticket", share, reading}, ticket{holder.share + "'s media ticket", share, media})
	}
	w.must("sharer", "PUT "+base+"/"+w.id("relocked")+"/access", `{"access_type":"public","max_views":3}`)
	w.send(anonymous, "POST "+base+"/"+w.id("password")+"/open", `{"password":"a wrong guess"}`)
}

func (w writer) imports() {
	for _, share := range []struct{ id, fields string }{
		{importedLink, public + `,"max_views":5,"view_count":4`},
		{importedForward, w.intoNew("old-carrier")},
		{"an-expired-imported-forward", w.intoNew("older-carrier") + `,"end_access_at":"2021-01-01T00:00:00Z"`},
		{expiredLink, public + `,"end_access_at":"2021-01-01T00:00:00Z"`},
		{revokedLink, public + `,"revoked_at":"2021-01-01T00:00:00Z","revoked_by":"author"`},
	} {
		w.must(host, "POST /directory/shares", importing(share.id, "memo", share.fields))
		w.shares = append(w.shares, named{share.id, share.id})
	}
}

func importing(id, message, fields string) string {
	return `{"shares":[{"_id":"` + id + `","shared_message_id":"` + message + `","created_by":"sharer","created_at":"2020-06-01T00:00:00Z",` + fields + `}]}`
}

func (w writer) endedShares() {
	for _, id := range []string{w.share("revoked", "memo", public), w.share("revoked forward", "memo", w.intoNew("second-carrier"))} {
		w.must("sharer", "PUT "+base+"/revoke-access", `{"share_link_id":"`+id+`"}`)
	}
	w.share("carrier erased", "memo", w.intoNew("erased-carrier"))
	w.must(host, "DELETE /directory/messages/erased-carrier", "")
	for _, message := range []string{"erased", "hidden"} {
		w.put(message, `"text":"Gone"`)
		w.share(message, message, public)
	}
	w.must(host, "DELETE /directory/messages/erased", "")
	w.put("hidden", `"status":"deleted"`)
}

// sweptShares leaves a revoke-all that the relay has finished, and one that awaits its last pass.
func (w writer) sweptShares() {
	for _, step := range []struct {
		message string
		at      time.Time
	}{{"swept", w.leftAt.Add(-time.Hour)}, {"half-swept", w.leftAt}} {
		w.put(step.message, `"text":"Taken back"`)
		w.share(step.message, step.message, public)
		w.leaveUnfinished(step.at, "author", "PUT "+base+"/revoke-access", `{"shared_message_id":"`+step.message+`"}`)
		w.relay(step.at.Add(50 * time.Second)) // the last pass comes a minute after the revoke-all
	}
}

// unfinishedWork leaves two revoke-alls that the relay has not begun, and an unsent event of each other type.
func (w writer) unfinishedWork() {
	w.put("withdrawn", `"text":"Taken back"`)
	revokeAll := func() {
		w.leaveUnfinished(w.leftAt, "author", "PUT "+base+"/revoke-access", `{"shared_message_id":"withdrawn"}`)
	}
	w.share("all revoked", "withdrawn", public)
	w.share("all revoked forward", "withdrawn", w.intoNew("third-carrier"))
	revokeAll()
	w.share("all revoked again", "withdrawn", public)
	revokeAll()
	w.share("made after revoke-all", "withdrawn", public)

	w.leaveUnfinished(w.leftAt, "sharer", "POST "+base, `{"shared_message_id":"memo",`+public+`}`)
	w.leaveUnfinished(w.leftAt, "sharer", "PUT "+base+"/"+w.share("update unsent", "memo", public)+"/access", "{"+only("user", "guest")+"}")
	w.leaveUnfinished(w.leftAt, "sharer", "PUT "+base+"/revoke-access", `{"share_link_id":"`+w.share("revocation unsent", "memo", public)+`"}`)
}

func (a *answers) readShares() {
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
		accept := "application/json;version=" + version
		a.header.Set("Accept", accept)
		a.note("accepting "+accept, anonymous, "GET "+base+"/"+a.id("public"), "")
	}
	clear(a.header)
	a.note("the sharer's own list", "sharer", "GET "+base+"?include_inactive=true&limit=100", "")
	a.note("a kept cursor", "sharer", "GET "+base+"?limit=100&cursor="+a.cursor, "")
	a.note("by message ids", "author", "POST "+base+"/by-message-ids", `{"message_ids":["memo","withdrawn","erased"]}`)
}

func (a *answers) useShares() {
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

// randomText has at least the given length, and hardly compresses.
func randomText(length int) string {
	var text strings.Builder
	for text.Len() < length {
		text.WriteString(rand.Text())
	}
	return text.String()
}

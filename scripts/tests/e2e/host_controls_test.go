package e2e

import (
	"crypto/rand"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

const (
	blocked, suspended = "BLOCKED_BY_POLICY", "SHARE_LINK_SUSPENDED"
	day                = 24 * time.Hour
)

// newPolicyBed has a voice message of the author's in the workspaces north and south.
func newPolicyBed(t *testing.T) *testbed.Bed {
	t.Parallel()
	bed := testbed.New(t)
	bed.PutVoiceMessage("m", "author", fields{"workspace_ids": []string{"north", "south"}})
	return bed
}

func TestABlockedLinkIsClosedOnEveryRouteUntilItIsRestored(t *testing.T) {
	bed := newPolicyBed(t)
	link := bed.As("author").Link("m")
	path := bed.Path(link)
	for code, c := range map[string]struct {
		set          func(on bool)
		blocker, say string
	}{
		suspended: {func(on bool) {
			bed.PutUser("author", fields{"status": map[bool]string{true: "suspended", false: "active"}[on]}).Want(204)
		}, "suspension", "This link is turned off"},
		blocked: {func(on bool) {
			bed.PutPolicy("south", map[bool]fields{true: {"public_links": "off"}, false: {}}[on])
		}, "policy", "This link is blocked"},
	} {
		for _, on := range []bool{true, false} {
			c.set(on)
			for _, route := range []string{path, "/v3" + path, "/v6" + path, "/simplified" + path, path + "/" + testbed.AudioID, path + "/attachments/signedurl/" + testbed.FileID} {
				assert.Equal(t, on, bed.Anonymous().Get(route).Code() == code, route)
			}
			assert.Equal(t, on, bed.As("author").Post(path+"/open", nil).Code() == code)
			for _, page := range []*testbed.Reply{bed.Anonymous().Get("/s/" + link), bed.Anonymous().Post("/s/"+link, "")} {
				assert.Equal(t, on, page.Status == 403 && strings.Contains(string(page.Body), c.say), page)
				assert.NotContains(t, strings.ToLower(string(page.Body)), "suspen")
			}
			summary := bed.As("author").Post(bed.Path("by-message-ids"), fields{"message_ids": []string{"m"}})
			assert.Equal(t, !on, summary.Field("0.is_public_shared"))
			for _, list := range []string{bed.Path() + "?created_by=author", bed.Path("shared-links", "m") + "?page=1"} {
				for _, owner := range []testbed.Client{bed.As("author"), bed.Host()} {
					assert.Equal(t, on, owner.Get(list).Want(200).Field("results.0") == nil, list)
					assert.Equal(t, on, owner.Get(list+"&include_inactive=true").Field("results.0.blocked_by") == c.blocker, list)
				}
			}
		}
		bed.Anonymous().Get(path).Want(200)
	}
	assert.Len(t, bed.Events(), 2, "only its creation and its first view")
	assert.Len(t, bed.EventsOf(sharing.ShareFirstViewed), 1)
}

func TestVersionsOfASuspension(t *testing.T) {
	bed := newPolicyBed(t)
	link := bed.Path(bed.As("author").Link("m"))
	for _, step := range []struct {
		body fields
		want int
	}{
		{fields{"status": "active", "version": 5}, 200},
		{fields{"status": "suspended", "version": 4}, 200},
		{fields{"status": "Suspended", "version": 5, "reason": "the host's own field"}, 403},
		{fields{"status": "active", "version": 5}, 403},
		{fields{"status": "active"}, 200},
		{fields{"status": "suspended", "version": 4}, 200},
		{fields{"status": "suspended"}, 403},
		{fields{"status": "active", "version": 6}, 200},
	} {
		bed.PutUser("author", step.body).Want(204)
		assert.Equal(t, step.want, bed.Anonymous().Get(link).Status, step.body)
	}
	for _, bad := range []any{nil, fields{}, fields{"status": "deleted"}, fields{"status": true}} {
		assert.Contains(t, bed.PutUser("author", bad).Want(400, "VALIDATION_FAILED").Text("message"), "status")
	}
}

// The first workspaces' policies share an item, and later ones have their own.
func TestVersionsOfAPolicyWhereverItIsStored(t *testing.T) {
	bed := newPolicyBed(t)
	bed.PutPolicy("north", fields{})
	for n := range 25 {
		bed.PutPolicy(fmt.Sprintf("%0128d", n), fields{"public_links": "off"})
	}
	link := bed.Path(bed.As("author").Link("m"))
	for _, workspace := range []string{"north", "south"} {
		for _, step := range []struct {
			body    fields
			public  string
			longest time.Duration
		}{
			{fields{"public_links": "password", "max_link_days": 9, "version": 5}, "password", 9 * day},
			{fields{"public_links": "off", "version": 4}, "password", 9 * day},
			{fields{"max_link_days": 3, "version": 5}, "password", 3 * day},
			{fields{"public_links": " OFF ", "max_link_days": 7, "version": 5}, "off", 3 * day},
			{fields{"max_link_days": 8}, "allowed", 8 * day},
			{fields{"public_links": "off", "version": 4}, "allowed", 8 * day},
			{fields{"max_link_days": nil, "version": 6}, "allowed", 0},
		} {
			bed.PutPolicy(workspace, step.body)
			assert.Equal(t, step.public == "allowed", bed.Anonymous().Get(link).Status == 200, step.body)
			assert.Equal(t, step.public != "off", bed.As("author").Create("m", fields{"password": "open sesame"}).Status == 201, step.body)
			end, _ := bed.As("author").Create("m", testbed.Only("user", "guest")).Want(201).Field("end_access_at").(string)
			assert.Equal(t, map[bool]string{true: bed.Clock.In(step.longest)}[step.longest > 0], end, step.body)
		}
	}
}

func TestABadPolicyLeavesTheStoredOne(t *testing.T) {
	bed := newPolicyBed(t)
	link := bed.Path(bed.As("author").Link("m"))
	bed.PutPolicy("north", fields{"public_links": "off"})
	for body, field := range map[string]string{
		"\ufeff": "body", "\xff\xfe\r\x00\n\x00": "body",
		``: "body", `null`: "body", `{"public_link": "off"}`: "public_link", `{"public_links": ""}`: "public_links", `{"public_links": false}`: "public_links",
		`{"max_link_days": 0}`: "max_link_days", `{"max_link_days": 1.5}`: "max_link_days", `{"max_link_days": 9223372036854775807}`: "max_link_days",
	} {
		assert.Contains(t, bed.Host().Put(testbed.PolicyPath("north"), body).Want(400, "VALIDATION_FAILED").Text("message"), field, body)
	}
	bed.Anonymous().Get(link).Want(403, blocked)
}

func TestARefusalSaysWhatThePolicyAllowsAndAnUpdateMendsTheLink(t *testing.T) {
	bed := newPolicyBed(t)
	author := bed.As("author")
	link, untouched := author.Link("m"), author.Link("m", fields{"password": "open sesame"})
	bed.PutPolicy("north", fields{"public_links": "password", "max_link_days": 30})
	bed.PutPolicy("south", fields{"max_link_days": 7})
	update := func(changes fields) *testbed.Reply {
		return author.Put(bed.Path(link, "access"), overlaid(fields{"access_type": "public"}, changes))
	}

	tooLate := fields{"end_access_at": bed.Clock.In(7*day + time.Millisecond)}
	for _, refusal := range []*testbed.Reply{author.Create("m", tooLate), update(tooLate), update(fields{"end_access_at": nil})} {
		assert.Regexp(t, "needs a password.*max_link_days is 7.*"+bed.Clock.In(7*day), refusal.Want(403, blocked).Text("message"))
	}
	assert.Contains(t, author.Get(bed.Path(link)).Want(403, blocked).Text("message"), "needs a password")
	assert.NotContains(t, bed.Anonymous().Get(bed.Path(link)).Want(403, blocked).Text("message"), "password")

	assert.Equal(t, bed.Clock.In(7*day), update(fields{"password": "open sesame"}).Want(200).Text("end_access_at"))
	bed.Anonymous().Post(bed.Path(link, "open"), fields{"password": "open sesame"}).Want(200)
	update(fields{"password": nil}).Want(403, blocked)

	bed.Clock.Advance(day)
	assert.Equal(t, bed.Clock.In(6*day), update(nil).Want(200).Text("end_access_at"))
	update(fields{"end_access_at": bed.Clock.In(7 * day)}).Want(200)
	bed.Clock.Advance(100 * day)
	author.Get(bed.Path(untouched)).Want(200)
}

func TestThePolicyFollowsTheMessagesWorkspacesAsTheyAreNow(t *testing.T) {
	bed := newPolicyBed(t)
	link := bed.Path(bed.As("author").Link("m"))
	bed.PutPolicy("strict", fields{"public_links": "off"})
	var long strings.Builder
	for range 500 {
		long.WriteString(rand.Text())
	}
	for _, text := range []string{"short", long.String()} {
		for _, others := range [][]string{{}, {"north"}, numberedIDs(100, 100)} {
			bed.PutMessage("m", fields{"creator_id": "author", "text": text, "workspace_ids": append(others, "strict")})
			bed.Anonymous().Get(link).Want(403, blocked)
			bed.PutMessage("m", fields{"creator_id": "author", "text": text, "workspace_ids": others})
			bed.Anonymous().Get(link).Want(200)
		}
	}
}

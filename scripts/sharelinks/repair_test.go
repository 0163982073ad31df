package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/internal/localtest"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

// ran is what a command wrote, and its exit status.
type ran struct {
	stdout, stderr string
	status         int
}

// against runs a command on the service at the URL, as the bed's host.
func against(t *testing.T, bed *testbed.Bed, url, stdin string, args ...string) ran {
	t.Helper()
	cmd := command(t, []string{"SHARELINKS_TOKEN=" + bed.HostToken()}, append(args, "--url", url)...)
	var stdout, stderr bytes.Buffer
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(stdin), &stdout, &stderr
	_ = cmd.Run() // its status is returned
	return ran{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

func (r ran) want(t *testing.T, status int, parts ...string) ran {
	t.Helper()
	require.Equal(t, status, r.status, "%+v", r)
	for _, part := range parts {
		assert.Contains(t, r.stdout+r.stderr, part)
	}
	return r
}

// inFrontOf passes requests on to an instance, except those that intercept answers itself.
func inFrontOf(t *testing.T, instance *testbed.Instance, intercept func(http.ResponseWriter, *http.Request) bool) string {
	target, err := url.Parse(instance.URL)
	require.NoError(t, err)
	proxy := httputil.NewSingleHostReverseProxy(target)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !intercept(w, r) {
			proxy.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func members(from, to int) (csv string) {
	for n := from; n < to; n++ {
		csv += fmt.Sprintf("user-%d,channel,team,true\n", n)
	}
	return csv
}

const membersHeader = "user_id,type,id,member\n"

// newTeam has 20 members, who were pushed a minute ago. opens says whether one can open a link for their channel.
func newTeam(t *testing.T) (bed *testbed.Bed, opens func(user int) bool) {
	t.Parallel()
	bed = testbed.New(t)
	bed.PutMessage("memo", testbed.JSON{"creator_id": "author", "channel_ids": []string{"team"}, "text": "Hello"})
	for n := range 20 {
		bed.Join("team", fmt.Sprint("user-", n))
	}
	link := bed.As("author").Link("memo", testbed.Only("channel", "team"))
	bed.Clock.Advance(time.Minute)
	return bed, func(user int) bool {
		return bed.As(fmt.Sprint("user-", user)).Get(bed.Path(link)).Status == http.StatusOK
	}
}

func syncNow(t *testing.T, bed *testbed.Bed, kind, file string, options ...string) ran {
	t.Helper()
	return against(t, bed, bed.URL, file, append([]string{"sync", kind, "-", "--as-of", bed.Clock.In(0)}, options...)...)
}

func TestCommandSyncFindsAndMendsMemberships(t *testing.T) {
	bed, opens := newTeam(t)
	bed.Join("team", "user-50") // since the snapshot
	file := membersHeader + members(1, 21) + "user-1,channel,team,false\nuser-2,channel,team,false\nuser-2,channel,team,true\n"

	found := syncNow(t, bed, "memberships", file, "--dry-run").want(t, 1, "differs from the file")
	assert.ElementsMatch(t, []string{
		`add "user-20" to the channel "team"`, `remove "user-0" from the channel "team"`, `remove "user-1" from the channel "team"`,
		"Compared 23 memberships. A sync would end with 1 added, 2 removed.", "Left alone, as newer or erased here: 1.",
	}, strings.Split(strings.TrimSpace(found.stdout), "\n"))
	assert.True(t, opens(0))

	var zipped bytes.Buffer
	zipper := gzip.NewWriter(&zipped)
	_, _ = zipper.Write([]byte(file))
	require.NoError(t, zipper.Close())
	syncNow(t, bed, "memberships", zipped.String()).want(t, 0, "Synced 23 memberships: 1 added, 2 removed.", "Reading the file: 23 rows", "Removing: 3 of 3 rows")
	assert.Equal(t, []bool{false, false, true, true, true}, []bool{opens(0), opens(1), opens(2), opens(20), opens(50)})
	syncNow(t, bed, "memberships", file, "--dry-run").want(t, 0, "0 added, 0 removed")
}

func TestCommandSyncRemovesNothingOnTheWordOfADoubtfulFile(t *testing.T) {
	bed, opens := newTeam(t)
	syncNow(t, bed, "memberships", membersHeader+members(3, 21)).want(t, 1, "would remove 3 of the 20", "--force")
	syncNow(t, bed, "memberships", membersHeader+members(3, 21), "--dry-run").want(t, 1, "It would need --force")
	assert.False(t, opens(20))
	for name, file := range map[string]string{
		"empty":     "",
		"cut short": `[{"user_id": "user-1", "type": "channel", "id": "team", "member": true},`,
		"gzip":      "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff\x2a",
		"messages":  `{"message_id": "memo", "creator_id": "author"}`,
	} {
		assert.Equal(t, 1, syncNow(t, bed, "memberships", file, "--force").status, name)
	}
	syncNow(t, bed, "memberships", membersHeader+members(1, 21)+"user-0,chanel,team,true\n", "--force").
		want(t, 1, "-:22: type must be", "1 added, 0 removed", "Removals withheld: 1", "1 of 21 rows were refused")
	assert.Equal(t, []bool{true, true, true}, []bool{opens(0), opens(5), opens(20)})

	// Only the service knows that a message's author differs.
	bed.PutMessage("note", testbed.JSON{"creator_id": "author"})
	bed.Clock.Advance(time.Minute)
	syncNow(t, bed, "messages", `{"id": "note", "creator_id": "another"}`, "--force").want(t, 1, "-:1: creator_id cannot change", "Removals withheld: 1")
	assert.True(t, opens(0))

	syncNow(t, bed, "memberships", membersHeader+members(3, 21), "--force").want(t, 0, "3 removed")
	assert.False(t, opens(0))
}

func TestCommandSyncFindsAndMendsMessages(t *testing.T) {
	bed, _ := newTeam(t)
	for _, id := range []string{"same", "missing", "erased"} {
		bed.PutMessage(id, testbed.JSON{"creator_id": "author", "text": id})
	}
	bed.DeleteMessage("erased")
	bed.Clock.Advance(time.Minute)
	file := `{"_id": {"$oid": "66bb00000000000000000001"}, "creator_id": "author"}
		{"id": "same", "creator_id": "author", "transcript": "same", "mood": "calm"}
		{"id": "erased", "creator_id": "author"}
		{"message": {"id": "memo", "creator_id": "author", "conversation_id": "other", "transcript": "Hello"}}`

	syncNow(t, bed, "messages", file, "--dry-run").want(t, 1,
		`replace the message "memo": it differs in channel_ids`, `mark the message "missing" as deleted`, "Left out, as not here: 1", "not kept: mood")
	syncNow(t, bed, "messages", file, "--force").want(t, 0, "Synced 4 messages: 0 added, 1 replaced, 1 marked as deleted.")
	assert.Equal(t, "other", bed.Host().Get(testbed.MessagePath("memo")).Field("channel_ids.0"))
	assert.Subset(t, bed.Host().Get(testbed.MessagePath("missing")).JSON(), testbed.JSON{"status": "deleted", "text": "missing"})
	syncNow(t, bed, "messages", file, "--dry-run").want(t, 0)

	syncNow(t, bed, "messages", file+`{"id": "missing", "creator_id": "author", "text": "missing"}`, "--add").want(t, 0, "1 added, 1 replaced")
	assert.Equal(t, "active", bed.Host().Get(testbed.MessagePath("missing")).Field("status"))
	bed.Host().Get(testbed.MessagePath("erased")).Want(http.StatusNotFound)
}

func TestCommandSyncDoubtsATimeInTheFuture(t *testing.T) {
	bed, opens := newTeam(t)
	args := []string{"sync", "memberships", "-", "--as-of", bed.Clock.In(2 * time.Hour)}
	against(t, bed, bed.URL, membersHeader+members(1, 20), args...).want(t, 1, "2h0m0s ahead", "time zone")
	assert.True(t, opens(0))

	joinMeanwhile := inFrontOf(t, bed.Instance, func(_ http.ResponseWriter, r *http.Request) bool {
		if r.Method == http.MethodPost {
			bed.Clock.Advance(time.Second)
			bed.Join("team", "user-0")
		}
		return false
	})
	against(t, bed, joinMeanwhile, membersHeader+members(2, 20), append(args, "--force")...).want(t, 0, "Warning", "1 removed")
	assert.Equal(t, []bool{true, false}, []bool{opens(0), opens(1)})
}

func TestCommandSyncFinishesWhenRunAgain(t *testing.T) {
	bed, opens := newTeam(t)
	var posts atomic.Int32
	failing := inFrontOf(t, bed.Instance, func(w http.ResponseWriter, r *http.Request) bool {
		if r.Method != http.MethodPost || posts.Add(1) == 1 {
			return false
		}
		w.WriteHeader(http.StatusUnauthorized)
		return true
	})
	file, args := membersHeader+members(1, 300), []string{"sync", "memberships", "-", "--as-of", bed.Clock.In(0), "--parallel", "1"}
	against(t, bed, failing, file, args...).want(t, 1, "Stopped with 250 added, 0 removed. Run the command again")
	bed.Clock.Advance(time.Minute)
	against(t, bed, bed.URL, file, args...).want(t, 0, "30 added, 1 removed")
	assert.Equal(t, []bool{false, true}, []bool{opens(0), opens(299)})
}

func TestCommandSyncAndExportRefuseAWrongCommandLine(t *testing.T) {
	t.Parallel()
	for args, complaint := range map[string]string{
		"sync":               "name memberships or messages",
		"sync shares rows":   "name memberships or messages",
		"sync messages rows": "--as-of is required",
		"sync messages rows --as-of 2030-01-02T03:04:05":  "missing its time zone",
		"sync messages rows --as-of 1893553445":           "if it is in seconds",
		"sync messages rows --as-of 2030-01-02T03:04:05Z": "--url must be",
		"export":                 "name one folder",
		"export out":             "--url must be",
		"import all . --dry-run": "has no manifest.json",
	} {
		assert.Contains(t, refusalLine(t, command(t, nil, strings.Fields(args)...)), complaint, args)
	}
}

func TestCommandExportIsPrivateAndWholeOrNothing(t *testing.T) {
	bed, _ := newTeam(t)
	dir := filepath.Join(t.TempDir(), "backup")
	var pages atomic.Int32
	failing := inFrontOf(t, bed.Instance, func(w http.ResponseWriter, r *http.Request) bool {
		if r.URL.RawQuery += "&limit=5"; pages.Add(1) < 3 {
			return false
		}
		w.WriteHeader(http.StatusUnauthorized)
		return true
	})
	against(t, bed, failing, "", "export", dir).want(t, 1, "the token was refused")
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, left)

	require.NoError(t, os.WriteFile(filepath.Join(dir, "shares.jsonl.partial"), []byte("left by a kill"), 0o644))
	against(t, bed, bed.URL, "", "export", dir).want(t, 0, "messages 1, groups 0, policies 0, users 0, memberships 20, shares 1, views 0.")
	modes := map[string]fs.FileMode{}
	require.NoError(t, filepath.Walk(dir, func(_ string, info fs.FileInfo, err error) error {
		modes[info.Name()] = info.Mode().Perm()
		return err
	}))
	assert.Equal(t, map[string]fs.FileMode{
		"backup": 0o700, "manifest.json": 0o600, "messages.jsonl": 0o600, "groups.jsonl": 0o600, "policies.jsonl": 0o600,
		"users.jsonl": 0o600, "memberships.jsonl": 0o600, "shares.jsonl": 0o600, "views.jsonl": 0o600,
	}, modes)
	against(t, bed, bed.URL, "", "export", dir).want(t, 1, "name a new folder")
	against(t, bed, bed.URL, "", "import", "all", dir, "--dry-run").want(t, 0, "is whole")
	for _, kind := range []string{"messages", "memberships"} {
		against(t, bed, bed.URL, "", "sync", kind, filepath.Join(dir, kind+".jsonl"), "--as-of", bed.Clock.In(0), "--dry-run").want(t, 0)
	}

	empty, file := bed.NewInstance(localtest.EmptyTable(t, bed)), filepath.Join(dir, "memberships.jsonl")
	whole, err := os.ReadFile(file)
	require.NoError(t, err)
	for _, damaged := range [][]byte{whole[:bytes.IndexByte(whole, '\n')+1], bytes.Replace(whole, []byte("user-1"), []byte("user-x"), 1)} {
		require.NoError(t, os.WriteFile(file, damaged, 0o600))
		against(t, bed, empty.URL, "", "import", "all", dir).want(t, 1, "memberships.jsonl is not as it was exported")
	}
	require.NoError(t, os.Remove(file))
	against(t, bed, empty.URL, "", "import", "all", dir).want(t, 1, "memberships.jsonl")
	empty.Host().Get(testbed.MessagePath("memo")).Want(http.StatusNotFound)
}

// This follows docs/repair.md.
func TestCommandsRestoreATableWithoutReopeningALink(t *testing.T) {
	bed, _ := newTeam(t)
	author, password := bed.As("author"), testbed.JSON{"password": "open sesame"}
	bed.PutMessage("draft", testbed.JSON{"creator_id": "author"})
	links := map[string]string{"erased": author.Link("draft"), "used up": author.Link("memo", testbed.JSON{"max_views": 1})}
	for _, name := range []string{"revoked", "narrowed", "locked", "expired", "untouched"} {
		links[name] = author.Link("memo")
	}
	links["left"], links["suspended"] = author.Link("memo", testbed.Only("channel", "team")), bed.As("user-1").Link("memo")
	restored := localtest.Backup(t, bed)

	bed.Clock.Advance(time.Minute)
	update := func(name string, change testbed.JSON) {
		author.Put(bed.Path(links[name], "access"), change).Want(http.StatusOK)
	}
	author.Revoke(links["revoked"])
	update("narrowed", testbed.Only("user", "another"))
	update("locked", testbed.JSON{"access_type": "public", "password": password["password"]})
	update("expired", testbed.JSON{"access_type": "public", "end_access_at": bed.Clock.In(time.Second)})
	bed.Anonymous().Post(bed.Path(links["used up"], "open"), nil).Want(http.StatusOK)
	bed.DeleteMessage("draft")
	bed.Suspend("user-1")
	links["new"] = author.Link("memo")

	paused, dir := testbed.Setting(settings.Paused, "true"), filepath.Join(t.TempDir(), "before-restore")
	old := bed.NewInstance(paused)
	against(t, bed, old.URL, "", "export", dir).want(t, 0)
	old.Leave("team", "user-0")
	switched := bed.NewInstance(paused, restored)
	switched.Anonymous().Get(bed.Path(links["revoked"])).Want(http.StatusServiceUnavailable)
	against(t, bed, switched.URL, "", "import", "all", dir).
		want(t, 0, "messages: 1 removed, 1 unchanged\n", "users: 1 created\n", "shares: 1 created, 4 updated, 1 revoked, 5 unchanged\n")
	bed.Clock.Advance(31 * time.Second)
	against(t, bed, switched.URL, membersHeader+members(1, 20), "sync", "memberships", "-", "--as-of", bed.Clock.In(0)).want(t, 0, "1 removed")

	resumed, got := bed.NewInstance(restored), map[string]string{}
	for name, id := range links {
		got[name] = resumed.As("user-0").Post(bed.Path(id, "open"), nil).Code()
	}
	assert.Equal(t, map[string]string{
		"revoked": "SHARED_MESSAGE_ACCESS_REVOKED", "narrowed": "SHARE_LINK_ACCESS_DENIED", "locked": "WRONG_PASSWORD",
		"expired": "SHARED_MESSAGE_EXPIRED", "used up": "VIEW_LIMIT_REACHED", "erased": "MESSAGE_NOT_FOUND",
		"left": "SHARE_LINK_ACCESS_DENIED", "suspended": "SHARE_LINK_SUSPENDED", "untouched": "", "new": "",
	}, got)
	resumed.Anonymous().Post(bed.Path(links["locked"], "open"), password).Want(http.StatusOK)
}

func TestCommandImportCountsCreatedRevokedAndSkippedSharesApart(t *testing.T) {
	bed, _ := newTeam(t)
	links := func(from, to int, more string) (file string) {
		for n := from; n < to; n++ {
			file += fmt.Sprintf(`{"_id":"short-id-%03d","shared_message_id":"memo","share_type":"link","access_type":"public","created_by":"author"%s}`+"\n", n, more)
		}
		return file
	}
	importing := func(url, file string, options ...string) ran {
		return against(t, bed, url, file, append([]string{"import", "shares", "-"}, options...)...)
	}
	importing(bed.URL, links(0, 1, "")).want(t, 1, "--allow-short-ids")
	importing(bed.URL, strings.Replace(links(0, 1, ""), "short-id-000", "revoke-access", 1), "--allow-short-ids", "--dry-run").want(t, 1, "a word that a route uses")
	importing(bed.URL, links(0, 110, ""), "--allow-short-ids").want(t, 0, "Imported 110 of 110 shares.\n110 created, 0 revoked, 0 skipped", "easier to guess")
	importing(bed.URL, links(0, 100, `,"revoked_at":"2029-01-01T00:00:00Z"`)+links(100, 113, ""), "--allow-short-ids").
		want(t, 0, "Imported 3 of 113 shares.\n3 created, 100 revoked, 10 skipped")
	bed.Anonymous().Get(bed.Path("short-id-099")).Want(http.StatusForbidden, "SHARED_MESSAGE_ACCESS_REVOKED")
	against(t, bed, bed.URL, "", "revoke", "https://old.example.com/l/short-id-100").want(t, 0, "Revoked the share short-id-100.")

	olderRelease := inFrontOf(t, bed.Instance, func(_ http.ResponseWriter, r *http.Request) bool {
		r.URL.RawQuery = "allow_short_ids=true"
		return false
	})
	importing(olderRelease, links(0, 1, ""), "--allow-short-ids").want(t, 0, "an older release, and revokes none")
}

package main

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/sharing"
)

func TestCommandListsAWorkspaceAsItListsItsMessage(t *testing.T) {
	t.Parallel()
	const workspace = "acme &é"
	bed := testbed.New(t)
	bed.PutMessage("memo", testbed.JSON{"creator_id": "author", "channel_ids": []string{"team"}, "workspace_ids": []string{"other", workspace}})
	bed.PutMessage("elsewhere", testbed.JSON{"creator_id": "author", "workspace_ids": []string{"other"}})
	bed.PutMessage("carrier", testbed.JSON{"creator_id": "author"})
	bed.PutMessage("gone", testbed.JSON{"creator_id": "author"})
	bed.Join("team", "leaver")
	author := bed.As("author")
	link := func(terms testbed.JSON) string {
		bed.Clock.Advance(time.Second)
		return author.Link("memo", terms)
	}
	imported := bed.ImportLinks("memo", "author", 5) // in one millisecond
	locked, usedUp := link(testbed.JSON{"password": "open sesame"}), link(testbed.JSON{"max_views": 1})
	link(testbed.Only("user", "guest"))
	link(testbed.JSON{"end_access_at": bed.Clock.In(2 * time.Second)})
	author.Revoke(link(nil))
	author.Link("elsewhere")
	author.Forward("memo", "carrier")
	author.Forward("memo", "gone")
	bed.As("leaver").Link("memo")
	bed.Anonymous().Post(bed.Path(usedUp, "open"), nil).Want(http.StatusOK)
	bed.DeleteMessage("gone")
	bed.Suspend("leaver")

	url, pages := inSmallPages(t, bed, 0)
	list := func(url string, args ...string) string {
		done := against(t, bed, url, "", append([]string{"list"}, args...)...).want(t, 0)
		assert.Empty(t, done.stderr)
		return done.stdout
	}
	ids := func(url string, args ...string) (ids []string) {
		var shares []sharing.ShareView
		require.NoError(t, json.Unmarshal([]byte(list(url, append(args, "--json")...)), &shares))
		for _, share := range shares {
			ids = append(ids, string(share.ID))
		}
		return ids
	}
	slices.Reverse(imported)
	assert.Equal(t, append([]string{usedUp, locked}, imported...), ids(url, "--workspace", workspace, "--public"))
	assert.Greater(t, pages.Load(), int32(3))
	assert.Len(t, ids(bed.URL, "--user", "author", "--public"), 8)

	bed.PutPolicy("other", testbed.JSON{"forwards": "off"})
	for _, options := range []string{"", "--json", "--public", "--include-inactive", "--include-inactive --json", "--include-inactive --public --csv"} {
		got := strings.ReplaceAll(list(url, append(strings.Fields(options), "--workspace", workspace)...), url+"/s/", bed.URL+"/s/")
		assert.Equal(t, list(bed.URL, append(strings.Fields(options), "--message", "memo")...), got, options)
		assert.Contains(t, got, usedUp)
		assert.NotRegexp(t, "hash|salt", got)
	}
	assert.Contains(t, list(url, "--workspace", workspace, "--include-inactive"), "blocked:policy")
	assert.Contains(t, list(url, "--workspace", "unknown", "--public"), "There are no live public links.")
	assert.Equal(t, "[]\n", list(url, "--workspace", "unknown", "--json"))

	for _, forgetAt := range []int32{1, 3} {
		older, _ := inSmallPages(t, bed, forgetAt)
		assert.Empty(t, against(t, bed, older, "", "list", "--workspace", workspace).want(t, 1, "ignored the filter").stdout)
	}
	against(t, bed, bed.URL, "", "list", "--workspace", "a/b").want(t, 1, "workspace_id must be an id")
}

func TestCommandsRefuseAWrongFilterOrFormat(t *testing.T) {
	t.Parallel()
	for args, complaint := range map[string]string{
		"list --workspace=":                     "give it once",
		"list --workspace w --user u":           "name one --message, --user or --workspace",
		"list --public":                         "name one --message, --user or --workspace",
		"list --workspace w --csv --json":       "not both",
		"views a-link-of-16-bytes --csv --json": "not both",
		"revoke --workspace w":                  "not defined: -workspace",
		"revoke --message m --public":           "not defined: -public",
		"export dir --user=":                    "give it once",
		"export dir --user u --user v":          "give it once",
	} {
		assert.Contains(t, refusalLine(t, command(t, []string{"SHARELINKS_TOKEN="}, strings.Fields(args)...)), complaint, args)
	}
}

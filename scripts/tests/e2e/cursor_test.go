package e2e

import (
	"encoding/base64"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/testbed"
)

// cursorWorld is users whose shares of one message take turns in time. One's id starts with another's.
type cursorWorld struct {
	bed     *testbed.Bed
	shares  map[string][]string // newest first
	cursors []string            // of every user
}

var cursorUsers = []string{"user", "user#2", "author"}

func newCursorWorld(t testing.TB) cursorWorld {
	world := cursorWorld{bed: testbed.New(t), shares: map[string][]string{}}
	world.bed.PutMessage("m1", testbed.JSON{"creator_id": "author", "channel_ids": []string{"general"}})
	world.bed.Join("general", cursorUsers...)
	for range 3 {
		for _, user := range cursorUsers {
			world.shares[user] = slices.Insert(world.shares[user], 0, world.bed.As(user).Link("m1"))
			world.bed.Clock.Advance(time.Second)
		}
	}
	for _, user := range cursorUsers {
		for _, limit := range []string{"1", "2"} {
			world.cursors = append(world.cursors, world.bed.As(user).Get(world.bed.Path()+"?limit="+limit).Want(200).Text("next_cursor"))
		}
	}
	return world
}

// try requires that the cursor is refused by name, or leads to the rest of the user's own list.
func (w cursorWorld) try(t *testing.T, user, cursor string) (listed int) {
	reply := w.bed.For(t).As(user).Get(w.bed.Path() + "?include_inactive=true&cursor=" + url.QueryEscape(cursor))
	if reply.Status != 200 {
		require.Contains(t, reply.Want(400, "VALIDATION_FAILED").Text("message"), "cursor")
		return 0
	}
	ids, own := []string{}, w.shares[user]
	for _, share := range reply.Field("results").([]any) {
		ids = append(ids, share.(testbed.JSON)["_id"].(string))
	}
	require.Equal(t, own[max(0, len(own)-len(ids)):], ids, "%s with the cursor %q", user, cursor)
	return len(ids)
}

func TestABorrowedOrChangedCursorShowsOnlyTheCallersShares(t *testing.T) {
	t.Parallel()
	world := newCursorWorld(t)
	borrowed, changed := 0, 0
	for _, cursor := range world.cursors {
		for _, user := range cursorUsers {
			borrowed += world.try(t, user, cursor)
		}
	}
	cursor := world.cursors[len(world.cursors)-1]
	for i := range cursor {
		changed += world.try(t, "user", cursor[:i]+string(cursor[i]^1)+cursor[i+1:])
		changed += world.try(t, "user", cursor[:i+1])
	}
	assert.Positive(t, borrowed, "some borrowed cursor must list something, or nothing was tested")
	assert.Positive(t, changed, "and so must some changed one")
}

func FuzzCursor(f *testing.F) {
	world := newCursorWorld(f)
	for _, cursor := range world.cursors {
		inside, err := base64.RawURLEncoding.DecodeString(cursor)
		require.NoError(f, err)
		f.Add(string(inside))
	}
	for _, seed := range []string{
		"", " ", "\xff\x00", `{"created_by":"author"}`, "author/" + world.shares["author"][0], strings.Repeat("9", 15) + "/" + strings.Repeat("z", 128),
		"9223372036854775807/aaaaaaaaaaaaaaaa", "000000000000000/----------------", "-00000000000001/aaaaaaaaaaaaaaaa", strings.Repeat("1", 3000),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > 3000 {
			return // API Gateway passes on no longer URL
		}
		world.try(t, "user", text)
		world.try(t, "user", base64.RawURLEncoding.EncodeToString([]byte(text)))
	})
}

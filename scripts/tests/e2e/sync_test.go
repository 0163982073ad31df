package e2e

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

// sync takes its snapshot's time from the clock, unless the body gives one.
func (o office) sync(body ...fields) *testbed.Reply {
	o.t.Helper()
	return o.Host().Post("/directory/sync", overlaid(fields{"as_of": o.Clock.In(0)}, body...))
}

func syncedMemo(changes ...fields) fields {
	return fields{"messages": []fields{overlaid(fields{"message_id": memo, "creator_id": "author", "channel_ids": []string{"team"}}, changes...)}}
}

var missingMemo = fields{"messages": []fields{{"message_id": memo, "status": "deleted"}}}

func syncedGuest(changes ...fields) fields {
	return fields{"memberships": []fields{joining("guest", "channel", "guests", changes...)}}
}

func TestASyncLeavesAloneWhatWasWrittenInTheLastThirtySeconds(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo, testbed.Only("channel", "guests"))
	leave := syncedGuest(fields{"member": false})
	o.Clock.Advance(time.Hour)
	o.writesNothing(func() {
		early := fields{"as_of": testbed.Epoch.Add(30*time.Second - time.Millisecond)}
		assert.Equal(t, []string{"skipped", "skipped"}, outcomesIn(o.sync(early, missingMemo, leave)))
		assert.Equal(t, []string{"removed", "removed"}, outcomesIn(o.sync(missingMemo, leave, fields{"dry_run": true})))
	})
	onTime := fields{"as_of": testbed.Epoch.Add(30 * time.Second)}
	assert.Equal(t, []string{"removed"}, outcomesIn(o.sync(onTime, leave)))
	assert.Equal(t, notAllowed, outcomeOf(o.As("guest").Get(o.Path(link))))
	assert.Equal(t, []string{"removed", "unchanged"}, outcomesIn(o.sync(onTime, missingMemo, leave)))
	assert.Equal(t, wasDeleted, outcomeOf(o.As("author").Get(o.Path(link))))
}

func TestAJoinThatRepeatsItsVersionCountsAsWritten(t *testing.T) {
	o := newOffice(t)
	for range 2 {
		o.Clock.Advance(time.Hour)
		o.applyChanges(joining("guest", "channel", "guests", fields{"version": 1})).Want(204)
	}
	assert.Equal(t, []string{"skipped"}, outcomesIn(o.sync(syncedGuest(fields{"member": false}))))
}

func TestWhatASyncRemovedComesBackWithTheSameSnapshotMendedButNotAnOlderOne(t *testing.T) {
	o := newOffice(t)
	link := o.As("sharer").Link(memo, testbed.Only("channel", "guests"))
	version := fields{"version": 5}
	o.applyChanges(joining("guest", "channel", "guests", version)).Want(204)
	stored := o.PutVoiceMessage(memo, "author", version, fields{"channel_ids": []string{"team"}}).JSON()
	o.Clock.Advance(time.Hour)

	o.sync(missingMemo, syncedGuest(fields{"member": false})).Want(200)
	assert.Equal(t, overlaid(stored, fields{"status": "deleted", "last_updated_at": o.Clock.In(0)}), o.Host().Get(testbed.MessagePath(memo)).JSON())
	assert.Equal(t, []string{"unchanged"}, outcomesIn(o.sync(missingMemo)))

	older, lower := fields{"as_of": o.Clock.In(-time.Second)}, fields{"version": 4}
	assert.Equal(t, []string{"skipped", "skipped"}, outcomesIn(o.sync(older, syncedMemo(version), syncedGuest(version))))
	assert.Equal(t, []string{"skipped", "skipped"}, outcomesIn(o.sync(syncedMemo(lower), syncedGuest(lower))))
	assert.Equal(t, []string{"updated", "created"}, outcomesIn(o.sync(syncedMemo(version), syncedGuest(version))))
	o.As("guest").Get(o.Path(link)).Want(200)
}

func TestASyncComparesAMessageAsItWouldBeStored(t *testing.T) {
	o := newOffice(t)
	o.PutMessage(memo, fields{"creator_id": "author", "channel_ids": []string{"team"}, "text": "Hello"})
	o.As("author").RevokeAll(memo) // which moves last_updated_at
	o.DeleteMessage("erased")
	o.Clock.Advance(time.Hour)
	row := func(id string, changes ...fields) fields {
		return syncedMemo(append(changes, fields{"message_id": id})...)
	}

	o.writesNothing(func() {
		inAnotherForm := fields{"message": fields{"id": memo, "creator_id": "author", "conversation_id": "team", "transcript": "Hello", "notes": 1}}
		for want, bodies := range map[string][]fields{
			"unchanged": {{"messages": []fields{inAnotherForm}}, row("erased", fields{"status": "deleted"}), row("new", fields{"status": "deleted"})},
			"skipped":   {row("new"), overlaid(row("erased"), fields{"add": true})},
			"rejected":  {row(memo, fields{"creator_id": "another"})},
		} {
			for _, body := range bodies {
				assert.Equal(t, []string{want}, outcomesIn(o.sync(body)), body)
			}
		}
	})
	assert.Equal(t, "it differs in channel_ids, name", o.sync(syncedMemo(fields{"text": "Hello", "name": "Hi", "channel_ids": nil})).Text("results.0.message"))
	assert.Equal(t, []string{"created"}, outcomesIn(o.sync(row("new"), fields{"add": true})))
	o.Host().Get(testbed.MessagePath("new")).Want(200)
}

func TestABadSyncIsRefusedByName(t *testing.T) {
	o := newOffice(t)
	o.Clock.Advance(time.Hour)
	for field, body := range map[string]fields{
		"as_of is required":           {"as_of": leftOut{}},
		"as_of is missing its time":   {"as_of": "2030-01-02T03:04:05"},
		"dryRun":                      {"dryRun": true},
		"memberships[0].member":       syncedGuest(fields{"member": leftOut{}}),
		"memberships[0].left_at":      syncedGuest(fields{"left_at": "2029-01-01T00:00:00Z"}),
		"memberships[0] must be an o": {"memberships": []string{"guest"}},
		"messages[0].message_id":      syncedMemo(fields{"message_id": leftOut{}}),
		"messages[0].creator_id":      syncedMemo(fields{"creator_id": leftOut{}}),
		"messages[0].expires_at":      syncedMemo(fields{"expires_at": "2031-01-01T00:00:00Z"}),
		"messages must be a list of":  {"messages": slices.Repeat(missingMemo["messages"].([]fields), 101)},
		"memberships must be a list":  {"memberships": joining("guest", "channel", "guests")},
	} {
		o.invalid(field, func() *testbed.Reply { return o.sync(missingMemo, body) })
	}
}

package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/testbed"
)

// versionHistories are writes in the order of their arrival, and whether access is left in the end.
// A write gives access (+) or takes it (-), with any version after the sign.
var versionHistories = map[string]bool{
	"+1 -2":    false,
	"-2 +1":    false, // a late event brings nobody back
	"+2 -1":    true,
	"-1 +2":    true,
	"+9 -10":   false,
	"+3 -3":    false, // on a tie a removal wins
	"-3 +3":    false,
	"+3 +3":    true,
	"-0 +0":    false,
	"+ -":      false,
	"- +":      true,
	"- +0":     true,
	"-5 +":     true, // a write without a version always applies
	"+5 -":     false,
	"+5 - +4":  false, // and keeps the stored version
	"-5 + -4":  true,
	"+5 - +6":  true,
	"+5 -7 +6": false,

	"-9007199254740992 +9007199254740993": true,
}

type versionedWrite struct {
	gives   bool
	version fields
}

// replayHistories gives each history its own name to write under, and checks who can open the share
// that replay returns.
func replayHistories(t *testing.T, replay func(o office, name string, writes []versionedWrite) (share string)) {
	o := newOffice(t)
	for history, open := range versionHistories {
		var writes []versionedWrite
		for word := range strings.FieldsSeq(history) {
			write := versionedWrite{gives: word[0] == '+'}
			var version int64
			if _, err := fmt.Sscan(word[1:], &version); err == nil {
				write.version = fields{"version": version}
			}
			writes = append(writes, write)
		}
		reply := o.As("guest").Get(o.Path(replay(o, history, writes)))
		assert.Equal(t, open, reply.Status == 200, "%s: %s", history, reply)
		assert.Less(t, reply.Status, 500)
	}
}

func (w versionedWrite) listOf(id string) []string {
	if w.gives {
		return []string{"unrelated", id}
	}
	return []string{"unrelated"}
}

func TestVersionsOrderMembershipChanges(t *testing.T) {
	replayHistories(t, func(o office, channel string, writes []versionedWrite) string {
		for _, write := range writes {
			o.applyChanges(joining("guest", "channel", channel, fields{"member": write.gives}, write.version)).Want(204)
		}
		return o.As("author").Link(memo, testbed.Only("channel", channel))
	})
}

func TestABatchOfMembershipChangesAppliesAsIfInOrder(t *testing.T) {
	replayHistories(t, func(o office, workspace string, writes []versionedWrite) string {
		var changes []fields
		for _, write := range writes {
			changes = append(changes, joining("guest", "workspace", workspace, fields{"member": write.gives}, write.version))
		}
		o.applyChanges(changes...).Want(204)
		return o.As("author").Link(memo, testbed.Only("workspace", workspace))
	})
}

func TestVersionsOrderAGroupsWorkspaces(t *testing.T) {
	replayHistories(t, func(o office, group string, writes []versionedWrite) string {
		for _, write := range writes {
			o.Host().Put("/directory/workspace-groups/"+group, overlaid(fields{"workspace_ids": write.listOf("partner")}, write.version)).Want(204)
		}
		return o.As("author").Link(memo, testbed.Only("workspace_group", group))
	})
}

func TestVersionsOrderAMessagesChannels(t *testing.T) {
	replayHistories(t, func(o office, carrier string, writes []versionedWrite) string {
		for _, write := range writes {
			o.PutMessage(carrier, fields{"creator_id": "author", "channel_ids": write.listOf("guests")}, write.version)
		}
		return o.As("author").Forward(memo, carrier)
	})
}

func TestVersionsOrderAMessagesStatus(t *testing.T) {
	replayHistories(t, func(o office, message string, writes []versionedWrite) string {
		o.PutMessage(message, fields{"creator_id": "author"})
		link := o.As("author").Link(message)
		for _, write := range writes {
			status := map[bool]string{true: "active", false: "deleted"}[write.gives]
			o.PutMessage(message, fields{"creator_id": "author", "status": status}, write.version)
		}
		return link
	})
}

func TestALateMessageIsAnsweredWithTheStoredOne(t *testing.T) {
	o := newOffice(t)
	stored := o.PutMessage(memo, fields{"creator_id": "author", "text": "New", "version": 2}).JSON()
	o.writesNothing(func() {
		assert.Equal(t, stored, o.PutMessage(memo, fields{"creator_id": "author", "text": "Old", "version": 1}).JSON())
	})
	assert.Subset(t, o.PutMessage(memo, fields{"creator_id": "author", "text": "Newer"}).JSON(), fields{"text": "Newer", "version": 2.0})
}

func TestABadMembershipChangeRefusesItsWholeBatch(t *testing.T) {
	o := newOffice(t)
	good := joining("outsider", "channel", "team")
	for field, values := range map[string][]any{
		"user_id": {leftOut{}, "", 7},
		"type":    {leftOut{}, "workspace_group"},
		"id":      {leftOut{}, "a/b"},
		"member":  {leftOut{}, nil, "false", 0},
		"version": {"late", 0.5},
	} {
		for _, value := range values {
			o.invalid("changes[2]."+field, func() *testbed.Reply { return o.applyChanges(good, good, overlaid(good, fields{field: value})) })
		}
	}
	o.invalid("changes", func() *testbed.Reply { return o.Host().Post("/directory/memberships", good) })
	o.invalid("workspace_ids", func() *testbed.Reply {
		return o.Host().Put("/directory/workspace-groups/all", fields{"workspaces": []string{"acme"}})
	})
}

package guarantees

import (
	"encoding/hex"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/url"
	"time"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/routes"
)

// write is one way to call a function that changes the table.
type write struct {
	function routes.Name
	name     string
	prepare  func(*stage)
	// run returns the status.
	run func(*stage) int
	// probe looks at what the snapshot would otherwise miss.
	probe func(*stage) any

	// What an undisturbed run leads to, with the preparation.
	status int
	events []string
	moved  []string

	// counted is for a request that the service cannot tell from a second one like it.
	counted bool
	// batch is for a request that is applied entry by entry.
	batch bool
	// forwards is for a request that makes the stage's forward.
	forwards bool
	// isExample is for a write that states no outcome: an undisturbed run shows what it is.
	isExample bool
}

const created, updated, revoked, revokedAll = "share.created", "share.updated", "share.revoked", "message.shares_revoked"

const firstViewed = "share.first_viewed"

var lock = JSON{"password": passwords[0], "max_views": 2}

// writes are the cases, beyond the examples, that take another path through a function.
var writes = []write{
	{
		function: routes.CreateShare, name: "a link", counted: true, status: http.StatusCreated, events: []string{created},
		run: func(s *stage) int { return s.instance.As(teammate).Create(s.message, lock).Status },
	},
	{
		function: routes.CreateShare, name: "a forward", forwards: true, status: http.StatusCreated, events: []string{created},
		run: func(s *stage) int {
			return s.instance.As(teammate).Post(s.bed.Path(), terms{}.creating(s.message, s.carrier)).Status
		},
	},
	{
		function: routes.CreateShare, name: "a link with a key", status: http.StatusCreated, events: []string{created},
		run: func(s *stage) int {
			return s.instance.As(teammate).Header("Idempotency-Key", s.id("key")).Create(s.message, lock).Status
		},
	},
	{
		function: routes.CreateShare, name: "a forward with a key", forwards: true, status: http.StatusCreated, events: []string{created},
		run: func(s *stage) int {
			return s.instance.As(teammate).Header("Idempotency-Key", s.id("key")).Post(s.bed.Path(), terms{}.creating(s.message, s.carrier)).Status
		},
	},
	{
		function: routes.UpdateAccess, name: "narrowing", status: http.StatusOK, events: []string{created, updated},
		prepare: func(s *stage) { s.link() },
		run:     updating(terms{audience: audience{{"user", guest}}}),
		probe:   historyOfFirst,
	},
	{
		function: routes.UpdateAccess, name: "locking", counted: true, status: http.StatusOK, events: []string{created, updated},
		prepare: func(s *stage) { s.link() },
		run:     updating(terms{password: setTo(passwords[0]), maxViews: setTo(1)}),
		probe:   historyOfFirst,
	},
	{
		function: routes.UpdateAccess, name: "after one that was cut off", status: http.StatusOK, events: []string{created, updated, updated},
		prepare: func(s *stage) {
			s.link()
			updating(terms{audience: audience{{"user", guest}}})(s)
			s.bed.Clock.Advance(time.Second)
			s.instance.Set(dieAtFirstWrite()...)
			updating(terms{audience: audience{{"user", outsider}}})(s)
		},
		run:   updating(terms{}),
		probe: historyOfFirst,
	},
	{
		function: routes.PatchAccess, name: "a swap and a lock", counted: true, status: http.StatusOK, events: []string{created, updated},
		prepare: func(s *stage) { s.link(testbed.Only("user", guest, author)) },
		run: func(s *stage) int {
			asked := amendment{terms: terms{maxViews: setTo(1)}, add: []party{{"user", outsider}}, remove: []party{{"user", guest}}}
			return s.instance.As(teammate).Do(http.MethodPatch, s.bed.Path(s.shares[0], "access"), asked.body()).Status
		},
		probe: historyOfFirst,
	},
	{
		function: routes.MCP, name: "change_link", status: http.StatusOK, events: []string{created, updated},
		prepare: func(s *stage) { s.link(testbed.Only("user", guest)) },
		run: func(s *stage) int {
			return useTool(s.instance.As(teammate), "change_link", JSON{"link": s.shares[0], "remove": []shownParty{{"user", []string{guest}}}}).Status
		},
		probe: historyOfFirst,
	},
	{
		function: routes.MCP, name: "share_message with a key", status: http.StatusOK, events: []string{created},
		run: func(s *stage) int {
			arguments := JSON{"shared_message_id": s.message, "access_type": "public", "idempotency_key": s.id("key")}
			return useTool(s.instance.As(teammate), "share_message", arguments).Status
		},
	},
	{
		function: routes.RevokeAccess, name: "a link", status: http.StatusNoContent, events: []string{created, revoked}, moved: []string{"message"},
		prepare: func(s *stage) { s.link() },
		run:     revokeFirst,
	},
	{
		function: routes.RevokeAccess, name: "a forward", status: http.StatusNoContent,
		events: []string{created, revoked}, moved: []string{"message", "carrier"},
		prepare: (*stage).forward,
		run:     revokeFirst,
	},
	{
		function: routes.RevokeAccess, name: "all", status: http.StatusNoContent,
		events: []string{created, created, revokedAll, revoked, revoked}, moved: []string{"message", "carrier"},
		prepare: func(s *stage) { s.link(); s.forward() },
		run:     revokeEverything,
	},
	{
		function: routes.RevokeAccess, name: "all, by the host", status: http.StatusNoContent,
		events: []string{created, revokedAll, revoked}, moved: []string{"message"},
		prepare: func(s *stage) { s.link() },
		run:     func(s *stage) int { return revokeAsAdmin(s, "shared_message_id", s.message) },
	},
	{
		function: routes.RevokeAccess, name: "a user's links", status: http.StatusNoContent,
		events: []string{created, created, revoked, revoked}, moved: []string{"message"},
		prepare: (*stage).leaversLinks,
		run:     func(s *stage) int { return revokeAsAdmin(s, "created_by", s.id(leaver)) },
	},
	{
		function: routes.PutUser, name: "a suspension", status: http.StatusNoContent, events: []string{created, created},
		prepare: (*stage).leaversLinks,
		run: func(s *stage) int {
			return s.instance.PutUser(s.id(leaver), JSON{"status": "suspended", "version": 3}).Status
		},
	},
	{
		function: routes.EraseUser, name: "a sharer", status: http.StatusAccepted, events: []string{created, created},
		prepare: (*stage).leaversLinks,
		run:     func(s *stage) int { return s.instance.Host().Delete("/directory/users/" + s.id(leaver)).Status },
		probe: func(s *stage) any {
			return []int{len(itemsNaming(s.t, s.bed, s.id(leaver))), len(erasuresOf(s.t, s.bed, s.id(leaver)))}
		},
	},
	{
		function: routes.PutWorkspacePolicy, name: "tightening", status: http.StatusNoContent, events: []string{created}, moved: []string{"message"},
		prepare: func(s *stage) {
			s.bed.PutMessage(s.message, inTeam(author), JSON{"workspace_ids": []string{s.id(workspace)}})
			s.link()
		},
		run: func(s *stage) int {
			return s.instance.Host().Put(testbed.PolicyPath(s.id(workspace)), JSON{"public_links": "off", "version": 3}).Status
		},
	},
	{
		function: routes.Relay, name: "for a user", status: http.StatusOK,
		events: []string{created, created, revoked, revoked}, moved: []string{"message"},
		prepare: func(s *stage) { s.leaversLinks(); revokeAsAdmin(s, "created_by", s.id(leaver)) },
		run:     func(s *stage) int { return statusOf(s.instance.RelayOnSchedule()) },
	},
	{
		function: routes.OpenShare, name: "a locked link", counted: true, status: http.StatusOK, events: []string{created, firstViewed},
		prepare: func(s *stage) { s.link(lock) },
		run:     func(s *stage) int { return openFirst(s, s.instance.Instance, passwords[0]) },
		probe:   func(s *stage) any { return opensUntil(s, passwords[0], http.StatusForbidden) },
	},
	{
		function: routes.OpenShare, name: "the last view", counted: true, status: http.StatusOK, events: []string{created, firstViewed},
		prepare: func(s *stage) { s.link(JSON{"max_views": 1}) },
		run:     func(s *stage) int { return openFirst(s, s.instance.Instance, passwords[0]) },
	},
	{
		function: routes.OpenShare, name: "a later view", counted: true, status: http.StatusOK, events: []string{created, firstViewed},
		prepare: func(s *stage) { s.link(); s.viewed() },
		run:     openAsGuest,
	},
	{
		function: routes.OpenShare, name: "a later view with a limit", counted: true, status: http.StatusOK, events: []string{created, firstViewed},
		prepare: func(s *stage) { s.link(JSON{"max_views": 4}); s.viewed() },
		run:     openAsGuest,
		probe:   func(s *stage) any { return opensUntil(s, "", http.StatusForbidden) },
	},
	{
		function: routes.OpenShare, name: "a view after one that was cut off", counted: true, status: http.StatusOK, events: []string{created, firstViewed},
		prepare: func(s *stage) {
			s.link()
			s.viewed()
			s.instance.Set(dieAtFirstWrite()...)
			openAsGuest(s)
			s.bed.Clock.Advance(time.Minute)
		},
		run: openAsGuest,
	},
	{
		function: routes.OpenShare, name: "the last view with a key", status: http.StatusOK, events: []string{created, firstViewed},
		prepare: func(s *stage) { s.link(JSON{"max_views": 1}) },
		run:     openWithKey,
	},
	{
		function: routes.OpenShare, name: "a retry of a later view that was not counted", status: http.StatusOK, events: []string{created, firstViewed},
		prepare: func(s *stage) {
			s.link()
			s.viewed()
			s.instance.Set(dieAtFirstWrite()...)
			openWithKey(s)
		},
		run: openWithKey,
	},
	{
		function: routes.OpenShare, name: "a wrong password", counted: true, status: http.StatusForbidden, events: []string{created},
		prepare: func(s *stage) { s.link(lock) },
		run:     func(s *stage) int { return openFirst(s, s.instance.Instance, passwords[1]) },
		probe: func(s *stage) any {
			s.bed.Clock.Advance(-2 * time.Minute) // back to the minute in which the guess counts
			return opensUntil(s, passwords[1], http.StatusTooManyRequests)
		},
	},
	{
		function: routes.UnlockPage, name: "the form", counted: true, status: http.StatusSeeOther, events: []string{created, firstViewed},
		prepare: func(s *stage) { s.link(lock) },
		run: func(s *stage) int {
			form := url.Values{"password": {passwords[0]}}.Encode()
			return s.instance.Anonymous().Header("Content-Type", "application/x-www-form-urlencoded").Post("/s/"+s.shares[0], form).Status
		},
	},
	{
		function: routes.PutMessage, name: "a new one", status: http.StatusOK,
		run: func(s *stage) int {
			return s.instance.Host().Put(testbed.MessagePath(s.id("new")), inTeam(author)).Status
		},
		probe: func(s *stage) any { return s.bed.Host().Get(testbed.MessagePath(s.id("new"))).Field("text") },
	},
	{
		function: routes.PutMessage, name: "a long one over another", status: http.StatusOK, moved: []string{"message"},
		prepare: putLong,
		run: func(s *stage) int {
			return s.instance.Host().Put(testbed.MessagePath(s.message), longMessage(2)).Status
		},
	},
	{
		function: routes.DeleteMessage, name: "a long one", status: http.StatusNoContent, events: []string{created},
		prepare: func(s *stage) { putLong(s); s.link() },
		run:     func(s *stage) int { return s.instance.Host().Delete(testbed.MessagePath(s.message)).Status },
		probe:   func(s *stage) any { return readFirst(s, anonymous) },
	},
	{
		function: routes.ChangeMemberships, name: "in order", batch: true, status: http.StatusNoContent, events: []string{created},
		prepare: func(s *stage) {
			s.link(testbed.Only("channel", s.id("room")))
			s.bed.Join(s.id("room"), outsider)
		},
		run: func(s *stage) int {
			change := func(user string, member bool) JSON {
				return JSON{"user_id": user, "type": "channel", "id": s.id("room"), "member": member}
			}
			versioned := change(guest, true)
			versioned["version"] = 7
			changes := []JSON{change(outsider, true), versioned, change(outsider, false)}
			return s.instance.Host().Post("/directory/memberships", JSON{"changes": changes}).Status
		},
		probe: func(s *stage) any { return []answer{readFirst(s, guest), readFirst(s, outsider)} },
	},
	{
		function: routes.PutWorkspaceGroup, name: "narrowing", status: http.StatusNoContent, events: []string{created},
		prepare: func(s *stage) {
			s.link(testbed.Only("workspace_group", s.id("group")))
			s.bed.SetMembers("workspace", "north", true, guest)
			s.bed.PutGroup(s.id("group"), "north", "south")
		},
		run: func(s *stage) int {
			return s.instance.Host().Put("/directory/workspace-groups/"+s.id("group"), JSON{"workspace_ids": []string{"south"}, "version": 2}).Status
		},
		probe: func(s *stage) any { return readFirst(s, guest) },
	},
	{
		function: routes.ImportShares, name: "a link and a forward", batch: true, forwards: true, status: http.StatusNoContent,
		run: func(s *stage) int {
			link, forward := terms{}.creating(s.message, ""), terms{}.creating(s.message, s.carrier)
			link["_id"], link["created_by"], link["created_at"] = s.id("imported-link"), teammate, s.bed.Clock.In(-time.Hour)
			forward["_id"], forward["created_by"] = s.id("imported-forward"), teammate
			return s.instance.Host().Post("/directory/shares", JSON{"shares": []JSON{link, forward}}).Status
		},
		probe: func(s *stage) any {
			return answerOf(s.bed.As(teammate).Post(s.bed.Path(), terms{}.creating(s.message, s.carrier)))
		},
	},
	{
		function: routes.ImportShares, name: "a forward", forwards: true, status: http.StatusNoContent,
		run: func(s *stage) int {
			row := terms{}.creating(s.message, s.carrier)
			row["_id"], row["created_by"] = s.id("imported-forward"), teammate
			return s.instance.Host().Post("/directory/shares", JSON{"shares": []JSON{row}}).Status
		},
	},
	{
		function: routes.ImportShares, name: "the revocation of a forward that is here", status: http.StatusNoContent,
		events: []string{created, revoked}, moved: []string{"message", "carrier"},
		prepare: (*stage).forward,
		run: func(s *stage) int {
			row := terms{}.creating(s.message, s.carrier)
			row["_id"], row["created_by"], row["revoked_at"] = s.id("imported-forward"), teammate, s.bed.Clock.In(0)
			return s.instance.Host().Post("/directory/shares", JSON{"shares": []JSON{row}}).Status
		},
	},
	{
		function: routes.MergeRecords, name: "a revoke-all and an edit", batch: true, status: http.StatusOK,
		events: []string{created, revokedAll, revoked}, moved: []string{"message"},
		prepare: func(s *stage) { s.link() },
		run: func(s *stage) int {
			now := s.bed.Clock.In(0)
			return merging(s, "messages", JSON{
				"message_id": s.message, "creator_id": author, "status": "active", "text": "Edited", "revision": 3, "written_at": now,
				"created_at": stamp(s.start), "epoch": 2, "epoch_began_at": now, "epoch_began_by": author,
			})
		},
	},
	{
		function: routes.MergeRecords, name: "a user's revocation and suspension", batch: true, status: http.StatusOK,
		events: []string{created, created, revoked, revoked}, moved: []string{"message"},
		prepare: (*stage).leaversLinks,
		run: func(s *stage) int {
			return merging(s, "users", JSON{"user_id": s.id(leaver), "status": "suspended", "links_revoked_at": s.bed.Clock.In(0), "links_revoked_by": "admin"})
		},
		probe: func(s *stage) any { return answerOf(s.bed.As(s.id(leaver)).Create(s.message)) },
	},
	{
		function: routes.MergeRecords, name: "a share that was widened and revoked", status: http.StatusOK,
		events: []string{created, revoked}, moved: []string{"message"},
		prepare: func(s *stage) { s.link(testbed.Only("user", guest)) },
		run: func(s *stage) int {
			row, now := terms{}.creating(s.message, ""), s.bed.Clock.In(0)
			maps.Copy(row, JSON{
				"_id": s.shares[0], "created_by": teammate, "author_id": author, "created_at": stamp(s.start),
				"revision": 2, "last_updated_at": now, "revoked_at": now, "revoked_by": author,
			})
			return merging(s, "shares", row)
		},
	},
	{
		function: routes.SyncDirectory, name: "a missing message", status: http.StatusOK, events: []string{created}, moved: []string{"message"},
		prepare: func(s *stage) { s.link(); s.bed.Clock.Advance(time.Minute) },
		run: func(s *stage) int {
			missing := JSON{"message_id": s.message, "status": "deleted"}
			return s.instance.Host().Post("/directory/sync", JSON{"as_of": s.bed.Clock.In(0), "messages": []JSON{missing}}).Status
		},
		probe: func(s *stage) any { return readFirst(s, guest) },
	},
	{
		function: routes.Relay, name: "on the topic", status: http.StatusOK,
		events: []string{created, created, revokedAll, revoked, revoked}, moved: []string{"message", "carrier"},
		prepare: func(s *stage) {
			s.link()
			s.forward()
			s.bed.Stack.Topic.TakeDeliveries()
			s.bed.As(author).RevokeAll(s.message)
		},
		run: func(s *stage) int { return statusOf(s.instance.RelayOnTopic()) },
	},
	{
		function: routes.Relay, name: "on the schedule", status: http.StatusOK,
		events: []string{created, created, revokedAll, revoked, revoked}, moved: []string{"message", "carrier"},
		prepare: func(s *stage) {
			s.forward()
			s.link()
			for _, leftUndone := range []func(*stage) int{revokeFirst, revokeEverything} {
				s.instance.Set(dieAtFirstWrite()...)
				leftUndone(s)
			}
		},
		run: func(s *stage) int { return statusOf(s.instance.RelayOnSchedule()) },
	},
}

func updating(asked terms) func(*stage) int {
	return func(s *stage) int {
		return s.instance.As(teammate).Put(s.bed.Path(s.shares[0], "access"), asked.body()).Status
	}
}

func merging(s *stage, kind string, row JSON) int {
	return s.instance.Host().Post("/directory/merge", JSON{kind: []JSON{row}}).Status
}

func revokeFirst(s *stage) int {
	return s.instance.As(teammate).Put(s.bed.Path("revoke-access"), JSON{"share_link_id": s.shares[0]}).Status
}

func revokeEverything(s *stage) int {
	return s.instance.As(author).Put(s.bed.Path("revoke-access"), JSON{"shared_message_id": s.message}).Status
}

func revokeAsAdmin(s *stage, field, id string) int {
	return s.instance.Host().Put(s.bed.Path("revoke-access"), JSON{field: id, "actor_id": "admin"}).Status
}

func openFirst(s *stage, instance *testbed.Instance, password string) int {
	return instance.Anonymous().Post(s.bed.Path(s.shares[0], "open"), JSON{"password": password}).Status
}

func openAsGuest(s *stage) int {
	return s.instance.As(guest).Post(s.bed.Path(s.shares[0], "open"), nil).Status
}

func openWithKey(s *stage) int {
	return s.instance.As(guest).Header("Idempotency-Key", "key").Post(s.bed.Path(s.shares[0], "open"), nil).Status
}

func (s *stage) viewed() {
	openFirst(s, s.bed.Instance, "")
	s.bed.Clock.Advance(time.Second)
}

func historyOfFirst(s *stage) any {
	return s.plain(s.bed.Explain(s.shares[0], anonymous).Want(http.StatusOK).Field("history"), nil)
}

func readFirst(s *stage, user string) answer {
	return answerOf(s.bed.As(user).Get(s.bed.Path(s.shares[0])))
}

// opensUntil counts the opens that it takes to get the status.
func opensUntil(s *stage, password string, status int) (opens int) {
	for opens < 20 && openFirst(s, s.bed.Instance, password) != status {
		opens++
	}
	return opens
}

// longMessage does not compress into the message's own item.
func longMessage(seed byte) JSON {
	noise := make([]byte, 6<<10)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(noise) // it cannot fail
	return JSON{"creator_id": author, "channel_ids": []string{team}, "text": hex.EncodeToString(noise)}
}

func putLong(s *stage) {
	s.bed.PutMessage(s.message, longMessage(1), JSON{"last_updated_at": stamp(s.start)})
}

func statusOf(err error) int {
	if err != nil {
		return http.StatusServiceUnavailable
	}
	return http.StatusOK
}

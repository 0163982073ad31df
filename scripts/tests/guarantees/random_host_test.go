package guarantees

import (
	"cmp"
	"encoding/json"
	"net/http"
	"path"
	"slices"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sharelinks/scripts/testbed"
)

// modelHost answers MESSAGE_URL and MEMBERSHIPS_URL from the world that is being tried.
type modelHost struct {
	*world
	userOf func(*http.Request) string
}

func (h *modelHost) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	id := path.Base(r.URL.Path)
	switch known := h.onHost(); {
	case known.messages[id] == nil || known.messages[id].erased:
		w.WriteHeader(http.StatusNotFound)
	case !known.mayRead(h.userOf(r), id):
		w.WriteHeader(http.StatusForbidden)
	default:
		fields := known.messages[id].fields()
		fields["deleted_at"], fields["shareable_by"] = known.messages[id].deleted, cmp.Or(known.messages[id].shareableBy, "readers")
		if h.silent {
			delete(fields, "shareable_by")
		}
		_ = json.NewEncoder(w).Encode(JSON{"message": fields})
	}
}

// memberships lists only what it is asked about, if it is asked about anything.
func (h *modelHost) memberships(w http.ResponseWriter, r *http.Request) {
	user, asked, reply := h.userOf(r), r.URL.Query(), map[string][]string{}
	for m, member := range h.members {
		if kind, id := m.place.kind, m.place.id; member && m.user == user && (len(asked) == 0 || slices.Contains(asked[kind+"_id"], id)) {
			reply[kind+"_ids"] = append(reply[kind+"_ids"], id)
		}
	}
	_ = json.NewEncoder(w).Encode(reply)
}

func (m *machine) askForMemberships(t *rapid.T, host *modelHost) {
	m.asksMembers, host.world = true, &m.world
	m.tick(t)
	m.outstay(t)
}

// outstay has the guest get a ticket by a membership and use it after a change, which few sequences would come to.
func (m *machine) outstay(t *rapid.T) {
	if !m.asksMembers {
		t.Skip("no MEMBERSHIPS_URL")
	}
	joined := membership{m.users[2], party{"workspace", m.workspaces[0]}}
	m.members[joined], m.groups[m.group] = true, m.workspaces
	m.bed.PutGroup(m.group, m.workspaces...)
	m.create(t, m.users[0], m.ids[0], "", terms{audience: audience{draw(t, "place", joined.place, party{"workspace_group", m.group})}})
	m.openAs(t, m.shares[len(m.shares)-1], joined.user, "", "")
	m.tick(t)
	draw(t, "change",
		func(*rapid.T) { m.setMember(joined, false) }, func(*rapid.T) { m.members[joined] = false }, m.changeGroup, m.update, m.wait)(t)
	if len(m.passes) > 0 {
		m.readByTicket(t)
	}
}

func (m message) fields() JSON {
	fields := withMedia(JSON{"creator_id": m.author, "channel_ids": m.channels, "workspace_ids": m.workspaces})
	if m.shareableBy != "" {
		fields["shareable_by"] = m.shareableBy
	}
	return fields
}

// askHost leaves the late message on the host alone, and gives one user rights that were never pushed.
func (m *machine) askHost(t *rapid.T, host *modelHost) {
	m.unpushed = map[string]*message{m.ids[3]: {author: m.users[3], channels: m.channels[:1], workspaces: m.workspaces}}
	m.trusted, host.world = draw(t, "trusted by the host", m.users[2], m.users[3], m.users[1]), &m.world
	if m.silent = rapid.Bool().Draw(t, "without shareable_by"); !m.silent {
		m.unpushed[m.ids[3]].shareableBy = drawShareableBy(t)
	}
}

// noteCopies learns which messages a create has brought here. A share needs them all, and a user who
// cannot read one brings nothing.
func (m *machine) noteCopies(t *rapid.T, user string, made bool, ids ...string) {
	for _, id := range ids {
		if copied := m.unpushed[id]; copied != nil && m.messages[id] == nil {
			here := m.bed.Host().Get(testbed.MessagePath(id)).Status == http.StatusOK
			require.True(t, here == made || here && m.onHost().mayRead(user, id), "whether %s is here: %t", id, here)
			if here {
				m.messages[id] = copied
			}
		}
	}
}

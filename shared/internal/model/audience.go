package model

import (
	"fmt"
	"strings"

	"sharelinks/shared/internal/base"
)

// AudienceType says what the ids of an audience entry name.
type AudienceType string

// The kinds of audience entry.
const (
	Users           AudienceType = "user"
	Channels        AudienceType = "channel"
	Workspaces      AudienceType = "workspace"
	WorkspaceGroups AudienceType = "workspace_group"
)

// Audience is who may open a link with specified access.
type Audience []AudienceEntry

// AudienceEntry is some ids of one kind.
type AudienceEntry struct {
	Type AudienceType      `json:"type"`
	IDs  []base.AudienceID `json:"ids"`
}

// MaxAudienceIDs is how many different ids an audience may name.
const MaxAudienceIDs = 1000

// MaxAudienceGroups is how many of them may be groups.
const MaxAudienceGroups = 20

const (
	// maxAudienceBytes keeps a page of 100 shares inside one reply.
	maxAudienceBytes = 48 << 10
	// An audience needs no more entries than there are kinds. Further ones count towards its size.
	freeEntries, entryBytes = 4, 48
)

// check validates the audience and drops ids that it names twice.
func (a *Audience) check() error {
	if len(*a) == 0 {
		return base.Invalid("specified_access", `must name at least one user, channel, workspace or workspace_group when access_type is "specified"`)
	}
	for i := range *a {
		if err := (*a)[i].Check(); err != nil {
			return base.InEntry("specified_access", i, err)
		}
	}
	*a = a.withoutRepeats()

	ids, size := 0, max(0, len(*a)-freeEntries)*entryBytes
	for _, entry := range *a {
		ids += len(entry.IDs)
		for _, id := range entry.IDs {
			// A quote or a backslash is escaped twice on its way out of a function.
			size += len(id) + 3*(strings.Count(string(id), `"`)+strings.Count(string(id), `\`))
		}
	}
	switch groups := len(GroupsIn(*a)); {
	case ids > MaxAudienceIDs:
		return base.Invalid("specified_access", "must hold at most %d ids, not %d", MaxAudienceIDs, ids)
	case groups > MaxAudienceGroups:
		return base.Invalid("specified_access", "must hold at most %d workspace groups, not %d", MaxAudienceGroups, groups)
	case size > maxAudienceBytes:
		return base.Invalid("specified_access", "must be at most %d KB; name a channel or a workspace instead of its members", maxAudienceBytes>>10)
	}
	return nil
}

// Check validates the entry and puts it in its normal form.
func (e *AudienceEntry) Check() error {
	switch e.Type = base.Folded(e.Type); e.Type {
	case Users, Channels, Workspaces, WorkspaceGroups:
	default:
		return base.Invalid("type", "must be %q, %q, %q or %q", Users, Channels, Workspaces, WorkspaceGroups)
	}
	if len(e.IDs) == 0 {
		return base.Invalid("ids", "must hold at least one id")
	}
	return base.CheckIDs("ids", &e.IDs, MaxAudienceIDs)
}

func (a Audience) withoutRepeats() Audience {
	seen := map[string]bool{}
	var kept Audience
	for _, entry := range a {
		var ids []base.AudienceID
		for _, id := range entry.IDs {
			if key := fmt.Sprint(entry.Type, "/", id); !seen[key] {
				seen[key] = true
				ids = append(ids, id)
			}
		}
		if len(ids) > 0 {
			kept = append(kept, AudienceEntry{entry.Type, ids})
		}
	}
	return kept
}

// GroupsIn lists the workspace groups that an audience names.
func GroupsIn(a Audience) []base.GroupID {
	var groups []base.GroupID
	for _, entry := range a {
		if entry.Type == WorkspaceGroups {
			for _, id := range entry.IDs {
				groups = append(groups, base.GroupID(id))
			}
		}
	}
	return groups
}

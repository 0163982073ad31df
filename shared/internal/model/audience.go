package model

import (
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
	if err := a.checkEntries("specified_access"); err != nil {
		return err
	}
	return a.checkSize("specified_access")
}

func (a *Audience) checkEntries(field string) error {
	for i := range *a {
		if err := (*a)[i].Check(); err != nil {
			return base.InEntry(field, i, err)
		}
	}
	*a = a.withoutRepeats()
	return nil
}

func (a Audience) checkSize(field string) error {
	switch ids, groups := CountIDs(a), len(GroupsIn(a)); {
	case ids > MaxAudienceIDs:
		return base.Invalid(field, "must hold at most %d ids, not %d", MaxAudienceIDs, ids)
	case groups > MaxAudienceGroups:
		return base.Invalid(field, "must hold at most %d workspace groups, not %d", MaxAudienceGroups, groups)
	case AudienceBytes(a) > maxAudienceBytes:
		return base.Invalid(field, "must be at most %d KB; name a channel or a workspace instead of its members", maxAudienceBytes>>10)
	}
	return nil
}

// CheckAudienceOrNone also takes an empty audience.
func CheckAudienceOrNone(a *Audience) error {
	if len(*a) == 0 {
		return nil
	}
	return a.check()
}

// CountIDs counts those of every kind.
func CountIDs(a Audience) (count int) {
	for _, entry := range a {
		count += len(entry.IDs)
	}
	return count
}

// AudienceBytes is the size of its ids in a reply, without the quotes and commas around them.
func AudienceBytes(a Audience) int {
	size := max(0, len(a)-freeEntries) * entryBytes
	for _, entry := range a {
		for _, id := range entry.IDs {
			// A quote or a backslash is escaped twice on its way out of a function.
			size += len(id) + 3*(strings.Count(string(id), `"`)+strings.Count(string(id), `\`))
		}
	}
	return size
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

// member is one id of an audience.
type member struct {
	kind AudienceType
	id   base.AudienceID
}

func (a Audience) withoutRepeats() Audience {
	seen := map[member]bool{}
	return AudienceWithout(a, func(kind AudienceType, id base.AudienceID) bool {
		key := member{kind, id}
		repeat := seen[key]
		seen[key] = true
		return repeat
	})
}

// AudienceWithout returns a copy that lacks the ids which match, and any entry that is then empty.
func AudienceWithout(a Audience, matches func(AudienceType, base.AudienceID) bool) (kept Audience) {
	for _, entry := range a {
		var ids []base.AudienceID
		for _, id := range entry.IDs {
			if !matches(entry.Type, id) {
				ids = append(ids, id)
			}
		}
		if len(ids) > 0 {
			kept = append(kept, AudienceEntry{entry.Type, ids})
		}
	}
	return kept
}

// Minus returns a copy with those of the audience whom the other does not name.
func Minus(audience, other Audience) Audience {
	named := map[member]bool{}
	for _, entry := range other {
		for _, id := range entry.IDs {
			named[member{entry.Type, id}] = true
		}
	}
	return AudienceWithout(audience, func(kind AudienceType, id base.AudienceID) bool { return named[member{kind, id}] })
}

// GroupsIn lists the workspace groups that an audience names.
func GroupsIn(a Audience) []base.GroupID { return idsIn[base.GroupID](a, WorkspaceGroups) }

// UsersIn lists the users whom an audience names.
func UsersIn(a Audience) []base.UserID { return idsIn[base.UserID](a, Users) }

func idsIn[ID ~string](a Audience, kind AudienceType) (ids []ID) {
	for _, entry := range a {
		if entry.Type == kind {
			for _, id := range entry.IDs {
				ids = append(ids, ID(id))
			}
		}
	}
	return ids
}

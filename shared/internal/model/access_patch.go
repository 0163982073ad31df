package model

import (
	"cmp"
	"slices"

	"sharelinks/shared/internal/base"
)

// AccessPatch asks for a change to a link that keeps whatever it does not name.
type AccessPatch struct {
	Access *AccessType      `json:"access_type"`
	Add    Audience         `json:"add"`
	Remove Audience         `json:"remove"`
	EndsAt Patch[base.Time] `json:"end_access_at"`
	LockChange
}

var errNoAudience = base.Invalid("add and remove", `are for a restricted link; to restrict a public one, also send access_type "specified"`)

// Check validates the patch and puts it in its normal form.
func (p *AccessPatch) Check(now base.Time) error {
	if p.Access != nil {
		if *p.Access = base.Folded(*p.Access); *p.Access != Public && *p.Access != Specified {
			return errNotALinksAccess
		}
	}
	if err := cmp.Or(p.Add.checkEntries("add"), p.Remove.checkEntries("remove")); err != nil {
		return err
	}
	if CountIDs(Minus(p.Add, p.Remove)) < CountIDs(p.Add) {
		return base.Invalid("add and remove", "must not name the same id")
	}
	return cmp.Or(CheckEnd(Patched(0, p.EndsAt), now), CheckLockChange(p.LockChange))
}

// AppliedTo returns the whole change that the patch makes to the link as it stands. It comes with an error if the
// patch does not fit the link.
func (p *AccessPatch) AppliedTo(link *Share) (AccessChange, error) {
	change := AccessChange{Access: *cmp.Or(p.Access, &link.Access), EndsAt: p.EndsAt, LockChange: p.LockChange}
	if change.Access == Public {
		if len(p.Add)+len(p.Remove) > 0 {
			return change, errNoAudience
		}
		return change, nil
	}
	change.Audience = Minus(link.Audience, p.Remove)
	added := Minus(p.Add, change.Audience)
	if len(added) == 0 { // so that no limit can stand in the way of a removal
		return change, nil
	}
	for _, entry := range added {
		if i := slices.IndexFunc(change.Audience, func(kept AudienceEntry) bool { return kept.Type == entry.Type }); i >= 0 {
			change.Audience[i].IDs = append(change.Audience[i].IDs, entry.IDs...)
		} else {
			change.Audience = append(change.Audience, entry)
		}
	}
	return change, change.Audience.checkSize("add is refused: the link's audience")
}

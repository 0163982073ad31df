package access

import (
	"slices"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// A ticket comes without credentials, so the host cannot be asked about its holder. One that was given on the
// host's answer carries that answer as its basis: a place, and when the host was asked.

// basisCheck is what is known of the basis of a visitor's ticket.
type basisCheck struct {
	place model.Place
	holds Answer
}

func (v Visit) hasBasis() bool { return v.ticket != nil && v.ticket.HasBasis() }

// checkBasis looks for the ticket's place among those that the share admits now.
func (v Visit) checkBasis() basisCheck {
	if v.hasBasis() {
		for _, place := range v.admittedPlaces() {
			if DigestOf(place) == v.ticket.Basis.Place {
				return basisCheck{place, Unknown}
			}
		}
	}
	return basisCheck{holds: No}
}

// BasisKey names the membership to read for NeedsRemovalCheck.
func (v Visit) BasisKey() model.MembershipKey {
	return model.MembershipKey{User: v.Holder.User, Place: v.basis.place}
}

// CheckRemoval takes that membership as it was pushed, or nil. A removal from before the host was asked does not
// count, since the host need not push the joining that followed it.
func (v *Visit) CheckRemoval(pushed *model.Membership) {
	v.basis.holds = AnswerOf(pushed == nil || pushed.Member || pushed.WrittenAt < v.ticket.Basis.AskedAt)
}

// basisFor is zero for a user who was let in without the host's answer. A ticket hands its own basis on, so that
// only a new answer starts a new hour.
func (v Visit) basisFor(user base.UserID, admittedBy *TicketClaims) TicketBasis {
	if admittedBy != nil && admittedBy.HasBasis() {
		return admittedBy.Basis
	}
	if v.Caller.AskedAt != 0 && user == v.Caller.User {
		through := base.Map(v.openers.Groups, func(id base.GroupID) model.Place { return v.Caller.Through[id] })
		for _, place := range slices.Concat(v.openers.Places, through) {
			if v.Caller.Places[place] == Yes {
				return TicketBasis{Place: DigestOf(place), AskedAt: v.Caller.AskedAt}
			}
		}
	}
	return TicketBasis{}
}

// admittedPlaces are the places whose members may open the share, with the workspaces of its groups.
func (v Visit) admittedPlaces() []model.Place {
	places := slices.Clone(v.openers.Places)
	for _, id := range v.openers.Groups {
		places = append(places, model.PlacesOf(v.Records.Groups[id])...)
	}
	return places
}

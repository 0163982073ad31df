package transfer

import (
	"slices"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// Kind names one list of an Export.
type Kind string

// The kinds.
const (
	Messages    Kind = "messages"
	Groups      Kind = "groups"
	Policies    Kind = "policies"
	Users       Kind = "users"
	Memberships Kind = "memberships"
	Shares      Kind = "shares"
	Views       Kind = "views"
)

var kinds = []Kind{Messages, Groups, Policies, Users, Memberships, Shares, Views}

func (k Kind) check() error {
	if k != "" && !slices.Contains(kinds, k) {
		return base.Invalid("kind", "must be one of %q", kinds)
	}
	return nil
}

// only returns as much of the item as is of the kind. The empty kind stands for all.
func (k Kind) only(item model.ScannedItem) model.ScannedItem {
	kept := model.ScannedItem{Position: item.Position}
	switch k {
	case Messages:
		kept.Message = item.Message
	case Groups:
		kept.Groups = item.Groups
	case Policies:
		kept.Policies = item.Policies
	case Users:
		kept.User = item.User
	case Memberships:
		kept.Membership = item.Membership
	case Shares:
		kept.Share = item.Share
	case Views:
		kept.Views, kept.ViewsOf = item.Views, item.ViewsOf
	default:
		return item
	}
	return kept
}

func joined(a, b Export) Export {
	return Export{
		Messages: append(a.Messages, b.Messages...), Groups: append(a.Groups, b.Groups...), Policies: append(a.Policies, b.Policies...),
		Users: append(a.Users, b.Users...), Memberships: append(a.Memberships, b.Memberships...),
		Shares: append(a.Shares, b.Shares...), Views: append(a.Views, b.Views...),
	}
}

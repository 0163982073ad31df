package access

import (
	"slices"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// Grant is a set of people: everyone, or some users and the members of some places and groups.
type Grant struct {
	Everyone bool
	Users    []base.UserID
	Places   []model.Place
	Groups   []base.GroupID
}

// ReadersOf are those who can read the message itself. Being in its workspace is not enough.
func ReadersOf(message *model.Message) Grant {
	if model.IsDeleted(message) {
		return Grant{}
	}
	readers := Grant{Users: []base.UserID{message.Author}}
	for _, channel := range message.Channels {
		readers.Places = append(readers.Places, model.Place{Type: model.ChannelPlace, ID: base.PlaceID(channel)})
	}
	return readers
}

// Openers are those whom the share's access type admits. An unknown type admits nobody.
func (l LoadedShare) Openers() Grant {
	switch share := l.Share; share.Access {
	case model.Public:
		return Grant{Everyone: true}
	case model.Specified:
		openers := grantTo(share.Audience)
		openers.Users = append(openers.Users, share.CreatedBy, share.Author)
		return openers
	case model.ByCarrier:
		openers := ReadersOf(l.Carrier())
		openers.Users = append(openers.Users, share.Author)
		return openers
	}
	return Grant{}
}

func grantTo(audience model.Audience) (grant Grant) {
	for _, entry := range audience {
		for _, id := range entry.IDs {
			switch entry.Type {
			case model.Users:
				grant.Users = append(grant.Users, base.UserID(id))
			case model.Channels:
				grant.Places = append(grant.Places, model.Place{Type: model.ChannelPlace, ID: base.PlaceID(id)})
			case model.Workspaces:
				grant.Places = append(grant.Places, model.Place{Type: model.WorkspacePlace, ID: base.PlaceID(id)})
			case model.WorkspaceGroups:
				grant.Groups = append(grant.Groups, base.GroupID(id))
			}
		}
	}
	return grant
}

// Memberships is what one request has loaded about a user. The empty user is anonymous.
type Memberships struct {
	User   base.UserID
	Places map[model.Place]Answer
	Groups map[base.GroupID]Answer
	// Through has, for each group that the user is in, one of its workspaces that they are in.
	Through map[base.GroupID]model.Place
	// AskedAt is when the host was asked for them. It is zero for those that it pushed.
	AskedAt base.Time
}

// In is Unknown if the answer turns on a place or a group that has not been loaded.
func (m Memberships) In(grant Grant) Answer {
	switch {
	case grant.Everyone:
		return Yes
	case m.User == "":
		return No
	case slices.Contains(grant.Users, m.User), m.any(grant, Yes):
		return Yes
	case m.any(grant, Unknown):
		return Unknown
	}
	return No
}

func (m Memberships) any(grant Grant, answer Answer) bool {
	return slices.ContainsFunc(grant.Places, func(place model.Place) bool { return m.Places[place] == answer }) ||
		slices.ContainsFunc(grant.Groups, func(id base.GroupID) bool { return m.Groups[id] == answer })
}

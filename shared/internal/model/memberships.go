package model

import (
	"cmp"
	"context"

	"sharelinks/shared/internal/base"
)

// PlaceType says whether a place is a channel or a workspace.
type PlaceType string

// The kinds of place.
const (
	ChannelPlace   PlaceType = "channel"
	WorkspacePlace PlaceType = "workspace"
)

// Place is something that a user can be a member of.
type Place struct {
	Type PlaceType    `json:"type"`
	ID   base.PlaceID `json:"id"`
}

// MembershipChange is a user's joining or leaving a place.
type MembershipChange struct {
	User base.UserID `json:"user_id"`
	Place
	Member  *bool    `json:"member"`
	Version *Version `json:"version,omitzero"`
}

// Check validates the change and puts it in its normal form.
func (c *MembershipChange) Check() error {
	if c.Type = base.Folded(c.Type); c.Type != ChannelPlace && c.Type != WorkspacePlace {
		return base.Invalid("type", "must be %q or %q", ChannelPlace, WorkspacePlace)
	}
	if c.Member == nil {
		return base.Invalid("member", "is required: true or false")
	}
	return cmp.Or(base.CheckID("user_id", c.User), base.CheckID("id", c.ID))
}

// MembershipKey names one user's membership of one place.
type MembershipKey struct {
	User base.UserID `json:"user_id"`
	Place
}

// Membership is a membership as stored. A removal is kept too.
type Membership struct {
	MembershipKey
	Member  bool     `json:"member"`
	Version *Version `json:"version,omitzero"`
	// WrittenAt is zero for one that release 7a36fab or an earlier one wrote.
	WrittenAt base.Time `json:"written_at,omitzero"`
}

// MembershipSource is the host, asked in the name of one user.
type MembershipSource interface {
	// MemberOf gives those of the places that the user is in, and perhaps others. Given none, it gives all of theirs.
	MemberOf(ctx context.Context, places []Place) (map[Place]bool, error)
}

// Group is a set of workspaces.
type Group struct {
	Workspaces []base.WorkspaceID `json:"workspace_ids"`
	Version    *Version           `json:"version"`
	Revision   int64              `json:"-"`
}

// PlacesOf is empty for nil, which stands for an unknown group.
func PlacesOf(group *Group) (places []Place) {
	if group != nil {
		for _, workspace := range group.Workspaces {
			places = append(places, Place{Type: WorkspacePlace, ID: base.PlaceID(workspace)})
		}
	}
	return places
}

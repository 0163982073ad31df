package model

import "sharelinks/shared/internal/base"

// Keys names items to read.
type Keys struct {
	Shares   []base.ShareID
	Messages []base.MessageID
	Groups   []base.GroupID
	Users    []base.UserID
	Policies []PolicySetID
}

// Records holds items that were read.
type Records struct {
	Shares   map[base.ShareID]*Share
	Messages map[base.MessageID]*Message
	Groups   map[base.GroupID]*Group
	Users    map[base.UserID]*User
	Policies map[PolicySetID]*PolicySet
}

// NewRecords returns records that hold nothing.
func NewRecords() Records {
	return Records{
		Shares: map[base.ShareID]*Share{}, Messages: map[base.MessageID]*Message{}, Groups: map[base.GroupID]*Group{},
		Users: map[base.UserID]*User{}, Policies: map[PolicySetID]*PolicySet{},
	}
}

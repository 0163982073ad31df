package sharing

import (
	"context"
	"maps"
)

// Keys names items to read.
type Keys struct {
	Shares   []ShareID
	Messages []MessageID
	Groups   []GroupID
	Users    []UserID
	Policies []PolicySetID
}

// Records holds items that were read.
type Records struct {
	Shares   map[ShareID]*Share
	Messages map[MessageID]*Message
	Groups   map[GroupID]*Group
	Users    map[UserID]*User
	Policies map[PolicySetID]*PolicySet
}

// NewRecords returns records that hold nothing.
func NewRecords() Records {
	return Records{map[ShareID]*Share{}, map[MessageID]*Message{}, map[GroupID]*Group{}, map[UserID]*User{}, map[PolicySetID]*PolicySet{}}
}

// about starts the records for one batch of a message's shares.
func (r Records) about(message *Message) Records {
	records := NewRecords()
	records.Messages[message.ID] = message
	maps.Copy(records.Users, r.Users)
	maps.Copy(records.Policies, r.Policies)
	return records
}

// messageOf returns nil for a message that was never stored.
func (s *Service) messageOf(ctx context.Context, id MessageID) (*Message, error) {
	records, err := s.Store.Read(ctx, Keys{Messages: []MessageID{id}})
	return records.Messages[id], err
}

// read adds to records the items that it has not been asked for yet. One that does not exist is
// entered as nil. Users and policies may come from a lease.
func (s *Service) read(ctx context.Context, records Records, keys Keys) error {
	now := s.instant()
	keys = Keys{
		unread(records.Shares, keys.Shares), unread(records.Messages, keys.Messages), unread(records.Groups, keys.Groups),
		s.users.lend(records.Users, keys.Users, now, s.Lease), s.policies.lend(records.Policies, keys.Policies, now, s.Lease),
	}
	if len(keys.Shares)+len(keys.Messages)+len(keys.Groups)+len(keys.Users)+len(keys.Policies) == 0 {
		return nil
	}
	found, err := s.Store.Read(ctx, keys)
	if err != nil {
		return err
	}
	enter(records.Shares, found.Shares, keys.Shares)
	enter(records.Messages, found.Messages, keys.Messages)
	enter(records.Groups, found.Groups, keys.Groups)
	s.users.keep(records.Users, found.Users, keys.Users, now)
	s.policies.keep(records.Policies, found.Policies, keys.Policies, now)
	return nil
}

func unread[ID comparable, Item any](known map[ID]Item, ids []ID) (missing []ID) {
	for _, id := range ids {
		if _, asked := known[id]; !asked {
			missing = append(missing, id)
		}
	}
	return missing
}

func enter[ID comparable, Item any](known, found map[ID]Item, ids []ID) {
	for _, id := range ids {
		known[id] = found[id]
	}
}

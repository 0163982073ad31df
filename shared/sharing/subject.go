package sharing

import (
	"context"
	"slices"
)

// subject is a share beside the items, read for this request, on which its access depends.
type subject struct {
	share   *Share
	records Records
	// policy is read only for a public link to a message that exists.
	policy *Policy
}

func (sub subject) message() *Message { return sub.records.Messages[sub.share.SharedMessageID] }
func (sub subject) carrier() *Message { return sub.records.Messages[sub.share.CarrierID] }

// sharer is nil for a forward, which outlasts whatever befalls the user who made it.
func (sub subject) sharer() *User {
	if sub.share.Type == Forward {
		return nil
	}
	return sub.records.Users[sub.share.CreatedBy]
}

// messageIDs are the messages whose deletion would end a share on these terms.
func messageIDs(shared, carrier MessageID) []MessageID {
	if carrier == "" {
		return []MessageID{shared}
	}
	return []MessageID{shared, carrier}
}

// keysOf names the items that say whether the shares have been revoked or deleted.
func keysOf(shares ...*Share) (keys Keys) {
	for _, share := range shares {
		keys.Messages = append(keys.Messages, messageIDs(share.SharedMessageID, share.CarrierID)...)
		if share.Type != Forward {
			keys.Users = append(keys.Users, share.CreatedBy)
		}
	}
	return keys
}

// related is what to read along with a share.
type related struct {
	keys   Keys
	public bool
	author UserID
}

// forVisitors adds the visitors whose suspension would matter. On a public link only an owner's would,
// unless the reply turns on who they are.
func (r related) forVisitors(visitors []UserID, personal bool) Keys {
	keys := r.keys
	for _, visitor := range visitors {
		if visitor != "" && (personal || !r.public || visitor == r.author) {
			keys.Users = append(slices.Clip(keys.Users), visitor)
		}
	}
	return keys
}

// visit reads a share and all that opening it depends on but memberships: in two round trips, or in
// one if it was read before.
func (s *Service) visit(ctx context.Context, id ShareID, visitor Visitor, personal bool) (subject, error) {
	visitors := []UserID{visitor.User, visitor.Ticket.claimedUser()}
	var keys Keys
	known, seen := s.readWith.Get(id)
	if seen {
		keys = known.forVisitors(visitors, personal)
	}
	share, records, err := s.shareOf(ctx, id, keys)
	if err != nil {
		return subject{}, err
	}
	next := related{keys: keysOf(share), public: share.Access == Public, author: share.Author}
	if next.keys.Groups = share.Audience.groups(); next.public {
		next.keys.Policies = s.likelySets()
	}
	if err := s.read(ctx, records, next.forVisitors(visitors, personal)); err != nil {
		return subject{}, err
	}
	subjects := []subject{{share: share, records: records}}
	next.keys.Policies, err = s.addPolicies(ctx, records, subjects)
	s.readWith.Add(id, next)
	return subjects[0], err
}

// subjectOf reads a share for someone who would manage it. It leaves out the policy.
func (s *Service) subjectOf(ctx context.Context, id ShareID, along Keys) (subject, error) {
	known, seen := s.readWith.Get(id)
	along.Messages, along.Users = known.keys.Messages, append(along.Users, known.keys.Users...)
	share, records, err := s.shareOf(ctx, id, along)
	if err != nil {
		return subject{}, err
	}
	if !seen {
		s.readWith.Add(id, related{keys: keysOf(share)})
	}
	return subject{share: share, records: records}, s.read(ctx, records, keysOf(share))
}

func (s *Service) shareOf(ctx context.Context, id ShareID, along Keys) (*Share, Records, error) {
	records := NewRecords()
	if !id.valid() {
		return nil, records, errShareNotFound
	}
	along.Shares = []ShareID{id}
	err := s.read(ctx, records, along)
	if err == nil && records.Shares[id] == nil {
		err = errShareNotFound
	}
	return records.Shares[id], records, err
}

// subjectsOf adds to records what a list of the shares depends on.
func (s *Service) subjectsOf(ctx context.Context, records Records, shares []*Share) ([]subject, error) {
	if err := s.read(ctx, records, keysOf(shares...)); err != nil {
		return nil, err
	}
	subjects := make([]subject, len(shares))
	for i, share := range shares {
		subjects[i] = subject{share: share, records: records}
	}
	_, err := s.addPolicies(ctx, records, subjects)
	return subjects, err
}

// addPolicies gives a policy to each public link that has not ended, and names the sets that it took.
func (s *Service) addPolicies(ctx context.Context, records Records, subjects []subject) ([]PolicySetID, error) {
	var messages []*Message
	for _, sub := range subjects {
		if sub.share.Access == Public && !sub.message().gone() && !sub.revoked() {
			messages = append(messages, sub.message())
		}
	}
	policies, sets, err := s.policiesOf(ctx, records, distinct(messages)...)
	for i := range subjects {
		subjects[i].policy = policies[subjects[i].share.SharedMessageID]
	}
	return sets, err
}

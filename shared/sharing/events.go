package sharing

import (
	"cmp"
	"strconv"
)

// EventID is the same for every delivery of an event.
type EventID string

// EventType says what happened.
type EventType string

// The events.
const (
	ShareCreated     EventType = "share.created"
	ShareUpdated     EventType = "share.updated"
	ShareFirstViewed EventType = "share.first_viewed"
	ShareRevoked     EventType = "share.revoked"
	SharesRevoked    EventType = "message.shares_revoked"
)

// Event is what subscribers get. It holds ids, never content.
type Event struct {
	ID              EventID   `json:"id"`
	Type            EventType `json:"type"`
	At              Time      `json:"occurred_at"`
	Actor           UserID    `json:"actor_id"`
	SharedMessageID MessageID `json:"shared_message_id"`
	Author          UserID    `json:"author_id"`
	ShareID         ShareID   `json:"share_link_id,omitzero"`
	ShareType       ShareType `json:"share_type,omitzero"`
	CarrierID       MessageID `json:"message_id,omitzero"`
	ChannelID       ChannelID `json:"channel_id,omitzero"`
}

// PendingEvent is an event that is yet to be published. The write that it reports puts it on the
// share, so that neither can happen without the other.
type PendingEvent struct {
	Type     EventType
	At       Time
	Actor    UserID
	Revision int64 // tells one update from the next
	Swept    bool  // a revoke-all did it, and has moved the shared message's last_updated_at itself
}

// Revocation is the end of a message's epoch, or of a user's.
type Revocation struct {
	Ended     Epoch
	At        Time
	Announced bool
	Actor     UserID // on a message, empty stands for its author
}

func (share *Share) event(pending PendingEvent) Event {
	return Event{
		ID:   eventID(pending.Type, string(share.ID), pending.Revision),
		Type: pending.Type, At: pending.At, Actor: pending.Actor,
		SharedMessageID: share.SharedMessageID, Author: share.Author,
		ShareID: share.ID, ShareType: share.Type, CarrierID: share.CarrierID, ChannelID: share.ChannelID,
	}
}

func (m *Message) event(revocation Revocation) Event {
	return Event{
		ID:   eventID(SharesRevoked, string(m.ID), int64(revocation.Ended)),
		Type: SharesRevoked, At: revocation.At, Actor: cmp.Or(revocation.Actor, m.Author), SharedMessageID: m.ID, Author: m.Author,
	}
}

func eventID(kind EventType, subject string, sequence int64) EventID {
	return EventID(digest(string(kind), subject, strconv.FormatInt(sequence, 10)))
}

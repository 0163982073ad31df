package sharing

import (
	"strings"
)

// ShareType says whether a share is a link or a forward.
type ShareType string

// AccessType says who may open a share.
type AccessType string

// The kinds of share and of access.
const (
	Link    ShareType = "link"
	Forward ShareType = "forward"

	Public    AccessType = "public"
	Specified AccessType = "specified"
	ByCarrier AccessType = "forward"
)

// Epoch counts the revoke-alls of a message's shares, or of a user's links. A share from an earlier
// epoch than theirs is revoked.
type Epoch int64

// Share is a link or a forward, as stored.
type Share struct {
	ID              ShareID
	SharedMessageID MessageID
	Author          UserID // of the shared message, which can never change hands
	Type            ShareType
	Access          AccessType
	Audience        Audience
	CarrierID       MessageID
	ChannelID       ChannelID
	CreatedBy       UserID
	CreatedAt       Time
	UpdatedAt       Time
	EndsAt          Time
	RevokedAt       Time
	RevokedBy       UserID
	Epoch           Epoch
	SharerEpoch     *Epoch // nil on a forward, on an index's copy, and on a link from the first release
	Lock            Lock
	// ViewCount leaves out the views that ViewStore.LaterViews counts.
	ViewCount int64
	// Nonce is that of the IdempotencyRecord under which it was made, if any.
	Nonce ShareID

	// Revision grows with each update, with the first view and with the revocation.
	Revision int64
	Pending  []PendingEvent
	// Touched says that the pending revocation has moved its messages, and waits only for the topic.
	Touched bool
	// Receipts belongs to the store, which knows its own recent writes by them.
	Receipts map[string]Time
	// Unrecorded belongs to the store too, which keeps views' records there until they are items.
	Unrecorded []string
	// FromIndex marks a copy that is good only for counting.
	FromIndex bool
}

// ShareView is as much of a share as one caller may see.
type ShareView struct {
	ID              ShareID    `json:"_id"`
	SharedMessageID MessageID  `json:"shared_message_id"`
	Type            ShareType  `json:"share_type"`
	Access          AccessType `json:"access_type"`
	Audience        Audience   `json:"specified_access,omitzero"`
	CarrierID       MessageID  `json:"message_id,omitzero"`
	ChannelID       ChannelID  `json:"channel_id,omitzero"`
	CreatedBy       UserID     `json:"created_by"`
	CreatedAt       Time       `json:"created_at"`
	UpdatedAt       Time       `json:"last_updated_at"`
	EndsAt          Time       `json:"end_access_at,omitzero"`
	RevokedAt       Time       `json:"revoked_at,omitzero"`
	RevokedBy       UserID     `json:"revoked_by,omitzero"`
	HasPassword     bool       `json:"has_password,omitzero"`
	MaxViews        int64      `json:"max_views,omitzero"`
	ViewCount       *int64     `json:"view_count,omitzero"`
	BlockedBy       Blocker    `json:"blocked_by,omitzero"`
}

// Blocker is what keeps a link closed that would otherwise be live.
type Blocker string

// The blockers.
const (
	BySuspension Blocker = "suspension"
	ByPolicy     Blocker = "policy"
)

// listedFor shows a share in a list, the one place where a blocked link is seen.
func (sub subject) listedFor(caller Caller, now Time) ShareView {
	view := sub.viewFor(caller)
	if sub.ended(now) == nil {
		view.BlockedBy = sub.blocker()
	}
	return view
}

// viewFor shows a share to a caller who proved who they are; to anybody else when the caller is zero.
func (sub subject) viewFor(caller Caller) ShareView {
	share := sub.share
	view := ShareView{
		ID: share.ID, SharedMessageID: share.SharedMessageID, Type: share.Type, Access: share.Access,
		CarrierID: share.CarrierID, ChannelID: share.ChannelID,
		CreatedBy: share.CreatedBy, CreatedAt: share.CreatedAt, UpdatedAt: share.UpdatedAt, EndsAt: share.EndsAt,
		RevokedAt: share.RevokedAt, RevokedBy: share.RevokedBy,
		HasPassword: share.Lock.HasPassword, MaxViews: share.Lock.MaxViews,
	}
	if share.RevokedAt == 0 && sub.revoked() { // by a revoke-all that the relay has yet to stamp on it
		event := sub.bulkRevocation()
		view.RevokedAt, view.RevokedBy, view.UpdatedAt = event.At, event.Actor, event.At
	}
	if caller.manages(share) {
		view.Audience, view.ViewCount = share.Audience, new(share.ViewCount)
	}
	return view
}

// Terms is what is shared, how, and with whom.
type Terms struct {
	SharedMessageID MessageID  `json:"shared_message_id"`
	Type            ShareType  `json:"share_type"`
	CarrierID       MessageID  `json:"message_id"`
	Access          AccessType `json:"access_type"`
	Audience        Audience   `json:"specified_access"`
	EndsAt          Time       `json:"end_access_at"`
}

// check validates the terms and puts them in their normal form.
func (t *Terms) check() error {
	if err := checkID("shared_message_id", t.SharedMessageID); err != nil {
		return err
	}
	switch t.Type = folded(t.Type); t.Type {
	case Link:
		t.CarrierID = ""
		return checkLinkAccess(&t.Access, &t.Audience)
	case Forward:
		return t.checkForward()
	}
	return Invalid("share_type", `must be "link" or "forward"`)
}

func (t *Terms) checkForward() error {
	switch t.Access = folded(t.Access); {
	case t.Access != ByCarrier:
		return Invalid("access_type", `must be "forward" when share_type is "forward"`)
	case len(t.Audience) > 0:
		return Invalid("specified_access", "must be left out of a forward, which opens to the readers of message_id")
	case t.CarrierID == t.SharedMessageID:
		return Invalid("message_id", "must differ from shared_message_id: a message cannot be forwarded into itself")
	}
	t.Audience = nil
	return checkID("message_id", t.CarrierID)
}

func checkLinkAccess(access *AccessType, audience *Audience) error {
	switch *access = folded(*access); *access {
	case Public:
		if len(*audience) > 0 {
			return Invalid("specified_access", `must be left out when access_type is "public"; use "specified" to restrict the link`)
		}
		*audience = nil
		return nil
	case Specified:
		return audience.check()
	default:
		return Invalid("access_type", `must be "public" or "specified" for a link`)
	}
}

func checkEnd(end, now Time) error {
	if end != 0 && end <= now {
		return Invalid("end_access_at", "must be in the future, but %s has passed", end)
	}
	return nil
}

// newShare makes a share of a message that has been marked as shared.
func newShare(id ShareID, terms Terms, message, carrier *Message, sharer UserID, at Time) *Share {
	share := &Share{
		ID: id, SharedMessageID: message.ID, Author: message.Author, Epoch: message.Epoch,
		Type: terms.Type, Access: terms.Access, Audience: terms.Audience, CarrierID: terms.CarrierID, EndsAt: terms.EndsAt,
		CreatedBy: sharer, CreatedAt: at, UpdatedAt: at, Lock: Lock{TicketKey: newTicketKey()},
	}
	if carrier != nil && len(carrier.Channels) > 0 {
		share.ChannelID = carrier.Channels[0]
	}
	return share
}

// noteEpochOf lets the sharer's next revocation of all their links end this one, and no earlier one.
func (share *Share) noteEpochOf(sharer *User) {
	if share.Type == Link {
		share.SharerEpoch = new(sharer.epoch())
	}
}

// folded gives an enum value in its normal form, however it was typed.
func folded[Enum ~string](value Enum) Enum {
	return Enum(strings.ToLower(strings.TrimSpace(string(value))))
}

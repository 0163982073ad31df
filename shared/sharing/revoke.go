package sharing

import (
	"cmp"
	"context"
	"slices"
)

// RevokeRequest names one share, a message whose shares are all to go, or a user whose links are.
type RevokeRequest struct {
	ShareID         *ShareID   `json:"share_link_id"`
	SharedMessageID *MessageID `json:"shared_message_id"`
	CreatedBy       *UserID    `json:"created_by,omitempty"`
	// Actor is the person on whose behalf the host revokes.
	Actor *UserID `json:"actor_id,omitempty"`
}

// Revoke is RevokeAs for a user.
func (s *Service) Revoke(ctx context.Context, user UserID, request RevokeRequest) error {
	return s.RevokeAs(ctx, Caller{User: user}, request)
}

// RevokeAs ends one share, all of a message's, or all of a user's links. Revoking again changes nothing.
func (s *Service) RevokeAs(ctx context.Context, caller Caller, request RevokeRequest) error {
	one, ofMessage, ofUser := request.ShareID != nil, request.SharedMessageID != nil, request.CreatedBy != nil
	if selectors := slices.DeleteFunc([]bool{one, ofMessage, ofUser}, func(given bool) bool { return !given }); len(selectors) != 1 {
		return Invalid("share_link_id or shared_message_id or created_by", "is required, and only one of the three")
	}
	if request.Actor != nil {
		if err := cmp.Or(requireHostToName(caller), checkID("actor_id", *request.Actor)); err != nil {
			return err
		}
		caller.User = *request.Actor
	}
	switch {
	case one:
		return s.revokeOne(ctx, caller, *request.ShareID)
	case ofMessage:
		return s.revokeAll(ctx, caller, *request.SharedMessageID)
	}
	return s.revokeLinksOf(ctx, caller, *request.CreatedBy)
}

func (s *Service) revokeOne(ctx context.Context, caller Caller, id ShareID) error {
	if err := checkID("share_link_id", id); err != nil {
		return err
	}
	sub, err := s.subjectOf(ctx, id, Keys{})
	if err != nil {
		return err
	}
	if err := requireOwner(caller, sub.share); err != nil {
		return err
	}
	// A revocation of all the sharer's links is not enough: it may still be waiting out the leases.
	if sub.share.RevokedAt == 0 && !sub.revokedWithMessage() {
		event := cmp.Or(sub.bulkRevocation(), PendingEvent{Type: ShareRevoked, At: s.now(), Actor: caller.User})
		if sub.share, err = s.Store.Revoke(ctx, id, event); err != nil {
			return err
		}
	}
	s.deliverOrDefer(ctx, sub.share)
	return nil
}

// revokeAll is one write however many shares there are: it ends the message's epoch. The relay then
// stamps each share.
func (s *Service) revokeAll(ctx context.Context, caller Caller, id MessageID) error {
	if err := checkID("shared_message_id", id); err != nil {
		return err
	}
	var first *Message
	message, err := retry(ctx, func() (*Message, error) {
		message, err := s.messageOf(ctx, id)
		if err != nil {
			return nil, err
		}
		if first != nil && message.Epoch > first.Epoch {
			return message, nil // by our own write, whose reply was lost, or by one that is as good
		}
		if err := requireAuthor(caller, message); err != nil {
			return nil, err
		}
		first = message
		switch now := s.now(); {
		case message.Epoch == 0 || message.SharedInEpoch:
			message.RevokedAllBy = caller.User
			return s.Store.EndEpoch(ctx, message, now)
		case now <= message.RevokedAllAt:
			return message, nil
		case caller.User == message.latestRevocation().Actor: // nothing to revoke but shares that are yet to be imported
			return message, s.Store.NoteRevokeAll(ctx, id, now)
		default:
			return message, s.Controls.NoteRevokeAllBy(ctx, id, now, caller.User)
		}
	})
	if err != nil {
		return err
	}
	s.announceOrDefer(ctx, message)
	return nil
}

// revokeLinksOf is one write too: it ends the user's epoch.
func (s *Service) revokeLinksOf(ctx context.Context, caller Caller, id UserID) error {
	if err := cmp.Or(checkID("created_by", id), requireSelf(caller, id)); err != nil {
		return err
	}
	var first *User
	err := retryWrite(ctx, func() error {
		user, err := s.userOf(ctx, id)
		if err != nil || first != nil && user.Epoch > first.Epoch { // as in revokeAll
			return err
		}
		first = user
		return s.Controls.EndUserEpoch(ctx, user.withEpochEnded(caller.User, s.now()))
	})
	if err != nil {
		return err
	}
	return s.outwaitLeases(ctx)
}

// bulkRevocation is the event of the earlier of the revocations, of a message's shares and of a user's
// links, that ended the share. It is zero if neither did.
func (sub subject) bulkRevocation() (event PendingEvent) {
	if sub.revokedWithMessage() {
		all := sub.message().endOf(sub.share.Epoch)
		event = PendingEvent{Type: ShareRevoked, At: all.At, Actor: all.Actor, Swept: true}
	}
	if own := sub.bySharer(); own != nil && (!event.Swept || own.At < event.At) {
		event.Type, event.At, event.Actor = ShareRevoked, own.At, own.Actor
	}
	return event
}

package outbox

import (
	"cmp"
	"strconv"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

func shareEvent(share *model.Share, pending model.PendingEvent) model.Event {
	return model.Event{
		ID:   eventID(pending.Type, string(share.ID), pending.Revision),
		Type: pending.Type, At: pending.At, Actor: pending.Actor,
		SharedMessageID: share.SharedMessageID, Author: share.Author,
		ShareID: share.ID, ShareType: share.Type, CarrierID: share.CarrierID, ChannelID: share.ChannelID,
	}
}

func revokeAllEvent(m *model.Message, revocation model.Revocation) model.Event {
	return model.Event{
		ID:   eventID(model.SharesRevoked, string(m.ID), int64(revocation.Ended)),
		Type: model.SharesRevoked, At: revocation.At, Actor: cmp.Or(revocation.Actor, m.Author), SharedMessageID: m.ID, Author: m.Author,
	}
}

func eventID(kind model.EventType, about string, sequence int64) model.EventID {
	return model.EventID(base.Digest(string(kind), about, strconv.FormatInt(sequence, 10)))
}

package shares

import (
	"cmp"
	"context"
	"errors"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

// ShareBatch is shares to import.
type ShareBatch struct {
	Shares []model.ImportedShare `json:"shares"`
}

// MaxImportedShares is the size of the largest batch.
const MaxImportedShares = 100

// Import adds the shares that are not stored yet, or none of them if an entry is bad.
func (s *Service) Import(ctx context.Context, batch ShareBatch) error {
	if err := base.CheckBatch("shares", batch.Shares, MaxImportedShares, (*model.ImportedShare).Check); err != nil {
		return err
	}
	var keys model.Keys
	for _, share := range batch.Shares {
		keys.Shares = append(keys.Shares, share.ID)
		keys.Messages = append(keys.Messages, model.MessageIDs(share.SharedMessageID, share.CarrierID)...)
		keys.Users = append(keys.Users, share.CreatedBy)
	}
	records, err := s.Store.Read(ctx, keys)
	if err != nil {
		return err
	}

	var fresh []model.ImportedShare
	taken := map[base.ShareID]bool{}
	for i, share := range batch.Shares {
		if records.Shares[share.ID] != nil {
			continue
		}
		if err := checkMessages(share, records); err != nil {
			return base.InEntry("shares", i, err)
		}
		if unique := uniqueID(share); !taken[share.ID] && !taken[unique] {
			taken[share.ID], taken[unique], fresh = true, true, append(fresh, share)
		}
	}
	for _, share := range fresh {
		id := share.SharedMessageID
		if records.Messages[id], err = s.markShared(ctx, records.Messages[id]); err != nil {
			return err
		}
	}
	return base.Each(ctx, fresh, func(ctx context.Context, share model.ImportedShare) error { return s.importShare(ctx, share, records) })
}

// uniqueID is the id that must still be free. For a forward it is the one that we would have given it.
func uniqueID(i model.ImportedShare) base.ShareID {
	if i.Type == model.Forward {
		return base.ForwardID(i.SharedMessageID, i.CarrierID)
	}
	return i.ID
}

func checkMessages(i model.ImportedShare, records model.Records) error {
	fields := []string{"shared_message_id", "message_id"}
	for n, id := range model.MessageIDs(i.SharedMessageID, i.CarrierID) {
		if !model.IsStored(records.Messages[id]) {
			return base.Invalid(fields[n], "names a message that is unknown or deleted; import messages before their shares")
		}
	}
	return nil
}

func (s *Service) importShare(ctx context.Context, imported model.ImportedShare, records model.Records) error {
	message, carrier := records.Messages[imported.SharedMessageID], records.Messages[imported.CarrierID]
	sharer := records.Users[imported.CreatedBy]
	share := model.ShareOf(imported.ID, imported.Terms, message, carrier, imported.CreatedBy, sharer, cmp.Or(imported.CreatedAt, s.Clock.Now()))
	share.UpdatedAt = cmp.Or(imported.UpdatedAt, max(share.CreatedAt, imported.RevokedAt))
	share.RevokedAt, share.RevokedBy, share.ViewCount = imported.RevokedAt, imported.RevokedBy, imported.ViewCount
	if views := imported.MaxViews; views != nil {
		share.Lock.MaxViews, share.Lock.ViewsLeft = *views, max(0, *views-imported.ViewCount)
	}
	if since := access.RevocationOfImport(imported, message, sharer); since != nil && share.RevokedAt == 0 {
		share.RevokedAt, share.RevokedBy, share.UpdatedAt = since.At, since.Actor, max(share.UpdatedAt, since.At)
	}
	if share.Type == model.Forward {
		share.ChannelID = cmp.Or(imported.ChannelID, share.ChannelID)
	}
	var err error
	if unique := uniqueID(imported); unique != share.ID {
		err = s.Store.ReserveID(ctx, unique, share.ID)
	}
	if err == nil {
		err = s.Store.AddShare(ctx, share)
	}
	if errors.Is(err, base.ErrConflict) { // it is stored already, under this id or as a forward of the same pair
		return nil
	}
	return err
}

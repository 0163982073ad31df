package sharing

import (
	"cmp"
	"context"
	"errors"
)

// ImportedShare is a share from another system, with its id, times and revocation.
type ImportedShare struct {
	ID ShareID `json:"_id"`
	Terms
	ChannelID   ChannelID `json:"channel_id"`
	CreatedBy   UserID    `json:"created_by"`
	CreatedAt   Time      `json:"created_at"`
	UpdatedAt   Time      `json:"last_updated_at"`
	RevokedAt   Time      `json:"revoked_at"`
	RevokedBy   UserID    `json:"revoked_by"`
	HasPassword bool      `json:"has_password"`
	Password    string    `json:"password"`
	MaxViews    *int64    `json:"max_views"`
	ViewCount   int64     `json:"view_count"`
}

// Check validates the share and puts it in its normal form.
func (i *ImportedShare) Check() error {
	err := cmp.Or(i.check(), checkID("created_by", i.CreatedBy), checkOptionalID("revoked_by", i.RevokedBy),
		checkOptionalID("channel_id", i.ChannelID), LockChange{MaxViews: Patch[int64]{Value: i.MaxViews}}.check())
	switch {
	case !i.ID.valid():
		return Invalid("_id", "must be %d to %d letters, digits, _ or -", minShareIDBytes, maxIDBytes)
	case i.RevokedBy != "" && i.RevokedAt == 0:
		return Invalid("revoked_at", "is required beside revoked_by")
	case i.HasPassword || i.Password != "":
		return Invalid("has_password and password", "cannot be imported: the link would arrive without its lock")
	case i.MaxViews != nil && i.Type == Forward:
		return Invalid("max_views", "is for links; leave it out of a forward")
	case i.ViewCount < 0 || i.ViewCount > mostViews:
		return Invalid("view_count", "must be a whole number from 0 to %d", int64(mostViews))
	}
	return err
}

// ShareBatch is shares to import.
type ShareBatch struct {
	Shares []ImportedShare `json:"shares"`
}

// MaxImportedShares is the size of the largest batch.
const MaxImportedShares = 100

// ImportShares adds the shares that are not here yet, or none of them if an entry is bad.
func (s *Service) ImportShares(ctx context.Context, batch ShareBatch) error {
	if err := checkBatch("shares", batch.Shares, MaxImportedShares, (*ImportedShare).Check); err != nil {
		return err
	}
	var keys Keys
	for _, share := range batch.Shares {
		keys.Shares = append(keys.Shares, share.ID)
		keys.Messages = append(keys.Messages, messageIDs(share.SharedMessageID, share.CarrierID)...)
		keys.Users = append(keys.Users, share.CreatedBy)
	}
	records, err := s.Store.Read(ctx, keys)
	if err != nil {
		return err
	}

	var fresh []ImportedShare
	taken := map[ShareID]bool{}
	for i, share := range batch.Shares {
		if records.Shares[share.ID] != nil {
			continue
		}
		if err := share.checkMessages(records); err != nil {
			return within("shares", i, err)
		}
		if claim := share.claim(); !taken[share.ID] && !taken[claim] {
			taken[share.ID], taken[claim], fresh = true, true, append(fresh, share)
		}
	}
	for _, share := range fresh {
		id := share.SharedMessageID
		if records.Messages[id], err = s.markShared(ctx, records.Messages[id]); err != nil {
			return err
		}
	}
	return each(ctx, fresh, func(ctx context.Context, share ImportedShare) error { return s.importShare(ctx, share, records) })
}

// claim is the id that the share must be the first to take: for a forward, that of its pair.
func (i *ImportedShare) claim() ShareID {
	if i.Type == Forward {
		return forwardID(i.SharedMessageID, i.CarrierID)
	}
	return i.ID
}

func (i *ImportedShare) checkMessages(records Records) error {
	fields := []string{"shared_message_id", "message_id"}
	for n, id := range messageIDs(i.SharedMessageID, i.CarrierID) {
		if !records.Messages[id].here() {
			return Invalid(fields[n], "names a message that is unknown or deleted; import messages before their shares")
		}
	}
	return nil
}

// revokedSince returns the earlier revoke-all, of the message's shares or of the sharer's links, that
// came after the share was made. A share of unknown age counts as older than any.
func (i *ImportedShare) revokedSince(message *Message, sharer *User) (first *Revocation) {
	later := func(r Revocation) bool { return r.At != 0 && i.CreatedAt <= r.At }
	if i.Type == Link {
		first = sharer.firstRevocation(later)
	}
	if all := message.latestRevocation(); later(all) && (first == nil || all.At <= first.At) {
		return &all
	}
	return first
}

func (s *Service) importShare(ctx context.Context, imported ImportedShare, records Records) error {
	message, carrier := records.Messages[imported.SharedMessageID], records.Messages[imported.CarrierID]
	share := newShare(imported.ID, imported.Terms, message, carrier, imported.CreatedBy, cmp.Or(imported.CreatedAt, s.now()))
	share.UpdatedAt = cmp.Or(imported.UpdatedAt, max(share.CreatedAt, imported.RevokedAt))
	share.RevokedAt, share.RevokedBy, share.ViewCount = imported.RevokedAt, imported.RevokedBy, imported.ViewCount
	if views := imported.MaxViews; views != nil {
		share.Lock.MaxViews, share.Lock.ViewsLeft = *views, max(0, *views-imported.ViewCount)
	}
	sharer := records.Users[share.CreatedBy]
	share.noteEpochOf(sharer)
	if since := imported.revokedSince(message, sharer); since != nil && share.RevokedAt == 0 {
		share.RevokedAt, share.RevokedBy, share.UpdatedAt = since.At, since.Actor, max(share.UpdatedAt, since.At)
	}
	if share.Type == Forward {
		share.ChannelID = cmp.Or(imported.ChannelID, share.ChannelID)
	}
	var err error
	if claim := imported.claim(); claim != share.ID {
		err = s.Store.ReserveID(ctx, claim, share.ID)
	}
	if err == nil {
		err = s.Store.AddShare(ctx, share)
	}
	if errors.Is(err, ErrConflict) { // it is here already, under this id or as a forward of the same pair
		return nil
	}
	return err
}

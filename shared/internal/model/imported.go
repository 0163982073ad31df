package model

import (
	"cmp"

	"sharelinks/shared/internal/base"
)

// ImportedShare is a share from another system, with its id, times and revocation.
type ImportedShare struct {
	ID base.ShareID `json:"_id"`
	Terms
	ChannelID   base.ChannelID `json:"channel_id"`
	CreatedBy   base.UserID    `json:"created_by"`
	CreatedAt   base.Time      `json:"created_at"`
	UpdatedAt   base.Time      `json:"last_updated_at"`
	RevokedAt   base.Time      `json:"revoked_at"`
	RevokedBy   base.UserID    `json:"revoked_by"`
	HasPassword bool           `json:"has_password"`
	Password    string         `json:"password"`
	MaxViews    *int64         `json:"max_views"`
	ViewCount   int64          `json:"view_count"`
}

// Check validates the share and puts it in its normal form.
func (i *ImportedShare) Check() error { return CheckImportedShare(i, false) }

// CheckImportedShare is Check that can allow a short id.
func CheckImportedShare(i *ImportedShare, allowShortID bool) error {
	return cmp.Or(
		base.CheckShareID("_id", i.ID, allowShortID),
		i.checkHistory(),
		CheckTerms(&i.Terms),
		base.CheckID("created_by", i.CreatedBy),
		base.CheckOptionalID("revoked_by", i.RevokedBy),
		base.CheckOptionalID("channel_id", i.ChannelID),
		CheckLockChange(LockChange{MaxViews: Patch[int64]{Value: i.MaxViews}}),
	)
}

func (i *ImportedShare) checkHistory() error {
	switch {
	case i.RevokedBy != "" && i.RevokedAt == 0:
		return base.Invalid("revoked_at", "is required beside revoked_by")
	case (i.HasPassword || i.Password != "") && i.RevokedAt == 0: // a revocation is never refused for a lock
		return base.Invalid("has_password and password", "cannot be imported: the link would arrive without its lock")
	case i.MaxViews != nil && base.Folded(i.Type) == Forward:
		return base.Invalid("max_views", "is for links; leave it out of a forward")
	case i.ViewCount < 0 || i.ViewCount > MaxExactInteger:
		return base.Invalid("view_count", "must be a whole number from 0 to %d", int64(MaxExactInteger))
	}
	return nil
}

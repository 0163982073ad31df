package sharing

import (
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/directory"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
	"sharelinks/shared/internal/transfer"
)

// These are described in package base.
const (
	CodeValidationFailed   = base.CodeValidationFailed
	CodeAlreadyShared      = base.CodeAlreadyShared
	CodeUnauthorized       = base.CodeUnauthorized
	CodeForbidden          = base.CodeForbidden
	CodeAccessDenied       = base.CodeAccessDenied
	CodeLinkRevoked        = base.CodeLinkRevoked
	CodeLinkExpired        = base.CodeLinkExpired
	CodeForwardRevoked     = base.CodeForwardRevoked
	CodeForwardExpired     = base.CodeForwardExpired
	CodeLinkSuspended      = base.CodeLinkSuspended
	CodeBlockedByPolicy    = base.CodeBlockedByPolicy
	CodeLocked             = base.CodeLocked
	CodeWrongPassword      = base.CodeWrongPassword
	CodeViewLimitReached   = base.CodeViewLimitReached
	CodeShareNotFound      = base.CodeShareNotFound
	CodeMessageNotFound    = base.CodeMessageNotFound
	CodeMediaNotFound      = base.CodeMediaNotFound
	CodeUnsupportedVersion = base.CodeUnsupportedVersion
	CodeUnsupportedFormat  = base.CodeUnsupportedFormat
	CodePreconditionFailed = base.CodePreconditionFailed
	CodeNotShareable       = base.CodeNotShareable
	CodeKeyReused          = base.CodeKeyReused
	CodePayloadTooLarge    = base.CodePayloadTooLarge
	CodeTooManyRequests    = base.CodeTooManyRequests
	CodeInternal           = base.CodeInternal
	CodeUnavailable        = base.CodeUnavailable
)

// These are described in package content.
const (
	TranscriptText = content.TranscriptText
	SummaryText    = content.SummaryText
	FileAttachment = content.FileAttachment
	LinkAttachment = content.LinkAttachment
	Uploaded       = content.Uploaded
)

// These are described in package model.
const (
	Users              = model.Users
	Channels           = model.Channels
	Workspaces         = model.Workspaces
	WorkspaceGroups    = model.WorkspaceGroups
	MaxAudienceIDs     = model.MaxAudienceIDs
	ShareCreated       = model.ShareCreated
	ShareUpdated       = model.ShareUpdated
	ShareFirstViewed   = model.ShareFirstViewed
	ShareRevoked       = model.ShareRevoked
	SharesRevoked      = model.SharesRevoked
	ChannelPlace       = model.ChannelPlace
	WorkspacePlace     = model.WorkspacePlace
	MaxChannels        = model.MaxChannels
	PublicAllowed      = model.PublicAllowed
	PublicWithPassword = model.PublicWithPassword
	PublicOff          = model.PublicOff
	Link               = model.Link
	Forward            = model.Forward
	Public             = model.Public
	Specified          = model.Specified
	ByCarrier          = model.ByCarrier
	BySuspension       = model.BySuspension
	ByPolicy           = model.ByPolicy
	Active             = model.Active
	Deleted            = model.Deleted
	AccountDeleted     = model.AccountDeleted
	UserActive         = model.UserActive
	UserSuspended      = model.UserSuspended
)

// These are described in package shares.
const (
	DefaultLimit = shares.DefaultLimit
)

// These are described in package transfer.
const (
	MaxImportedShares = transfer.MaxImportedShares
)

// These are described in package directory.
const (
	MaxMembershipChanges = directory.MaxMembershipChanges
	MaxGroupWorkspaces   = directory.MaxGroupWorkspaces
)

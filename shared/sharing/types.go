package sharing

import (
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/directory"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/outbox"
	"sharelinks/shared/internal/shares"
	"sharelinks/shared/internal/transfer"
)

// These are described in package base.
type (
	Code        = base.Code
	Error       = base.Error
	LockState   = base.LockState
	UserID      = base.UserID
	MessageID   = base.MessageID
	ChannelID   = base.ChannelID
	WorkspaceID = base.WorkspaceID
	GroupID     = base.GroupID
	PlaceID     = base.PlaceID
	AudienceID  = base.AudienceID
	MediaID     = base.MediaID
	ShareID     = base.ShareID
	Time        = base.Time
)

// These are described in package content.
type (
	Millis         = content.Millis
	ObjectKey      = content.ObjectKey
	Content        = content.Content
	MessageType    = content.MessageType
	TextType       = content.TextType
	TextModel      = content.TextModel
	Timecode       = content.Timecode
	AudioModel     = content.AudioModel
	AttachmentType = content.AttachmentType
	UploadStatus   = content.UploadStatus
	Attachment     = content.Attachment
	Location       = content.Location
)

// These are described in package model.
type (
	AudienceType      = model.AudienceType
	Audience          = model.Audience
	AudienceEntry     = model.AudienceEntry
	Caller            = model.Caller
	Visitor           = model.Visitor
	Address           = model.Address
	EventID           = model.EventID
	EventType         = model.EventType
	Event             = model.Event
	PendingEvent      = model.PendingEvent
	Revocation        = model.Revocation
	OutboxEntry       = model.OutboxEntry
	Sweep             = model.Sweep
	IdempotencyKey    = model.IdempotencyKey
	IdempotencyRecord = model.IdempotencyRecord
	ImportedShare     = model.ImportedShare
	Lock              = model.Lock
	LockChange        = model.LockChange
	Guesses           = model.Guesses
	Guess             = model.Guess
	PlaceType         = model.PlaceType
	Place             = model.Place
	MembershipChange  = model.MembershipChange
	Group             = model.Group
	Message           = model.Message
	StoredContent     = model.StoredContent
	MessageRecord     = model.MessageRecord
	Version           = model.Version
	PasswordHash      = model.PasswordHash
	PublicLinks       = model.PublicLinks
	Policy            = model.Policy
	PolicyChange      = model.PolicyChange
	PolicySetID       = model.PolicySetID
	PolicySet         = model.PolicySet
	Store             = model.Store
	ShareStore        = model.ShareStore
	ListStore         = model.ListStore
	DirectoryStore    = model.DirectoryStore
	OutboxStore       = model.OutboxStore
	ControlStore      = model.ControlStore
	ViewStore         = model.ViewStore
	IdempotencyStore  = model.IdempotencyStore
	MessageSource     = model.MessageSource
	Media             = model.Media
	Download          = model.Download
	Upload            = model.Upload
	Publisher         = model.Publisher
	Position          = model.Position
	Span              = model.Span
	Page[T any]       = model.Page[T]
	RosterEntry       = model.RosterEntry
	Period            = model.Period
	Keys              = model.Keys
	Records           = model.Records
	ShareType         = model.ShareType
	AccessType        = model.AccessType
	Epoch             = model.Epoch
	Share             = model.Share
	ShareView         = model.VisibleShare
	Blocker           = model.Blocker
	Status            = model.Status
	Terms             = model.Terms
	AccessChange      = model.AccessChange
	Patch[T any]      = model.Patch[T]
	Ticket            = model.Ticket
	User              = model.User
	UserStatus        = model.UserStatus
	UserChange        = model.UserChange
	ViewID            = model.ViewID
	ViewRecord        = model.ViewRecord
	ViewKey           = model.ViewKey
	CountedView       = model.CountedView
)

// These are described in package shares.
type (
	NewShare      = shares.NewShare
	Cursor        = shares.Cursor
	ListFilter    = shares.ListFilter
	Listing       = shares.Listing
	OwnFilter     = shares.OwnFilter
	OwnListing    = shares.OwnListing
	ViewFilter    = shares.ViewFilter
	ViewListing   = shares.ViewListing
	NewUpload     = shares.NewUpload
	Pass          = shares.Pass
	Progress      = shares.Progress
	Reading       = shares.Reading
	RevokeRequest = shares.RevokeRequest
	SummaryQuery  = shares.SummaryQuery
	Summary       = shares.Summary
)

// These are described in package directory.
type (
	MembershipBatch = directory.MembershipBatch
)

// These are described in package transfer.
type (
	ShareBatch = transfer.ShareBatch
)

// These are described in package outbox.
type (
	Drained = outbox.Drained
)

package model

import (
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
)

// Export is some of what the service holds, by kind. Its JSON is also the format of an export's files, which every
// later release must read. A merge refuses a field that it does not know, so a new one must be left out when unset.
type Export struct {
	Messages    []ExportedMessage `json:"messages,omitempty"`
	Groups      []ExportedGroup   `json:"groups,omitempty"`
	Policies    []ExportedPolicy  `json:"policies,omitempty"`
	Users       []ExportedUser    `json:"users,omitempty"`
	Memberships []Membership      `json:"memberships,omitempty"`
	Shares      []ExportedShare   `json:"shares,omitempty"`
	Views       []ExportedView    `json:"views,omitempty"`
}

// ExportedMessage is a message, or what its erasure left.
type ExportedMessage struct {
	ID        base.MessageID   `json:"message_id"`
	Erased    bool             `json:"erased,omitzero"`
	Author    base.UserID      `json:"creator_id,omitzero"`
	Channels  []base.ChannelID `json:"channel_ids,omitzero"`
	Status    Status           `json:"status,omitzero"`
	CreatedAt base.Time        `json:"created_at,omitzero"`
	UpdatedAt base.Time        `json:"last_updated_at,omitzero"`
	Version   *Version         `json:"version,omitzero"`
	*content.Content

	MessageWrite
	HostUpdatedAt base.Time `json:"host_updated_at,omitzero"`
	Fetched       bool      `json:"fetched,omitzero"`
	FetchedAsOf   base.Time `json:"fetched_as_of,omitzero"`

	Epoch        Epoch       `json:"epoch,omitzero"`
	RevokedAllAt base.Time   `json:"epoch_began_at,omitzero"`
	RevokedAllBy base.UserID `json:"epoch_began_by,omitzero"`
}

// MessageWrite places one write of a message among the others.
type MessageWrite struct {
	Revision  int64     `json:"revision,omitzero"`
	WrittenAt base.Time `json:"written_at,omitzero"`
}

// ExportedGroup is a workspace group.
type ExportedGroup struct {
	ID         base.GroupID       `json:"group_id"`
	Workspaces []base.WorkspaceID `json:"workspace_ids"`
	Version    *Version           `json:"version,omitzero"`
}

// ExportedPolicy is a workspace's policy.
type ExportedPolicy struct {
	Workspace   base.WorkspaceID `json:"workspace_id"`
	PublicLinks PublicLinks      `json:"public_links"`
	MaxLinkDays *int64           `json:"max_link_days,omitzero"`
	Version     *Version         `json:"version,omitzero"`
}

// ExportedUser is a user's status, and the latest revocation of all their links.
type ExportedUser struct {
	ID             base.UserID `json:"user_id"`
	Status         UserStatus  `json:"status"`
	Version        *Version    `json:"version,omitzero"`
	LinksRevokedAt base.Time   `json:"links_revoked_at,omitzero"`
	LinksRevokedBy base.UserID `json:"links_revoked_by,omitzero"`
}

// ExportedShare is a share as its owners see it, with its lock. A revoke-all that ended it is in RevokedAt.
type ExportedShare struct {
	VisibleShare
	State         ShareState  `json:"state"`
	Author        base.UserID `json:"author_id"`
	CarrierAuthor base.UserID `json:"carrier_author_id,omitzero"`
	Revision      int64       `json:"revision"`
	// Outlived is the time of a revoke-all that did not end the share, if its CreatedAt is no later.
	Outlived  base.Time         `json:"made_after,omitzero"`
	Password  *ExportedPassword `json:"password_hash,omitzero"`
	ViewsLeft *int64            `json:"views_left,omitzero"`
}

// ShareState is Live, UsedUp, or the reason why the share opens to nobody.
type ShareState string

// The states of a share that has not ended.
const (
	Live   ShareState = "live"
	UsedUp ShareState = "used_up"
)

// ExportedPassword is a PasswordHash.
type ExportedPassword struct {
	Rounds  int    `json:"rounds"`
	Salt    []byte `json:"salt"`
	Sum     []byte `json:"sum"`
	Trimmed bool   `json:"trimmed,omitzero"`
}

// ExportedView is a view's record.
type ExportedView struct {
	ShareID base.ShareID `json:"share_link_id"`
	ViewRecord
	KeepUntil base.Time `json:"keep_until"`
}

// ScannedItem is one item of the table. A message or a share needs further reads before it can be exported.
type ScannedItem struct {
	Position Position
	Message  *Message
	Share    *Share
	Ready    Export
}

// ExportMessage takes nil for the content of an erased message, or of one whose content is not wanted.
func ExportMessage(m *Message, body *content.Content) ExportedMessage {
	exported := ExportedMessage{ID: m.ID, Erased: m.Erased, Author: m.Author, Epoch: m.Epoch, RevokedAllAt: m.RevokedAllAt}
	if m.RevokedAllAt != 0 {
		exported.RevokedAllBy = LatestRevocation(m).Actor
	}
	if !m.Erased {
		exported.Channels, exported.Status, exported.Content = append([]base.ChannelID{}, m.Channels...), m.Status, body
		exported.CreatedAt, exported.UpdatedAt, exported.Version = m.CreatedAt, m.UpdatedAt, m.Version
		exported.MessageWrite = MessageWrite{m.Stored.Revision, m.Stored.WrittenAt}
		exported.HostUpdatedAt, exported.Fetched, exported.FetchedAsOf = m.Stored.HostUpdatedAt, m.Stored.Fetched, m.Stored.FetchedAsOf
	}
	return exported
}

// RecordOfExported is for a message that has its content.
func RecordOfExported(m ExportedMessage) MessageRecord {
	return MessageRecord{
		ID: m.ID, Author: m.Author, Channels: m.Channels, Status: m.Status, CreatedAt: m.CreatedAt, UpdatedAt: m.UpdatedAt,
		Version: m.Version, Content: *m.Content, HostUpdatedAt: m.HostUpdatedAt, Fetched: m.Fetched, FetchedAsOf: m.FetchedAsOf,
	}
}

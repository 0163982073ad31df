package api

import (
	"cmp"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

// The clients of this shape reject any key that they do not know, so it embeds nothing that may grow.

type simplifiedShare struct {
	ID        base.ShareID       `json:"id"`
	Link      string             `json:"link"`
	CreatedBy base.UserID        `json:"created_by"`
	CreatedAt base.Time          `json:"created_at"`
	UpdatedAt base.Time          `json:"last_updated_at"`
	Type      model.ShareType    `json:"share_type"`
	Access    model.AccessType   `json:"access_type"`
	CarrierID base.MessageID     `json:"message_id,omitzero"`
	Channel   base.ChannelID     `json:"conversation_id,omitzero"`
	EndsAt    base.Time          `json:"end_access_at,omitzero"`
	RevokedAt base.Time          `json:"revoked_at,omitzero"`
	RevokedBy base.UserID        `json:"revoked_by,omitzero"`
	Audience  model.Audience     `json:"specified_access,omitzero"`
	Message   *simplifiedMessage `json:"shared_message,omitzero"`
}

type simplifiedMessage struct {
	ID          base.MessageID         `json:"id"`
	Link        string                 `json:"link"`
	Author      base.UserID            `json:"creator_id"`
	CreatedAt   base.Time              `json:"created_at"`
	UpdatedAt   base.Time              `json:"last_updated_at"`
	Duration    content.Millis         `json:"duration_ms"`
	ReplyCount  int                    `json:"reply_count"` // replies are not shared
	Status      model.Status           `json:"status"`
	Type        content.MessageType    `json:"type"`
	Name        string                 `json:"name,omitzero"`
	Channel     base.ChannelID         `json:"conversation_id,omitzero"`
	Workspace   base.WorkspaceID       `json:"workspace_id,omitzero"`
	AudioURL    string                 `json:"audio_url,omitzero"`
	Transcript  string                 `json:"transcript,omitzero"`
	Summary     string                 `json:"ai_summary,omitzero"`
	Language    string                 `json:"language,omitzero"`
	ParentID    base.MessageID         `json:"parent_message_id,omitzero"`
	Attachments []simplifiedAttachment `json:"attachments,omitzero"`
}

type simplifiedAttachment struct {
	ID        base.MediaID           `json:"id"`
	CreatedBy base.UserID            `json:"creator_id"`
	CreatedAt base.Time              `json:"created_at"`
	Type      content.AttachmentType `json:"type"`
	Link      string                 `json:"link"`
	Filename  string                 `json:"filename,omitzero"`
	MIMEType  string                 `json:"mime_type,omitzero"`
	Bytes     *int64                 `json:"length_in_bytes,omitzero"`
	Location  *content.Location      `json:"location,omitzero"`
}

func newSimplifiedShare(reading *shares.Reading, links Links) simplifiedShare {
	share := simplifiedShareAlone(reading.Share, links)
	share.Message = new(newSimplifiedMessage(reading.Message, links))
	return share
}

func simplifiedShareAlone(s model.VisibleShare, links Links) simplifiedShare {
	return simplifiedShare{
		ID: s.ID, Link: links.Page(), CreatedBy: s.CreatedBy, CreatedAt: s.CreatedAt, UpdatedAt: s.UpdatedAt,
		Type: s.Type, Access: s.Access, CarrierID: s.CarrierID, Channel: s.ChannelID, EndsAt: s.EndsAt,
		RevokedAt: s.RevokedAt, RevokedBy: s.RevokedBy, Audience: s.Audience,
	}
}

func newSimplifiedMessage(m model.MessageRecord, links Links) simplifiedMessage {
	message := simplifiedMessage{
		ID: m.ID, Link: links.Page(), Author: m.Author, CreatedAt: m.CreatedAt, UpdatedAt: m.UpdatedAt, Duration: m.Duration,
		Status: m.Status, Type: m.Type, Name: m.Name, Channel: first(m.Channels), Workspace: first(m.Workspaces),
		Transcript: m.Transcript().Value, Summary: m.Summary(), Language: m.Language(), ParentID: m.ParentID,
	}
	if audio, found := m.MainAudio(); found {
		message.AudioURL = links.Audio(audio.ID)
	}
	for _, a := range m.Attachments {
		message.Attachments = append(message.Attachments, simplifiedAttachment{
			a.ID, cmp.Or(a.CreatedBy, m.Author), cmp.Or(a.CreatedAt, m.CreatedAt), a.Type, links.Attachment(a),
			a.Filename, a.MIMEType, a.Bytes, a.Location,
		})
	}
	return message
}

package api

import (
	"cmp"

	"sharelinks/shared/sharing"
)

// The clients of this shape reject any key that they do not know, so it embeds nothing that may grow.

type simplifiedShare struct {
	ID        sharing.ShareID    `json:"id"`
	Link      string             `json:"link"`
	CreatedBy sharing.UserID     `json:"created_by"`
	CreatedAt sharing.Time       `json:"created_at"`
	UpdatedAt sharing.Time       `json:"last_updated_at"`
	Type      sharing.ShareType  `json:"share_type"`
	Access    sharing.AccessType `json:"access_type"`
	CarrierID sharing.MessageID  `json:"message_id,omitzero"`
	Channel   sharing.ChannelID  `json:"conversation_id,omitzero"`
	EndsAt    sharing.Time       `json:"end_access_at,omitzero"`
	RevokedAt sharing.Time       `json:"revoked_at,omitzero"`
	RevokedBy sharing.UserID     `json:"revoked_by,omitzero"`
	Audience  sharing.Audience   `json:"specified_access,omitzero"`
	Message   simplifiedMessage  `json:"shared_message"`
}

type simplifiedMessage struct {
	ID          sharing.MessageID      `json:"id"`
	Link        string                 `json:"link"`
	Author      sharing.UserID         `json:"creator_id"`
	CreatedAt   sharing.Time           `json:"created_at"`
	UpdatedAt   sharing.Time           `json:"last_updated_at"`
	Duration    sharing.Millis         `json:"duration_ms"`
	ReplyCount  int                    `json:"reply_count"` // replies are not shared
	Status      sharing.Status         `json:"status"`
	Type        sharing.MessageType    `json:"type"`
	Name        string                 `json:"name,omitzero"`
	Channel     sharing.ChannelID      `json:"conversation_id,omitzero"`
	Workspace   sharing.WorkspaceID    `json:"workspace_id,omitzero"`
	AudioURL    string                 `json:"audio_url,omitzero"`
	Transcript  string                 `json:"transcript,omitzero"`
	Summary     string                 `json:"ai_summary,omitzero"`
	Language    string                 `json:"language,omitzero"`
	ParentID    sharing.MessageID      `json:"parent_message_id,omitzero"`
	Attachments []simplifiedAttachment `json:"attachments,omitzero"`
}

type simplifiedAttachment struct {
	ID        sharing.MediaID        `json:"id"`
	CreatedBy sharing.UserID         `json:"creator_id"`
	CreatedAt sharing.Time           `json:"created_at"`
	Type      sharing.AttachmentType `json:"type"`
	Link      string                 `json:"link"`
	Filename  string                 `json:"filename,omitzero"`
	MIMEType  string                 `json:"mime_type,omitzero"`
	Bytes     *int64                 `json:"length_in_bytes,omitzero"`
	Location  *sharing.Location      `json:"location,omitzero"`
}

func newSimplifiedShare(reading *sharing.Reading, links Links) simplifiedShare {
	s := reading.Share
	return simplifiedShare{
		ID: s.ID, Link: links.Page(), CreatedBy: s.CreatedBy, CreatedAt: s.CreatedAt, UpdatedAt: s.UpdatedAt,
		Type: s.Type, Access: s.Access, CarrierID: s.CarrierID, Channel: s.ChannelID, EndsAt: s.EndsAt,
		RevokedAt: s.RevokedAt, RevokedBy: s.RevokedBy, Audience: s.Audience, Message: newSimplifiedMessage(reading.Message, links),
	}
}

func newSimplifiedMessage(m sharing.MessageRecord, links Links) simplifiedMessage {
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
			a.ID, cmp.Or(a.CreatedBy, m.Author), cmp.Or(a.CreatedAt, m.CreatedAt), a.Type, links.Attachment(a), a.Filename, a.MIMEType, a.Bytes, a.Location,
		})
	}
	return message
}

package api

import (
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

type shareV2 struct {
	linkedShare
	Message      *messageV2 `json:"shared_message,omitzero"`
	OmitsForward bool       `json:"omits_forward,omitzero"`
}

type messageV2 struct {
	ID          base.MessageID       `json:"message_id"`
	Author      base.UserID          `json:"creator_id"`
	AuthorName  string               `json:"creator_name,omitzero"`
	Name        string               `json:"name,omitzero"`
	CreatedAt   base.Time            `json:"created_at"`
	Duration    content.Millis       `json:"duration_ms"`
	Channels    []base.ChannelID     `json:"channel_ids"`
	Workspaces  []base.WorkspaceID   `json:"workspace_ids"`
	Text        string               `json:"text,omitzero"`
	TextModels  []content.TextModel  `json:"text_models"`
	AudioModels []audioV2            `json:"audio_models"`
	Attachments []content.Attachment `json:"attachments"`
}

type audioV2 struct {
	content.AudioModel
	URL string `json:"url"`
}

// newMessageV2 puts our own URLs where the object keys were.
func newMessageV2(m model.MessageRecord, links Links) messageV2 {
	message := messageV2{
		ID: m.ID, Author: m.Author, AuthorName: m.AuthorName, Name: m.Name, CreatedAt: m.CreatedAt, Duration: m.Duration,
		Channels: m.Channels, Workspaces: m.Workspaces, Text: m.Text, TextModels: m.TextModels,
	}
	for _, audio := range m.AudioModels {
		audio.Key = ""
		message.AudioModels = append(message.AudioModels, audioV2{audio, links.Audio(audio.ID)})
	}
	for _, attachment := range m.Attachments {
		attachment.Link = links.Attachment(attachment)
		attachment.Key = ""
		message.Attachments = append(message.Attachments, attachment)
	}
	return message
}

type shareV3 struct {
	linkedShare
	Message          messageV3 `json:"shared_message"`
	HasChannelAccess bool      `json:"has_channel_access"`
	OmitsForward     bool      `json:"omits_forward,omitzero"`
}

type messageV3 struct {
	messageV2
	UpdatedAt base.Time           `json:"last_updated_at"`
	Status    model.Status        `json:"status"`
	Type      content.MessageType `json:"type"`
	ParentID  base.MessageID      `json:"parent_message_id,omitzero"`
}

func newShareV3(reading *shares.Reading, links Links) shareV3 {
	m := reading.Message
	message := messageV3{newMessageV2(m, links), m.UpdatedAt, m.Status, m.Type, m.ParentID}
	return shareV3{linkedShare{reading.Share, links.Page()}, message, reading.CanReadOriginal, reading.OmitsForward}
}

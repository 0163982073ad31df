package api

import "sharelinks/shared/sharing"

type shareV2 struct {
	sharing.ShareView
	Message messageV2 `json:"shared_message"`
}

type messageV2 struct {
	ID          sharing.MessageID     `json:"message_id"`
	Author      sharing.UserID        `json:"creator_id"`
	AuthorName  string                `json:"creator_name,omitzero"`
	Name        string                `json:"name,omitzero"`
	CreatedAt   sharing.Time          `json:"created_at"`
	Duration    sharing.Millis        `json:"duration_ms"`
	Channels    []sharing.ChannelID   `json:"channel_ids"`
	Workspaces  []sharing.WorkspaceID `json:"workspace_ids"`
	Text        string                `json:"text,omitzero"`
	TextModels  []sharing.TextModel   `json:"text_models"`
	AudioModels []audioV2             `json:"audio_models"`
	Attachments []sharing.Attachment  `json:"attachments"`
}

type audioV2 struct {
	sharing.AudioModel
	URL string `json:"url"`
}

// newMessageV2 puts our own URLs where the object keys were.
func newMessageV2(m sharing.MessageRecord, links Links) messageV2 {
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
	sharing.ShareView
	Message          messageV3 `json:"shared_message"`
	HasChannelAccess bool      `json:"has_channel_access"`
}

type messageV3 struct {
	messageV2
	UpdatedAt sharing.Time        `json:"last_updated_at"`
	Status    sharing.Status      `json:"status"`
	Type      sharing.MessageType `json:"type"`
	ParentID  sharing.MessageID   `json:"parent_message_id,omitzero"`
}

func newShareV3(reading *sharing.Reading, links Links) shareV3 {
	m := reading.Message
	return shareV3{reading.Share, messageV3{newMessageV2(m, links), m.UpdatedAt, m.Status, m.Type, m.ParentID}, reading.CanReadOriginal}
}

package api

import (
	"cmp"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/forms"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

// noWorkspace is v6's required workspace_id for a message in no workspace. It is not "", since clients expect a valid id.
const noWorkspace base.WorkspaceID = "none"

// shareV6's own times hide the embedded ones of the same names.
type shareV6 struct {
	ID base.ShareID `json:"id"`
	linkedShare
	CreatedAt        int64     `json:"created_at"`
	UpdatedAt        int64     `json:"last_updated_at"`
	EndsAt           int64     `json:"end_access_at,omitzero"`
	RevokedAt        int64     `json:"revoked_at,omitzero"`
	Message          messageV6 `json:"shared_message"`
	HasChannelAccess bool      `json:"has_channel_access"`
	OmitsForward     bool      `json:"omits_forward,omitzero"`
}

type messageV6 struct {
	ID          base.MessageID      `json:"id"`
	Type        content.MessageType `json:"type"`
	Status      model.Status        `json:"status"`
	Author      base.UserID         `json:"creator_id"`
	Channel     base.ChannelID      `json:"conversation_id,omitzero"`
	Workspace   base.WorkspaceID    `json:"workspace_id"`
	Thread      base.MessageID      `json:"thread_id"`
	CreatedAt   base.Time           `json:"created_at"`
	UpdatedAt   base.Time           `json:"updated_at"`
	Link        string              `json:"link"`
	TaggedUsers []base.UserID       `json:"tagged_user_ids"`
	Attachments []attachmentV6      `json:"attachments"`
	Content     contentV6           `json:"content"`
}

type attachmentV6 struct {
	ID        base.MediaID           `json:"id"`
	Type      content.AttachmentType `json:"type"`
	URL       string                 `json:"url"`
	CreatedBy base.UserID            `json:"creator_id"`
	CreatedAt base.Time              `json:"created_at"`
	Filename  string                 `json:"filename,omitzero"`
	MIMEType  string                 `json:"mime_type,omitzero"`
	Bytes     *int64                 `json:"length_in_bytes,omitzero"`
	Status    content.UploadStatus   `json:"status,omitzero"`
	Location  *content.Location      `json:"location,omitzero"`
}

type contentV6 struct {
	ID         string             `json:"id"` // the audio's, or the message's if it has none
	Transcript string             `json:"transcript,omitzero"`
	Timecodes  []content.Timecode `json:"time_codes"`
	URL        string             `json:"url,omitzero"`
	Duration   content.Millis     `json:"duration_ms"`
	Language   string             `json:"language,omitzero"`
	Summary    string             `json:"ai_summary,omitzero"`
	Waveform   string             `json:"waveform_percentage,omitzero"`
}

func newShareV6(reading *shares.Reading, links Links) shareV6 {
	share, m := reading.Share, reading.Message
	message := messageV6{
		ID: m.ID, Type: m.Type, Status: m.Status, Author: m.Author,
		Channel: first(m.Channels), Workspace: cmp.Or(first(m.Workspaces), noWorkspace),
		Thread: cmp.Or(m.ParentID, m.ID), CreatedAt: m.CreatedAt, UpdatedAt: m.UpdatedAt, Link: links.Page(),
		Content: newContentV6(m, links),
	}
	for _, a := range m.Attachments {
		message.Attachments = append(message.Attachments, attachmentV6{
			a.ID, a.Type, links.Attachment(a), cmp.Or(a.CreatedBy, m.Author), cmp.Or(a.CreatedAt, m.CreatedAt),
			a.Filename, a.MIMEType, a.Bytes, a.Status, a.Location,
		})
	}
	return shareV6{
		ID: share.ID, linkedShare: linkedShare{share, links.Page()},
		Message: message, HasChannelAccess: reading.CanReadOriginal, OmitsForward: reading.OmitsForward,
		CreatedAt: int64(share.CreatedAt), UpdatedAt: int64(share.UpdatedAt), EndsAt: int64(share.EndsAt), RevokedAt: int64(share.RevokedAt),
	}
}

func newContentV6(m model.MessageRecord, links Links) contentV6 {
	transcript := m.Transcript()
	shaped := contentV6{
		ID: string(m.ID), Transcript: transcript.Value, Timecodes: transcript.Timecodes,
		Duration: m.Duration, Language: m.Language(), Summary: m.Summary(),
	}
	if audio, found := m.MainAudio(); found {
		shaped.ID, shaped.URL, shaped.Waveform = string(audio.ID), links.Audio(audio.ID), forms.WaveformDigits(audio.Waveform)
		if shaped.Duration == 0 && audio.Duration != nil {
			shaped.Duration = *audio.Duration
		}
	}
	return shaped
}

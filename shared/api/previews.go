package api

import (
	"cmp"
	"context"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/shares"
	"sharelinks/shared/routes"
)

// PreviewShares is the endpoint with which a chat client draws a screen's forwards and links.
var PreviewShares = Endpoint{Name: routes.PreviewShares, Serve: previewShares}

type previewsBody struct {
	IDs []base.ShareID `json:"share_link_ids"`
}

// previewEntry has a Code, or a Link and a Preview.
type previewEntry struct {
	ID      base.ShareID    `json:"_id"`
	Code    base.Code       `json:"code,omitzero"`
	Link    string          `json:"link,omitzero"`
	Preview *messagePreview `json:"preview,omitzero"`
}

type messagePreview struct {
	ID               base.MessageID `json:"message_id"`
	Author           base.UserID    `json:"creator_id"`
	AuthorName       string         `json:"creator_name,omitzero"`
	Name             string         `json:"name,omitzero"`
	CreatedAt        base.Time      `json:"created_at"`
	Duration         content.Millis `json:"duration_ms"`
	Text             string         `json:"text"`
	Attachments      int            `json:"attachment_count"`
	AudioURL         string         `json:"audio_url,omitzero"`
	HasChannelAccess bool           `json:"has_channel_access"`
	OmitsForward     bool           `json:"omits_forward,omitzero"`
}

func previewShares(ctx context.Context, r *Request) (Reply, error) {
	body, err := decode[previewsBody](r)
	if err != nil {
		return Reply{}, err
	}
	ids := base.Map(body.IDs, func(given base.ShareID) base.ShareID {
		id, _ := pageIn(string(given))
		return cmp.Or(id, given)
	})
	noteShares(ctx, ids)
	previews, err := r.shares().Previews(ctx, r.user, ids)
	entries := make([]previewEntry, len(previews))
	for i, preview := range previews {
		if entries[i] = (previewEntry{ID: ids[i], Code: preview.Refusal}); preview.Message != nil {
			links := r.links(ids[i], preview.MediaTicket)
			entries[i].Link, entries[i].Preview = links.Page(), newMessagePreview(preview, links)
		}
	}
	return ok(entries, err)
}

func newMessagePreview(p shares.SharePreview, links Links) *messagePreview {
	m, excerpt := p.Message, p.Excerpt
	preview := &messagePreview{
		ID: m.ID, Author: m.Author, AuthorName: excerpt.AuthorName, Name: excerpt.Name, CreatedAt: m.CreatedAt, Duration: excerpt.Duration,
		Text: excerpt.Text, Attachments: excerpt.Attachments, HasChannelAccess: p.CanReadOriginal, OmitsForward: m.CarriesForward,
	}
	if excerpt.Audio != "" {
		preview.AudioURL = links.Audio(excerpt.Audio)
	}
	return preview
}

package demo

import (
	"context"

	"sharelinks/shared/sharing"
)

// What the OpenAPI document's examples read and revoke, so that they leave Message and Link alone.
const (
	note      = "demo-note"
	spareLink = "demo-imported-link"
)

// LoadForExplorer stores the demo, and what the document's examples would otherwise need each other for.
func LoadForExplorer(ctx context.Context, service *sharing.Service, bucket Bucket) error {
	if err := Load(ctx, service, bucket); err != nil {
		return err
	}
	if _, err := service.PutMessage(ctx, sharing.MessageRecord{
		ID: note, Author: Author, Channels: []sharing.ChannelID{Channel}, Content: sharing.Content{Text: "The release is on Tuesday."},
	}); err != nil {
		return err
	}
	return importLink(ctx, service, spareLink)
}

package store

import (
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

type messageItem struct {
	header
	Author    base.UserID      `dynamodbav:"author_id"`
	Channels  []base.ChannelID `dynamodbav:"channel_ids"`
	Status    model.Status     `dynamodbav:"status"`
	Erased    bool             `dynamodbav:"erased"`
	CreatedAt base.Time        `dynamodbav:"created_at"`
	UpdatedAt base.Time        `dynamodbav:"last_updated_at"`
	Version   *model.Version   `dynamodbav:"version"`
	Content   storedContent    `dynamodbav:"content"`
	// These are outside the content attribute so that a release that does not know them leaves them as they are.
	ShareableBy        model.ShareableBy `dynamodbav:"shareable_by"`
	ShareableByFetched bool              `dynamodbav:"shareable_by_fetched"`
	CarriesForward     bool              `dynamodbav:"carries_forward"`

	Epoch         model.Epoch  `dynamodbav:"epoch"`
	EverShared    bool         `dynamodbav:"ever_shared"`
	SharedInEpoch bool         `dynamodbav:"shared_in_epoch"`
	RevokedAllAt  base.Time    `dynamodbav:"revoked_all_at"`
	RevokedAllBy  base.UserID  `dynamodbav:"revoked_all_by"`
	Revocations   []revocation `dynamodbav:"revocations"`
	Sweep         sweep        `dynamodbav:"sweep"`
	outboxMark
}

type storedContent struct {
	Revision int64  `dynamodbav:"revision"`
	Nonce    string `dynamodbav:"nonce"`
	Inline   []byte `dynamodbav:"inline,omitempty"`
	Parts    int    `dynamodbav:"parts,omitempty"`
	// These are inside the content attribute so that any release that replaces the content also removes them.
	Workspaces    *[]base.WorkspaceID `dynamodbav:"workspace_ids,omitempty"`
	HostUpdatedAt base.Time           `dynamodbav:"host_updated_at,omitempty"`
	Fetched       bool                `dynamodbav:"fetched,omitempty"`
	FetchedAsOf   base.Time           `dynamodbav:"fetched_as_of,omitempty"`
	WrittenAt     base.Time           `dynamodbav:"written_at,omitempty"`
	Excerpt       []byte              `dynamodbav:"excerpt,omitempty"`
}

type revocation struct {
	Ended     model.Epoch `dynamodbav:"ended"`
	At        base.Time   `dynamodbav:"at"`
	Announced bool        `dynamodbav:"announced,omitempty"`
	Actor     base.UserID `dynamodbav:"actor,omitempty"`
}

func encodeRevocation(r model.Revocation) revocation { return revocation(r) }
func decodeRevocation(r revocation) model.Revocation { return model.Revocation(r) }

type sweep struct {
	StartedAt base.Time      `dynamodbav:"started_at,omitempty"`
	Epoch     model.Epoch    `dynamodbav:"epoch,omitempty"`
	After     model.Position `dynamodbav:"after,omitempty"`
	Missed    bool           `dynamodbav:"missed,omitempty"`
	Revision  int64          `dynamodbav:"revision"`
	Seen      int            `dynamodbav:"seen,omitempty"`
}

func decodeMessage(raw attributes) (*model.Message, error) {
	item, err := decode[messageItem](raw)
	if err != nil {
		return nil, err
	}
	return &model.Message{
		ID: base.MessageID(item.id()), Author: item.Author, Channels: item.Channels, Status: item.Status, Erased: item.Erased,
		CreatedAt: item.CreatedAt, UpdatedAt: item.UpdatedAt, Version: item.Version, Stored: model.StoredContent(item.Content),
		ShareableBy: item.ShareableBy, ShareableByFetched: item.ShareableByFetched, CarriesForward: item.CarriesForward,
		Epoch: item.Epoch, EverShared: item.EverShared, SharedInEpoch: item.SharedInEpoch,
		RevokedAllAt: item.RevokedAllAt, RevokedAllBy: item.RevokedAllBy,
		Revocations: converted(item.Revocations, decodeRevocation),
		Sweep:       model.Sweep(item.Sweep), Due: item.Due,
	}, nil
}

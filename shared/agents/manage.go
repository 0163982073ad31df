package agents

import (
	"context"

	"github.com/go-json-experiment/json"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

// A share's JSON is sent twice, as text and as structure. The first size keeps a new share's result under 2 KB.
const smallShareBytes, allSharesBytes = 750, 8000

type shareResult struct {
	model.VisibleShare
	Link string `json:"link"`
	// AudienceIDs takes the place of an audience that is too long to give.
	AudienceIDs int `json:"specified_access_count,omitzero"`
}

func (c *call) resultOf(share model.VisibleShare, room int) shareResult {
	result := shareResult{VisibleShare: share, Link: c.PageURL(share.ID)}
	if encoded, err := json.Marshal(result); err != nil || len(encoded) > room {
		result.Audience, result.AudienceIDs = nil, model.CountIDs(share.Audience)
	}
	return result
}

type shareArguments struct {
	shares.NewShare
	Key model.IdempotencyKey `json:"idempotency_key"`
}

func (c *call) shareMessage(ctx context.Context, in shareArguments) (shareResult, error) {
	switch {
	case in.Access == "":
		return shareResult{}, base.Invalid("access_type", `is required: "specified" for the people in specified_access, or "public" for anyone with the link`)
	case in.Type == "" && base.Folded(in.Access) == model.ByCarrier:
		in.Type = model.Forward
	case in.Type == "":
		in.Type = model.Link
	}
	options := shares.CreateOptions{WithoutMessage: true}
	if in.Key != "" {
		options.Key = &in.Key
	}
	reading, err := c.shares().Create(ctx, c.AskingCaller(), in.NewShare, options)
	if err != nil {
		return shareResult{}, err
	}
	c.share = reading.Share.ID
	return c.resultOf(reading.Share, smallShareBytes), nil
}

type listArguments struct {
	MessageID base.MessageID `json:"message_id"`
	Cursor    shares.Cursor  `json:"cursor"`
}

type listResult struct {
	Results []shareResult `json:"results"`
	Next    shares.Cursor `json:"next_cursor,omitzero"`
}

func (c *call) listShares(ctx context.Context, in listArguments) (listResult, error) {
	if in.MessageID == "" {
		listing, err := c.shares().ListOwn(ctx, c.AskingCaller(), shares.OwnFilter{Limit: shares.DefaultLimit, Cursor: in.Cursor})
		return c.listOf(listing.Shares, listing.Next), err
	}
	listing, err := c.shares().List(ctx, c.AskingCaller(), in.MessageID, shares.ListFilter{Page: 1, Limit: shares.DefaultLimit, Cursor: in.Cursor})
	return c.listOf(listing.Shares, listing.Next), err
}

func (c *call) listOf(listed []model.VisibleShare, next shares.Cursor) listResult {
	return listResult{base.Map(listed, func(share model.VisibleShare) shareResult {
		return c.resultOf(share, max(smallShareBytes, allSharesBytes/len(listed)))
	}), next}
}

type changeArguments struct {
	Link string `json:"link"`
	model.AccessPatch
}

func (c *call) changeLink(ctx context.Context, in changeArguments) (shareResult, error) {
	id, err := c.shareIDIn(in.Link)
	if err != nil {
		return shareResult{}, err
	}
	share, err := c.shares().PatchAccess(ctx, c.AskingCaller(), id, in.AccessPatch)
	return c.resultOf(share, allSharesBytes), err
}

type revokeArguments struct {
	Link      string         `json:"link"`
	MessageID base.MessageID `json:"shared_message_id"`
}

// revoked says what a revocation ended.
type revoked string

const (
	oneShare  revoked = "share"
	allShares revoked = "all_shares_of_message"
)

type revokeResult struct {
	Revoked   revoked        `json:"revoked"`
	ShareID   base.ShareID   `json:"share_link_id,omitzero"`
	Link      string         `json:"link,omitzero"`
	MessageID base.MessageID `json:"shared_message_id,omitzero"`
}

func (c *call) revokeShares(ctx context.Context, in revokeArguments) (revokeResult, error) {
	switch {
	case (in.Link == "") == (in.MessageID == ""):
		return revokeResult{}, base.Invalid("link or shared_message_id", "is required, and only one of the two")
	case in.MessageID != "":
		err := c.shares().Revoke(ctx, c.AskingCaller(), shares.RevokeRequest{SharedMessageID: &in.MessageID})
		return revokeResult{Revoked: allShares, MessageID: in.MessageID}, err
	}
	id, err := c.shareIDIn(in.Link)
	if err != nil {
		return revokeResult{}, err
	}
	err = c.shares().Revoke(ctx, c.AskingCaller(), shares.RevokeRequest{ShareID: &id})
	return revokeResult{Revoked: oneShare, ShareID: id, Link: c.PageURL(id)}, err
}

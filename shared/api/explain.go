package api

import (
	"cmp"
	"context"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/transfer"
	"sharelinks/shared/routes"
)

// ExplainShare tells the host about one share, and why it opens or not.
var ExplainShare = Endpoint{Name: routes.ExplainShare, Serve: explainShare}

type explanationBody struct {
	transfer.ExplainedShare
	Link string `json:"link"`
}

// explainShare refuses an empty user_id, which would pass an anonymous visitor's answer off as a user's.
func explainShare(ctx context.Context, r *Request) (Reply, error) {
	user := queryID[base.UserID](r, "user_id")
	if err := base.CheckGivenID("user_id", user); err != nil {
		return Reply{}, err
	}
	explained, err := r.transfer().Explain(ctx, r.ShareID(), *cmp.Or(user, new(base.UserID)))
	return ok(explanationBody{explained, r.PageURL(explained.ID)}, err)
}

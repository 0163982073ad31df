package api

import (
	"context"

	"sharelinks/shared/internal/shares"
	"sharelinks/shared/routes"
)

// The endpoints for a share's views.
var (
	ListViews      = Endpoint{Name: routes.ListViews, Serve: listViews}
	ReportProgress = Endpoint{Name: routes.ReportProgress, Serve: reportProgress}
)

type viewsBody struct {
	shares.ViewListing
	Ignored []string `json:"ignored_parameters,omitzero"`
}

func listViews(ctx context.Context, r *Request) (Reply, error) {
	filter := shares.ViewFilter{Limit: r.number("limit", shares.DefaultLimit), Cursor: shares.Cursor(r.Query("cursor"))}
	listing, err := r.shares().ListViews(ctx, r.caller(), r.ShareID(), filter)
	return ok(viewsBody{listing, r.parametersOtherThan("limit", "cursor")}, err)
}

func reportProgress(ctx context.Context, r *Request) (Reply, error) {
	body, err := decode[shares.Progress](r)
	if err != nil {
		return Reply{}, err
	}
	return noContent(r.shares().ReportProgress(ctx, r.ShareID(), r.Visitor().Ticket, body))
}

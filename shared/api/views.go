package api

import (
	"context"

	"sharelinks/shared/routes"
	"sharelinks/shared/sharing"
)

// The endpoints for a share's views.
var (
	ListViews      = Endpoint{Name: routes.ListViews, Serve: listViews}
	ReportProgress = Endpoint{Name: routes.ReportProgress, Serve: reportProgress}
)

func listViews(ctx context.Context, r *Request) (Reply, error) {
	filter := sharing.ViewFilter{Limit: r.number("limit", sharing.DefaultLimit), Cursor: sharing.Cursor(r.Query("cursor"))}
	return ok(r.Service.ListViews(ctx, r.caller(), r.ShareID(), filter))
}

func reportProgress(ctx context.Context, r *Request) (Reply, error) {
	body, err := decode[sharing.Progress](r)
	if err != nil {
		return Reply{}, err
	}
	return noContent(r.Service.ReportProgress(ctx, r.ShareID(), r.Visitor().Ticket, body))
}

package api

import (
	"context"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/shares"
	"sharelinks/shared/routes"
)

// The endpoints that list shares.
var (
	ListShares         = Endpoint{Name: routes.ListShares, Serve: listShares}
	ListOwnShares      = Endpoint{Name: routes.ListOwnShares, Serve: listOwnShares}
	SharesByMessageIDs = Endpoint{Name: routes.SharesByMessageIDs, Serve: sharesByMessageIDs}
)

type direction string

const (
	older direction = "older"
	newer direction = "newer"
)

type listFilters struct {
	Page            int           `json:"page"`
	Limit           int           `json:"limit"`
	Direction       direction     `json:"direction,omitzero"`
	IncludeInactive bool          `json:"include_inactive,omitzero"`
	Cursor          shares.Cursor `json:"cursor,omitzero"`
}

type listBody struct {
	Filters listFilters   `json:"filters"`
	Total   int           `json:"total_results"`
	Results []linkedShare `json:"results"`
	Next    shares.Cursor `json:"next_cursor,omitzero"`
	Ignored []string      `json:"ignored_parameters,omitzero"`
}

func listShares(ctx context.Context, r *Request) (Reply, error) {
	inactive, err := r.flag("include_inactive")
	if err != nil {
		return Reply{}, err
	}
	f := listFilters{
		Page: r.number("page", 1), Limit: r.number("limit", shares.DefaultLimit), Cursor: shares.Cursor(r.Query("cursor")),
		Direction: direction(strings.ToLower(r.Query("direction"))), IncludeInactive: inactive,
	}
	if f.Direction != "" && f.Direction != older && f.Direction != newer {
		return Reply{}, base.Invalid("direction", "must be %q or %q", older, newer)
	}
	filter := shares.ListFilter{Page: f.Page, Limit: f.Limit, OldestFirst: f.Direction == newer, IncludeInactive: inactive, Cursor: f.Cursor}
	listing, err := r.shares().List(ctx, r.AskingCaller(), r.messageID(), filter)
	used := []string{"limit", "cursor", "direction", "include_inactive"}
	if f.Cursor == "" {
		used = append(used, "page")
	}
	return ok(listBody{f, listing.Total, base.Map(listing.Shares, r.linked), listing.Next, r.parametersOtherThan(used...)}, err)
}

type ownListBody struct {
	Results []linkedShare `json:"results"`
	Next    shares.Cursor `json:"next_cursor,omitzero"`
	Ignored []string      `json:"ignored_parameters,omitzero"`
}

func listOwnShares(ctx context.Context, r *Request) (Reply, error) {
	inactive, err := r.flag("include_inactive")
	if err != nil {
		return Reply{}, err
	}
	createdBy, named := r.event.QueryStringParameters["created_by"] // untrimmed, as an id may end in a space
	if named && createdBy == "" && r.isHost {                       // or the host would get its own empty list, and take it for the user's
		return Reply{}, base.CheckID("created_by", createdBy)
	}
	filter := shares.OwnFilter{
		CreatedBy: base.UserID(createdBy),
		Limit:     r.number("limit", shares.DefaultLimit), Cursor: shares.Cursor(r.Query("cursor")), IncludeInactive: inactive,
	}
	listing, err := r.shares().ListOwn(ctx, r.caller(), filter)
	ignored := r.parametersOtherThan("limit", "cursor", "created_by", "include_inactive")
	return ok(ownListBody{base.Map(listing.Shares, r.linked), listing.Next, ignored}, err)
}

// summaryBody's shares hide the embedded ones.
type summaryBody struct {
	shares.Summary
	Shares []linkedShare `json:"sharelinks"`
}

func sharesByMessageIDs(ctx context.Context, r *Request) (Reply, error) {
	body, err := decode[shares.SummaryQuery](r)
	if err != nil {
		return Reply{}, err
	}
	found, err := r.shares().Summaries(ctx, r.caller(), body)
	if err != nil {
		return Reply{}, err
	}
	summaries := base.Map(found, func(s shares.Summary) summaryBody { return summaryBody{s, base.Map(s.Shares, r.linked)} })
	err = cutToFit(summaries)
	return ok(summaries, err)
}

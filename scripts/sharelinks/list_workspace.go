package main

import (
	"cmp"
	"context"
	"slices"

	"github.com/go-json-experiment/json"

	"sharelinks/scripts/internal/importer"
	"sharelinks/shared/sharing"
)

// blockers turn an export's states into a list's blocked_by.
var blockers = map[string]sharing.Blocker{"sharer_suspended": sharing.BySuspension, "blocked_by_policy": sharing.ByPolicy}

// linkedShare has a link at the address that the command was given, since an export's rows have none.
type linkedShare struct {
	sharing.ShareView
	Link string `json:"link"`
}

// listWorkspace makes of the export's rows what the other lists' routes would give, in their order.
func (c *hostCommand) listWorkspace(ctx context.Context, workspace string, inactive bool) (shares []listedShare, err error) {
	rows, err := importer.Import{URL: c.url, Token: c.token}.WorkspaceShares(ctx, workspace)
	if err != nil {
		return nil, failure(err, 0, 0)
	}
	for _, row := range rows {
		share := listedShare{ShareView: row.ShareView, live: row.State == "live" || row.State == "used_up"}
		if !share.live && !inactive {
			continue
		}
		share.BlockedBy = blockers[row.State]
		if share.raw, err = json.Marshal(linkedShare{share.ShareView, c.url + "/s/" + string(share.ID)}); err != nil {
			return nil, err
		}
		shares = append(shares, share)
	}
	slices.SortFunc(shares, func(a, b listedShare) int {
		return cmp.Or(cmp.Compare(b.CreatedAt, a.CreatedAt), cmp.Compare(b.ID, a.ID))
	})
	return shares, nil
}

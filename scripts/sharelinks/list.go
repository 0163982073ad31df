package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/sharing"
)

const listUsage = `Usage: sharelinks list --message ID | --user ID  --url URL [options]

Lists the live shares of a message, or those that a user has made, newest first.

Options:
  --message ID      List the message's shares
  --user ID         List the user's shares
  --include-inactive
                    Also list those that are revoked, expired, suspended or blocked
  --json            Print one JSON array, with every field, in place of a table
` + hostOptions

func runList(ctx context.Context, args []string) error {
	c := newHostCommand("list")
	inactive, asJSON := c.flags.Bool("include-inactive", false, ""), c.flags.Bool("json", false, "")
	words, err := parseCommand(c.flags, listUsage, args)
	if err != nil {
		return err
	}
	if len(words) > 0 || c.targets() != 1 {
		return errors.New("name one --message or --user: see sharelinks list --help")
	}
	if err := c.connect(); err != nil {
		return err
	}
	shares, err := c.list(ctx, *inactive)
	switch {
	case err != nil:
		return err
	case *asJSON:
		raws := make([]jsontext.Value, len(shares))
		for i, share := range shares {
			raws[i] = share.raw
		}
		return printJSON(raws)
	case len(shares) > 0:
		live := shares
		if *inactive { // no field says that a share's message or carrier was deleted
			live, err = c.list(ctx, false)
			if err != nil && sharing.ErrorOf(err).Code != sharing.CodeMessageNotFound { // an erased message has no live share
				return err
			}
		}
		return printTable(shares, live)
	case *inactive:
		fmt.Println("There are no shares.")
	default:
		fmt.Println("There are no live shares. --include-inactive lists those that are ended or blocked.")
	}
	return nil
}

// listedShare keeps the fields that a later service may add.
type listedShare struct {
	sharing.ShareView
	raw jsontext.Value
}

func (c *hostCommand) list(ctx context.Context, inactive bool) (shares []listedShare, err error) {
	route, query := "", url.Values{"limit": {strconv.Itoa(listPageSize)}, "include_inactive": {strconv.FormatBool(inactive)}}
	if c.user != "" {
		query.Set("created_by", c.user)
	} else {
		route = "/shared-links/" + url.PathEscape(c.message)
	}
	seen := map[sharing.ShareID]bool{} // a share made meanwhile shifts a message's pages
	for passed := 0; ; {
		number := passed/listPageSize + 1
		if c.message != "" {
			query.Set("page", strconv.Itoa(number))
		}
		page, err := c.page(ctx, route, query)
		if err != nil {
			return nil, err
		}
		for _, raw := range page.Results {
			share := listedShare{raw: raw}
			if err := json.Unmarshal(raw, &share.ShareView); err != nil {
				return nil, fmt.Errorf("a listed share cannot be read: %s", printable(err.Error()))
			}
			if c.user != "" && string(share.CreatedBy) != c.user {
				return nil, errors.New("the service lists another user's shares: deploy a version that knows created_by")
			}
			if !seen[share.ID] {
				seen[share.ID], shares = true, append(shares, share)
			}
		}
		// Releases up to 7a36fab have no cursor for a message's shares, and their functions may answer any request
		// during a deploy. So each request also says which page to go on from.
		byNumber := c.message != "" && page.Filters.Cursor == ""
		if byNumber {
			passed = (number - 1) * listPageSize
		}
		if page.Next == "" && (!byNumber || len(page.Results) < listPageSize) {
			return shares, nil
		}
		passed += len(page.Results)
		query.Set("cursor", page.Next)
	}
}

func printTable(shares, live []listedShare) error {
	isLive := map[sharing.ShareID]bool{}
	for _, share := range live {
		isLive[share.ID] = true
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "ID\tACCESS\tSTATE\tMESSAGE\tCREATED BY\tCREATED\tENDS\tVIEWS")
	for _, share := range shares {
		access := string(share.Access)
		if share.HasPassword {
			access += "+password"
		}
		cells := []string{
			string(share.ID), access, share.state(isLive[share.ID]), string(share.SharedMessageID), string(share.CreatedBy),
			minuteOf(share.CreatedAt), minuteOf(share.EndsAt), strconv.FormatInt(*cmp.Or(share.ViewCount, new(int64)), 10),
		}
		for i, cell := range cells {
			cells[i] = printable(cell)
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	return table.Flush()
}

func (s listedShare) state(live bool) string {
	switch {
	case live:
		return "live"
	case s.RevokedAt != 0:
		return "revoked"
	case s.BlockedBy != "":
		return "blocked:" + string(s.BlockedBy)
	case s.EndsAt != 0 && s.EndsAt.Std().Before(time.Now()):
		return "expired"
	}
	return "closed"
}

func minuteOf(at sharing.Time) string {
	if at == 0 {
		return "-"
	}
	return at.Std().Format("2006-01-02T15:04Z")
}

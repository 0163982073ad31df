package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"

	"github.com/go-json-experiment/json"

	"sharelinks/shared/sharing"
)

const revokeUsage = `Usage: sharelinks revoke LINK_URL_OR_ID | --message ID | --user ID  --url URL [options]

Revokes one share, every share of a message, or every link that a user has made. It cannot be undone.

Options:
  --message ID      Revoke the message's links and forwards, whoever made them
  --user ID         Revoke the user's links; their forwards stay
  --actor ID        Who to record as revoked_by (default the token's subject or client)
` + hostOptions

func runRevoke(ctx context.Context, args []string) error {
	c := newHostCommand("revoke")
	var actor string
	c.flags.Func("actor", "", once(&actor))
	links, err := parseCommand(c.flags, revokeUsage, args)
	if err != nil {
		return err
	}
	if len(links)+c.targets() != 1 {
		return errors.New("name one link, --message or --user: see sharelinks revoke --help")
	}
	if err := c.connect(); err != nil {
		return err
	}

	var request sharing.RevokeRequest
	var done string
	switch {
	case c.message != "":
		request.SharedMessageID, done = new(sharing.MessageID(c.message)), "every share of the message "+printable(c.message)
	case c.user != "":
		request.CreatedBy, done = new(sharing.UserID(c.user)), "every link made by "+printable(c.user)
	default:
		id, err := shareIDIn(links[0], c.basePath)
		if err != nil {
			return err
		}
		request.ShareID, done = &id, "the share "+string(id)
	}
	if actor != "" {
		request.Actor = new(sharing.UserID(actor))
	}
	body, err := json.Marshal(request)
	if err != nil {
		return err
	}
	if _, err := c.call(ctx, http.MethodPut, "/revoke-access", body, http.StatusNoContent); err != nil {
		return err
	}
	fmt.Printf("Revoked %s.\n", done)
	if c.user != "" && c.userHasNoShares(ctx) {
		fmt.Fprintln(os.Stderr, "But no share of theirs is listed. Check the id, which is case-sensitive.")
	}
	return nil
}

// userHasNoShares catches a mistyped id, which the service cannot tell from a user who shared nothing.
func (c *hostCommand) userHasNoShares(ctx context.Context) bool {
	reply, err := c.call(ctx, http.MethodGet, "?limit=1&include_inactive=true&created_by="+url.QueryEscape(c.user), nil, http.StatusOK)
	var page struct {
		Results []struct{} `json:"results"`
	}
	return err == nil && json.Unmarshal(reply, &page) == nil && len(page.Results) == 0
}

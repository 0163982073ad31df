// Package page shows a share to a person as a web page, and to an agent as Markdown. It decides nothing about access: it asks
// the same use cases as the API does, and puts their answers and refusals into words.
package page

import (
	"cmp"
	"context"
	"net/http"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/shares"
	"sharelinks/shared/internal/wiring"
	"sharelinks/shared/routes"
)

// The page's endpoints.
var (
	GetPage    = api.Endpoint{Name: routes.GetPage, Serve: getPage, Refuse: refusePage}
	UnlockPage = api.Endpoint{Name: routes.UnlockPage, Serve: unlockPage, Refuse: refuseForm}
	GetCard    = api.Endpoint{Name: routes.GetCard, Serve: getCard}
)

func getPage(ctx context.Context, r *api.Request) (api.Reply, error) {
	at, kept := addressOf(r), keptTicket(r)
	switch {
	case r.Query("check") != "": // a page that is open asks whether it still may be
		return api.Reply{Status: http.StatusNoContent}, sharesOf(r).Check(ctx, at.id, r.Visitor())
	case wantsMarkdown(r):
		return getMarkdown(ctx, r)
	case at.untidy && r.IsNavigation(): // the cookie is sent only to the tidy path
		return seeOther(at.url(r)), nil
	case r.Query("missing") == "file": // a media route sent the visitor here
		return api.Reply{}, &base.Error{Code: base.CodeMediaNotFound}
	case at.embed:
		reading, err := sharesOf(r).Preview(ctx, at.id)
		if err != nil {
			return api.Reply{}, err
		}
		return show(r, at, reading)
	case at.ticket != "" && at.place == place{} && keptPlace(r) != place{}: // they are back from signing in
		return backToPlace(r, at), nil
	case kept != "" && kept == at.ticket:
		return withoutTicket(r, at), nil
	}

	reading, err := readWith(ctx, r, at.id, cmp.Or(at.ticket, kept))
	if err != nil {
		if at.ticket != "" && kept != "" && !base.ErrorOf(err).IsFault() { // the cookie's ticket may be newer
			return withoutTicket(r, at), nil
		}
		return api.Reply{}, unlessOpenedHere(ctx, r, at.id, err)
	}
	reply, err := show(r, at, reading)
	if reading.Ticketed && at.ticket != "" {
		reply.Cookies = keepTicket(r, at.id, shares.Pass{Ticket: at.ticket, ExpiresAt: shares.TicketEnd(reading)})
	}
	return reply, err
}

// show replies with the fullest form that fits Lambda's limit: the page, the page without timecodes, or plain text.
func show(r *api.Request, at address, reading *shares.Reading) (api.Reply, error) {
	view := newMessageView(r, at, reading)
	reply, err := messagePage().reply(r, http.StatusOK, view.frame, view)
	if err != nil || fitsLambda(reply) {
		return reply, err
	}
	if view.Timed() {
		view.Transcript = untimed(view.words)
		if reply, err = messagePage().reply(r, http.StatusOK, view.frame, view); err != nil || fitsLambda(reply) {
			return reply, err
		}
	}
	// Plain text fits: it is no larger than the JSON whose size was checked when the message was stored.
	return api.Reply{Status: http.StatusOK, Headers: headers("text/plain", closedPolicy(r.Settings, at.embed)), Body: view.plainText()}, nil
}

func seeOther(location string) api.Reply {
	reply := api.Reply{Status: http.StatusSeeOther, Headers: headers("text/html", closedToFrames)}
	reply.Headers["Location"] = location
	return reply
}

func sharesOf(r *api.Request) *shares.Service { return (*wiring.Service)(r.Service).Shares() }

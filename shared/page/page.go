// Package page shows a share to a person, as a web page. It decides nothing about access: it asks
// the same use cases as the API does, and puts their answers and refusals into words.
package page

import (
	"cmp"
	"context"
	"net/http"
	"net/url"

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
	case kept != "" && kept == at.ticket:
		return withoutTicket(r, at), nil
	}

	reading, err := readWith(ctx, r, at.id, cmp.Or(at.ticket, kept))
	if err != nil {
		if at.ticket != "" && kept != "" && !base.ErrorOf(err).IsFault() { // the cookie's ticket may be newer
			return withoutTicket(r, at), nil
		}
		return api.Reply{}, err
	}
	reply, err := show(r, at, reading)
	if reading.Ticketed && at.ticket != "" {
		reply.Cookies = ticketCookie(r, at.id, shares.Pass{Ticket: at.ticket, ExpiresAt: shares.TicketEnd(reading)})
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

// unlockPage takes a locked link's form. The redirect keeps a reload from using another view.
func unlockPage(ctx context.Context, r *api.Request) (api.Reply, error) {
	body, err := r.Body()
	if err != nil {
		return api.Reply{}, err
	}
	form, err := url.ParseQuery(string(body))
	if err != nil {
		return api.Reply{}, base.Invalid("body", "must be a URL-encoded form")
	}
	at := addressOf(r).bare()
	pass, err := ticketFor(ctx, r, at.id, form.Get("password"))
	if err != nil {
		return api.Reply{}, err
	}
	at.ticket = pass.Ticket
	reply := seeOther(at.url(r))
	reply.Cookies = ticketCookie(r, at.id, pass)
	return reply, nil
}

// ticketFor reuses the cookie's ticket if it is still valid, and otherwise opens the share. So a form that is sent
// again, from another tab or from history, does not use up a view.
func ticketFor(ctx context.Context, r *api.Request, id base.ShareID, password string) (shares.Pass, error) {
	if kept := keptTicket(r); kept != "" {
		switch reading, err := readWith(ctx, r, id, kept); {
		case err == nil && reading.Ticketed:
			return shares.Pass{Ticket: kept, ExpiresAt: shares.TicketEnd(reading)}, nil
		case err != nil && base.ErrorOf(err).IsFault():
			return shares.Pass{}, err
		}
	}
	return sharesOf(r).Open(ctx, id, r.Visitor(), password, r.Address())
}

func seeOther(location string) api.Reply {
	reply := api.Reply{Status: http.StatusSeeOther, Headers: headers("text/html", closedToFrames)}
	reply.Headers["Location"] = location
	return reply
}

func sharesOf(r *api.Request) *shares.Service { return (*wiring.Service)(r.Service).Shares() }

package page

import (
	"cmp"
	"context"
	"net/url"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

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
	pass, err := ticketFor(ctx, r, at.id, openRequest(r, form))
	if err != nil {
		return api.Reply{}, err
	}
	at.ticket = pass.Ticket
	reply := seeOther(at.url(r))
	reply.Cookies = keepTicket(r, at.id, pass)
	return reply, nil
}

// ticketFor reuses the cookie's ticket if it is still valid, and otherwise opens the share. So a form that is sent
// again, from another tab or from history, does not use up a view.
func ticketFor(ctx context.Context, r *api.Request, id base.ShareID, request shares.OpenRequest) (shares.Pass, error) {
	if kept := keptTicket(r); kept != "" {
		switch reading, err := readWith(ctx, r, id, kept); {
		case err == nil && reading.Ticketed:
			return shares.Pass{Ticket: kept, ExpiresAt: shares.TicketEnd(reading)}, nil
		case err != nil && base.ErrorOf(err).IsFault():
			return shares.Pass{}, err
		}
	}
	return sharesOf(r).Open(ctx, id, request)
}

// openRequest prefers the cookie's key to the form's, since that is the one which a later visit will bring.
func openRequest(r *api.Request, form url.Values) shares.OpenRequest {
	request := shares.OpenRequest{Visitor: r.Visitor(), Password: form.Get("password"), From: r.Address()}
	if key := cmp.Or(model.IdempotencyKeyIn(r.Header("idempotency-key")), keptKey(r), model.IdempotencyKey(form.Get("idempotency_key"))); key != "" {
		request.Key = &key
	}
	return request
}

// unlessOpenedHere turns "used up" into the form, for a browser that used one of the views and never got its ticket.
func unlessOpenedHere(ctx context.Context, r *api.Request, id base.ShareID, refusal error) error {
	lock := base.ErrorOf(refusal).Lock
	if lock == nil || !lock.UsedUp || keptKey(r) == "" {
		return refusal
	}
	opened, err := sharesOf(r).HasUsedAView(ctx, id, openRequest(r, nil))
	if err != nil || !opened {
		return cmp.Or(err, refusal)
	}
	return &base.Error{Code: base.CodeLocked, Lock: &base.LockState{NeedsPassword: lock.NeedsPassword}}
}

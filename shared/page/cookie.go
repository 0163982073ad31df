package page

import (
	"context"
	"crypto/rand"
	"net/http"
	"net/url"
	"strings"
	"time"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

const (
	// A ticket reaches a browser in the URL, which a visitor may copy. So the page puts it in a cookie, and removes it
	// from the URL once the browser has sent that cookie back. A client without cookies goes on using the URL.
	ticketCookie = "sharelinks_ticket"
	// keyCookie has the idempotency key of a form that uses up a view.
	keyCookie = "sharelinks_key"
	// placeCookie has the time and the language while the visitor is away signing in.
	placeCookie = "sharelinks_place"

	signInTime = time.Hour
	keyLength  = 26
)

// cookie is sent to one page alone. It is Lax because links are followed from other sites. An empty value removes it.
func cookie(r *api.Request, id base.ShareID, name, value string, life time.Duration) []string {
	page := pageOf(r, id)
	cookie := http.Cookie{ //nolint:gosec // it is Secure unless the service itself is plain http, as the local one is
		Name: name, Value: value, Path: page.EscapedPath(), MaxAge: int(life.Seconds()),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: page.Scheme == "https",
	}
	if value == "" {
		cookie.MaxAge = -1
	}
	return []string{cookie.String()}
}

func pageOf(r *api.Request, id base.ShareID) *url.URL {
	page, err := url.Parse(r.PageURL(id))
	if err != nil {
		return &url.URL{}
	}
	return page
}

func keepTicket(r *api.Request, id base.ShareID, pass shares.Pass) []string {
	return cookie(r, id, ticketCookie, string(pass.Ticket), max(time.Second, pass.ExpiresAt.Sub(sharesOf(r).Clock.Now()).Round(time.Second)))
}

func keptTicket(r *api.Request) model.Ticket { return model.Ticket(r.Cookie(ticketCookie)) }

func readWith(ctx context.Context, r *api.Request, id base.ShareID, ticket model.Ticket) (*shares.Reading, error) {
	visitor := r.Visitor()
	visitor.Ticket = ticket
	return sharesOf(r).Read(ctx, id, visitor)
}

// withoutTicket redirects to the page without its ticket.
func withoutTicket(r *api.Request, at address) api.Reply { return onSameDomain(r, at.bare()) }

// onSameDomain redirects by a relative location, since cookies belong to the domain that the browser used.
func onSameDomain(r *api.Request, to address) api.Reply {
	return seeOther(pageOf(r, to.id).EscapedPath() + to.query())
}

func keepKey(r *api.Request, id base.ShareID, key model.IdempotencyKey) []string {
	return cookie(r, id, keyCookie, string(key), access.TicketLifetime)
}

func newKey() model.IdempotencyKey { return model.IdempotencyKey(rand.Text()[:keyLength]) }

// keptKey ignores what cannot be one of ours, which might otherwise fail every form.
func keptKey(r *api.Request) model.IdempotencyKey {
	if kept := r.Cookie(keyCookie); len(kept) == keyLength {
		return model.IdempotencyKey(kept)
	}
	return ""
}

func keepPlace(r *api.Request, at address) []string {
	if at.place == keptPlace(r) {
		return nil
	}
	return cookie(r, at.id, placeCookie, strings.TrimPrefix(address{place: at.place}.query(), "?"), signInTime)
}

func keptPlace(r *api.Request) place {
	values, _ := url.ParseQuery(r.Cookie(placeCookie)) // what cannot be read is left out
	return place{startAt(values.Get("t")), values.Get("lang")}
}

func backToPlace(r *api.Request, at address) api.Reply {
	at.place = keptPlace(r)
	reply := onSameDomain(r, at)
	reply.Cookies = cookie(r, at.id, placeCookie, "", 0)
	return reply
}

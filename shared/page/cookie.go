package page

import (
	"context"
	"net/http"
	"net/url"
	"time"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

// A ticket comes to a browser in an address, which may be copied. It moves from there to a cookie, and
// leaves the address only once the cookie has come back. So a client that keeps none loses nothing.

const (
	cookieName = "sharelinks_ticket"
	cookieLife = 12 * time.Hour // no ticket lasts longer
)

// ticketCookie is sent to one page alone. It is Lax because links are followed from other sites.
func ticketCookie(r *api.Request, id base.ShareID, ticket model.Ticket) []string {
	page := pageOf(r, id)
	cookie := http.Cookie{ //nolint:gosec // it is Secure unless the service itself is plain http, as the local one is
		Name: cookieName, Value: string(ticket), Path: page.EscapedPath(), MaxAge: int(cookieLife.Seconds()),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: page.Scheme == "https",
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

func keptTicket(r *api.Request) model.Ticket { return model.Ticket(r.Cookie(cookieName)) }

func readWith(ctx context.Context, r *api.Request, id base.ShareID, ticket model.Ticket) (*shares.Reading, error) {
	visitor := r.Visitor()
	visitor.Ticket = ticket
	return sharesOf(r).Read(ctx, id, visitor)
}

// withoutTicket stays on the host that was asked, since that is the one that has the cookie.
func withoutTicket(r *api.Request, at address) api.Reply {
	return seeOther(pageOf(r, at.id).EscapedPath() + at.bare().query())
}

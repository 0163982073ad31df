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

// A ticket reaches a browser in the URL, which a visitor may copy. So the page puts it in a cookie, and removes it
// from the URL once the browser has sent that cookie back. A client without cookies goes on using the URL.

const cookieName = "sharelinks_ticket"

// ticketCookie is sent to one page alone, for as long as the ticket lasts. It is Lax because links are followed from other sites.
func ticketCookie(r *api.Request, id base.ShareID, pass shares.Pass) []string {
	page := pageOf(r, id)
	life := max(time.Second, pass.ExpiresAt.Sub(sharesOf(r).Clock.Now()).Round(time.Second))
	cookie := http.Cookie{ //nolint:gosec // it is Secure unless the service itself is plain http, as the local one is
		Name: cookieName, Value: string(pass.Ticket), Path: page.EscapedPath(), MaxAge: int(life.Seconds()),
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

// withoutTicket redirects to the page without its ticket. The location is relative, since the cookie belongs to
// the domain that the browser used.
func withoutTicket(r *api.Request, at address) api.Reply {
	return seeOther(pageOf(r, at.id).EscapedPath() + at.bare().query())
}

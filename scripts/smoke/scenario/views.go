package scenario

import (
	"crypto/rand"
	"net/http"
)

// recordsViews uses a path that the audio route matches too, and DynamoDB's own reading of the
// conditions on a set. The first view is counted on the share, and the second beside it.
func (r *run) recordsViews() {
	id := r.Create(r.publicLink()).ID
	for range 2 {
		var pass struct{ Ticket string }
		r.Expect(http.StatusOK, Request{Method: http.MethodPost, URL: "/{base}/" + id + "/open", Into: &pass})
		r.Expect(http.StatusNoContent, Request{
			Method: http.MethodPost, URL: "/{base}/" + id + "/progress?ticket=" + pass.Ticket, Body: map[string]int{"heard_ms": 700},
		})
	}
	var listing struct {
		Results []struct {
			Heard int `json:"heard_ms"`
		}
	}
	r.Expect(http.StatusOK, get("/{base}/views/"+id, r.UserToken).into(&listing))
	views := listing.Results
	r.Require(len(views) == 2 && views[0].Heard == 700 && views[1].Heard == 700, "two views of 700 ms are listed as %+v", views)
}

// opensOnce also shows that API Gateway passes on a 204 to a HEAD.
func (r *run) opensOnce() {
	terms := r.publicLink()
	terms.MaxViews = 1
	id := r.Create(terms).ID
	var first, second struct{ Ticket string }
	open := Request{Method: http.MethodPost, URL: "/{base}/" + id + "/open"}
	keyed := open.with("Idempotency-Key", rand.Text())
	r.Expect(http.StatusOK, keyed.into(&first))
	r.Expect(http.StatusOK, keyed.into(&second))
	r.Require(first == second, "the repeat got another ticket")
	r.refused(http.StatusForbidden, "VIEW_LIMIT_REACHED", open)
	r.Expect(http.StatusForbidden, Request{Method: http.MethodHead, URL: "/s/" + id + "?check=1"})
	r.Expect(http.StatusNoContent, Request{Method: http.MethodHead, URL: "/s/" + id + "?check=1&ticket=" + second.Ticket})
}

func (r *run) createsOnce() {
	var first, second Share
	create := Request{Method: http.MethodPost, URL: "/{base}", Token: r.UserToken, Body: r.publicLink()}.with("Idempotency-Key", `"`+rand.Text()+`"`)
	r.Expect(http.StatusCreated, create.into(&first))
	r.Expect(http.StatusCreated, create.into(&second))
	r.Require(first.ID == second.ID, "the repeat made a second link")
}

package scenario

import (
	"bytes"
	"crypto/rand"
	"image/png"
	"net/http"
	"net/url"
	"strings"
)

func (r *run) requireMessage(request Request) {
	page := r.Expect(http.StatusOK, request)
	r.Require(strings.HasPrefix(page.Header.Get("Content-Type"), "text/html"), "the page is %q", page.Header.Get("Content-Type"))
	r.Require(bytes.Contains(page.Body, []byte(text)), "%s lacks the message's text", request.URL)
}

func (r *run) showsPage() {
	r.requireMessage(get("/s/"+r.link.ID, ""))
	r.Expect(http.StatusOK, Request{Method: http.MethodHead, URL: "/s/" + r.link.ID})
}

// forgivesStrayCharacters settles what AWS does not document: where a path that ends in a slash is routed.
func (r *run) forgivesStrayCharacters() {
	for _, end := range []string{"/", "."} {
		r.requireMessage(get("/s/"+r.link.ID+end, ""))
	}
}

// previews uses a path that the page's greedy route matches too.
func (r *run) previews() {
	_, err := png.Decode(bytes.NewReader(r.Expect(http.StatusOK, get("/s/"+r.link.ID+"/card.png", "")).Body))
	r.Require(err == nil, "the card is no PNG: %w", err)
	var embed struct{ HTML string }
	r.Expect(http.StatusOK, get("/oembed?url="+url.QueryEscape(r.URL+"/s/"+r.link.ID), "").into(&embed))
	r.Require(strings.Contains(embed.HTML, r.link.ID+"?embed=1"), "the embed is %q", embed.HTML)
	r.requireMessage(get("/s/"+r.link.ID+"?embed=1", ""))
}

// readsMarkdown also uses a path that the page's greedy route matches.
func (r *run) readsMarkdown() {
	page := "/s/" + r.link.ID
	for _, request := range []Request{get(page+"/message.md", ""), get(page, "").with("Accept", "text/markdown")} {
		reply := r.Expect(http.StatusOK, request)
		kind := reply.Header.Get("Content-Type")
		r.Require(strings.HasPrefix(kind, "text/markdown"), "%s is %q, not Markdown", request.URL, kind)
		r.Require(bytes.Contains(reply.Body, []byte(text)), "%s lacks the message's text", request.URL)
	}
}

func (r *run) unlocks() {
	terms := r.publicLink()
	terms.Password = rand.Text() + " é&+"
	id := r.Create(terms).ID
	r.refused(http.StatusForbidden, "SHARE_LINK_LOCKED", get("/{base}/"+id, ""))

	var pass struct{ Ticket string }
	r.Expect(http.StatusOK, Request{
		Method: http.MethodPost, URL: "/{base}/" + id + "/open", Body: map[string]string{"password": terms.Password}, Into: &pass,
	})
	r.Expect(http.StatusOK, get("/{base}/"+id+"?ticket="+url.QueryEscape(pass.Ticket), ""))

	// API Gateway hands a form to the function in base64.
	cookie, _, _ := strings.Cut(r.Expect(http.StatusSeeOther, PasswordForm(id, terms.Password)).Header.Get("Set-Cookie"), ";")
	r.requireMessage(get("/s/"+id, "").with("Cookie", cookie))
}

// PasswordForm is what a browser sends from a locked link's page.
func PasswordForm(id, password string) Request {
	form := Request{Method: http.MethodPost, URL: "/s/" + id, Body: []byte(url.Values{"password": {password}}.Encode())}
	return form.with("Content-Type", "application/x-www-form-urlencoded")
}

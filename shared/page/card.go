package page

import (
	"cmp"
	"net/url"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/preview"
)

// noShare replaces the id in the URL of the generic picture, so that a private page's card does not reveal its link.
const noShare base.ShareID = "-"

const plainDescription = "Open the link to see it."

// card is a page's title, and what a chat app shows of it.
type card struct {
	Title, Description, Image string
	// URL and OEmbed are set only for a link that is open to all.
	URL, OEmbed string
}

func (card) Width() int  { return preview.CardWidth }
func (card) Height() int { return preview.CardHeight }

// privateCard says nothing of the message, nor of why it is not shown.
func privateCard(r *api.Request) card {
	return card{Title: "Shared message", Description: plainDescription, Image: r.CardURL(noShare)}
}

func publicCard(r *api.Request, at address, title, description string) card {
	oEmbed := r.OEmbedURL(at.id) + url.QueryEscape(at.bare().query()) // that URL ends with the page's
	return card{title, cmp.Or(description, plainDescription), r.CardURL(at.id), r.PageURL(at.id), oEmbed}
}

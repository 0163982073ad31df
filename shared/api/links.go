package api

import (
	"net/url"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

// Links makes the absolute URLs of one share's own routes.
type Links struct {
	page, share, ticket string
}

// LinksTo returns the links for a reader, with their ticket on those that a player follows.
func (r *Request) LinksTo(reading *shares.Reading) Links {
	return r.links(reading.Share.ID, reading.MediaTicket)
}

func (r *Request) links(id base.ShareID, ticket model.Ticket) Links {
	links := Links{page: r.PageURL(id), share: r.BaseURL() + "/" + r.Settings.BasePath + "/" + string(id)}
	if ticket != "" {
		links.ticket = "?ticket=" + string(ticket)
	}
	return links
}

// PageURL is the address of a share's page, without a ticket.
func (r *Request) PageURL(id base.ShareID) string {
	return r.BaseURL() + "/s/" + url.PathEscape(string(id))
}

// CardURL is the address of the picture that chat apps show for a share.
func (r *Request) CardURL(id base.ShareID) string { return r.PageURL(id) + "/card.png" }

// OEmbedURL is where other sites learn how to embed a share.
func (r *Request) OEmbedURL(id base.ShareID) string {
	return r.BaseURL() + "/oembed?url=" + url.QueryEscape(r.PageURL(id))
}

// BaseURL is the service's public address, without a trailing slash.
func (r *Request) BaseURL() string {
	if r.Settings.PublicBaseURL != "" {
		return r.Settings.PublicBaseURL
	}
	return "https://" + r.event.RequestContext.DomainName
}

// Page is the share as a web page.
func (l Links) Page() string { return l.page }

// Open is where to POST for a ticket.
func (l Links) Open() string { return l.share + "/open" }

// Progress is where to POST what has been heard, with a ticket.
func (l Links) Progress() string { return l.share + "/progress" }

// Audio redirects to a recording.
func (l Links) Audio(id base.MediaID) string {
	return l.share + "/" + url.PathEscape(string(id)) + l.ticket
}

// Attachment answers with a file's signed URL. For any other attachment it is that one's own URL.
func (l Links) Attachment(attachment content.Attachment) string {
	if !attachment.IsFile() {
		return attachment.Link
	}
	return l.share + "/attachments/signedurl/" + url.PathEscape(string(attachment.ID)) + l.ticket
}

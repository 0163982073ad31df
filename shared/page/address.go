package page

import (
	"net/url"
	"strings"

	"sharelinks/shared/api"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/passages"
)

// address is what a page's URL asks for, without the characters that a chat app or a paste left on its end.
type address struct {
	id     base.ShareID
	ticket model.Ticket // an embed has none
	place
	embed bool
	// untidy reports whether such characters were trimmed from the path.
	untidy bool
}

// place is where in a message, and in which language, a visitor is.
type place struct {
	start    passages.Offset
	language string
}

func addressOf(r *api.Request) address {
	query := func(name string) string { return base.TrimPasted(r.Query(name)) }
	id := base.TrimPasted(r.PagePath())
	at := address{
		id: base.ShareID(id), untidy: id != r.PagePath() && id != "",
		place: place{startAt(query("t")), r.Query("lang")}, embed: query("embed") == "1" || query("embed") == "true",
	}
	if !at.embed {
		at.ticket = model.Ticket(query("ticket"))
	}
	return at
}

// query is empty, or starts with a question mark.
func (a address) query() string {
	values := url.Values{}
	if a.ticket != "" {
		values.Set("ticket", string(a.ticket))
	}
	if a.start > 0 {
		values.Set("t", a.start.Seconds())
	}
	if a.language != "" {
		values.Set("lang", a.language)
	}
	if a.embed {
		values.Set("embed", "1")
	}
	return strings.TrimSuffix("?"+values.Encode(), "?")
}

func (a address) url(r *api.Request) string { return r.PageURL(a.id) + a.query() }

// bare is the address that may be passed on: the whole page, with no ticket.
func (a address) bare() address {
	a.ticket, a.embed = "", false
	return a
}

// startAt takes a time that cannot be read for the start.
func startAt(text string) passages.Offset {
	start, _ := passages.ParseOffset(text)
	return start
}

// withParameter adds to an address's query, and leaves the rest of it as it was written.
func withParameter(address, name, value string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return address
	}
	if parsed.RawQuery != "" {
		parsed.RawQuery += "&"
	}
	parsed.RawQuery += name + "=" + url.QueryEscape(value)
	return parsed.String()
}

package page

import (
	"sharelinks/shared/api"
	"sharelinks/shared/internal/shares"
)

// visit tells the page's script where to count a view and report progress, and tells the visitor whether their name is recorded.
type visit struct {
	// CheckQuery asks the page's own route whether the link is still open to this visitor.
	CheckQuery string
	// CountURL is empty for a ticket, whose view was counted when it was issued, and for an owner.
	CountURL string
	// ProgressURL lacks its ticket until the view is counted.
	ProgressURL string
	// View is set for a ticket's view, to which every tab adds. ReopenURL gives a new ticket if that one is voided.
	View, ReopenURL string
	// Crawler says that having the page on screen is no view.
	Crawler bool
	// Named says that the sender can see who the visitor is.
	Named bool
}

func newVisit(r *api.Request, reading *shares.Reading, links api.Links, playable bool) visit {
	v := visit{CheckQuery: "?check=1", Crawler: isCrawler(r.Header("user-agent")), Named: reading.Named}
	if reading.MediaTicket != "" {
		v.CheckQuery += "&ticket=" + string(reading.MediaTicket)
	}
	if !reading.Ticketed && !reading.Owner {
		v.CountURL = links.Open()
	}
	if playable && reading.Recorded {
		if v.ProgressURL = links.Progress(); reading.Ticketed {
			v.ProgressURL += "?ticket=" + string(reading.ProgressTicket)
			v.View, v.ReopenURL = shares.ViewDigest(reading), links.Open()
		}
	}
	return v
}

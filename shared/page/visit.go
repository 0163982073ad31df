package page

import (
	"sharelinks/shared/api"
	"sharelinks/shared/internal/shares"
)

// visit tells the page's script where to count a view and report progress, and tells the visitor whether their name is recorded.
type visit struct {
	// CountURL is empty for a ticket, whose view was counted when it was issued, and for an owner.
	CountURL string
	// ProgressURL lacks its ticket until the view is counted.
	ProgressURL string
	// Named says that the sender can see who the visitor is.
	Named bool
}

func newVisit(reading *shares.Reading, links api.Links, playable bool) visit {
	v := visit{Named: reading.Named}
	if !reading.Ticketed && !reading.Owner {
		v.CountURL = links.Open()
	}
	if playable && reading.Recorded {
		if v.ProgressURL = links.Progress(); reading.Ticketed {
			v.ProgressURL += "?ticket=" + string(reading.ProgressTicket)
		}
	}
	return v
}

package start

import (
	"encoding/json"
	"net/http"
	"slices"

	"sharelinks/shared/sharing"
)

const shownEvents = 100

type eventRow struct {
	Number int // tells apart events that read the same
	sharing.Event
}

type eventList struct {
	Rows  []eventRow // newest first
	Older int
}

func (p Page) events() (list eventList) {
	for number, published := range slices.Backward(p.Events()) {
		row := eventRow{Number: number}
		if len(list.Rows) == shownEvents {
			list.Older++
		} else if json.Unmarshal(published, &row.Event) == nil {
			list.Rows = append(list.Rows, row)
		}
	}
	return list
}

// showEvents gives the part of the page that it polls for.
func (p Page) showEvents(w http.ResponseWriter, _ *http.Request) { p.render(w, "events", p.events()) }

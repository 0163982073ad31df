package sharing

import "context"

// Progress is how much of the recording a visitor has played.
type Progress struct {
	Heard *Millis `json:"heard_ms"`
}

// longestListen stands in for a recording's length if the host gave none.
var longestListen = Millis(ticketLifetime.Milliseconds())

// ReportProgress raises the time heard in the view that a ticket names. For a ticket that names none,
// such as an owner's, it does nothing.
func (s *Service) ReportProgress(ctx context.Context, id ShareID, ticket Ticket, progress Progress) error {
	if progress.Heard == nil || *progress.Heard < 0 {
		return Invalid("heard_ms", "must be the milliseconds that have been played, 0 or more")
	}
	return retryWrite(ctx, func() error {
		visitor := Visitor{Ticket: ticket}
		sub, err := s.visit(ctx, id, visitor, false)
		if err != nil {
			return err
		}
		in, err := s.admit(ctx, sub, visitor, reporting)
		if err != nil || !s.keepsRecordOf(sub.share, in) {
			return err
		}
		content, err := s.Store.Content(ctx, sub.message())
		if err != nil {
			return err
		}
		most := content.Length()
		if most == 0 && len(content.AudioModels) > 0 {
			most = longestListen
		}
		return s.Views.RaiseHeard(ctx, id, in.ticket.viewKey(), int64(min(*progress.Heard, most, largestExact)))
	})
}

// keepsRecordOf says whether the visitor's view, once counted, has a record.
func (s *Service) keepsRecordOf(share *Share, in admission) bool {
	return s.ViewRetention > 0 && !share.ownedBy(in.user)
}

// progressTicket can be put in a page, since it is good for nothing but reporting on its view.
func (in admission) progressTicket(share *Share) Ticket {
	if in.ticket == nil {
		return ""
	}
	claims := *in.ticket
	claims.purpose = reporting
	return claims.sign(share)
}

package shares

import (
	"context"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
)

// Progress is how much of the recording a visitor has played.
type Progress struct {
	Heard *content.Millis `json:"heard_ms"`
}

// longestListen stands in for a recording's length if the host gave none.
var longestListen = content.Millis(access.TicketLifetime.Milliseconds())

// ReportProgress raises the time heard in the view that a ticket names. For a ticket that names none,
// such as an owner's, it does nothing.
func (s *Service) ReportProgress(ctx context.Context, id base.ShareID, ticket model.Ticket, progress Progress) error {
	if progress.Heard == nil || *progress.Heard < 0 {
		return base.Invalid("heard_ms", "must be the milliseconds that have been played, 0 or more")
	}
	return base.RetryWrite(ctx, func() error {
		visit, err := s.Loader.Visit(ctx, id, model.Visitor{Ticket: ticket}, loader.VisitOptions{Purpose: model.ToReport})
		if err != nil {
			return err
		}
		admitted, err := visit.Admit()
		if err != nil || !s.recordsViewsOf(admitted.As.User, visit.Share) {
			return err
		}
		body, err := s.Store.Content(ctx, visit.Message())
		if err != nil {
			return err
		}
		heard := content.CapHeard(body, *progress.Heard, longestListen)
		return s.Views.RaiseHeard(ctx, id, admitted.Ticket.ViewKey(), int64(min(heard, model.MaxExactInteger)))
	})
}

// progressTicket can be put in a page, since it is good for nothing but reporting on its view.
func progressTicket(share *model.Share, admitted access.Admission) model.Ticket {
	if admitted.Ticket == nil {
		return ""
	}
	claims := *admitted.Ticket
	claims.Purpose, claims.Basis = model.ToReport, admitted.Basis
	return claims.Sign(share)
}

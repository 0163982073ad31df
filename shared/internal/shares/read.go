package shares

import (
	"context"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
)

// Reading is a share with its message, for a visitor who may open it.
type Reading struct {
	Share model.VisibleShare
	// Message still holds object keys, which must not go out.
	Message model.MessageRecord
	// MediaTicket, when set, must go on every media URL.
	MediaTicket model.Ticket
	// Ticketed says that a ticket let the visitor in, so their view was counted when it was issued.
	Ticketed bool
	// ProgressTicket, when set, names that view to ReportProgress.
	ProgressTicket model.Ticket
	// Owner says that the visitor is the sharer or the author, whose views are not counted.
	Owner bool
	// Recorded says that the visitor's view has a record once it is counted, and Named that it has their id.
	Recorded, Named bool
	// CanReadOriginal is worked out only by ReadWithChannelAccess.
	CanReadOriginal bool
	// OmitsForward says that the message carries a forward, which this share does not pass on.
	OmitsForward bool

	ticketEnd base.Time
	view      model.ViewKey
}

// TicketEnd is when the ticket of a Ticketed reading lapses.
func TicketEnd(reading *Reading) base.Time { return reading.ticketEnd }

// ViewDigest tells the view of a Ticketed reading from any other, and reveals nothing of it.
func ViewDigest(reading *Reading) string {
	return base.Digest(string(reading.Share.ID), string(reading.view.Position()))
}

// Read opens a share. It writes nothing and counts no view.
func (s *Service) Read(ctx context.Context, id base.ShareID, visitor model.Visitor) (*Reading, error) {
	return s.read(ctx, id, visitor, loader.VisitOptions{Purpose: model.ToRead})
}

// Preview opens a share for cards and embeds, which anyone may come to see. So it goes by no ticket
// or credentials, and succeeds only for a link that is open to all.
func (s *Service) Preview(ctx context.Context, id base.ShareID) (*Reading, error) {
	return s.Read(ctx, id, model.Visitor{})
}

// ReadWithChannelAccess also tells whether the visitor can read the message without the share.
func (s *Service) ReadWithChannelAccess(ctx context.Context, id base.ShareID, visitor model.Visitor) (*Reading, error) {
	return s.read(ctx, id, visitor, loader.VisitOptions{Purpose: model.ToRead, ChannelAccess: true})
}

// Check succeeds if the visitor could still play the share. It reads nothing of the message's content.
func (s *Service) Check(ctx context.Context, id base.ShareID, visitor model.Visitor) error {
	return base.RetryWrite(ctx, func() error {
		visit, err := s.Loader.Visit(ctx, id, visitor, loader.VisitOptions{Purpose: model.ToPlay})
		if err == nil {
			_, err = visit.Admit()
		}
		return err
	})
}

// read is the one way in which a visitor gets a shared message's content.
func (s *Service) read(ctx context.Context, id base.ShareID, visitor model.Visitor, options loader.VisitOptions) (*Reading, error) {
	return base.Retry(ctx, func() (*Reading, error) {
		visit, err := s.Loader.Visit(ctx, id, visitor, options)
		if err != nil {
			return nil, err
		}
		admitted, err := visit.Admit()
		if err != nil {
			return nil, err
		}
		share, user := visit.Share, admitted.As.User
		reading := &Reading{
			Share:        visit.VisibleTo(model.Caller{User: admitted.SignedIn}),
			MediaTicket:  mediaTicket(share, admitted, s.Clock.Now()),
			Ticketed:     admitted.Ticket != nil,
			Owner:        access.Owns(user, share),
			Recorded:     s.recordsViewsOf(user, share),
			OmitsForward: visit.Message().CarriesForward,
		}
		if reading.Ticketed {
			reading.ticketEnd, reading.view = admitted.Ticket.End(), admitted.Ticket.ViewKey()
		}
		if options.ChannelAccess {
			if reading.CanReadOriginal, err = s.Loader.IsReader(ctx, admitted.As, visit.Message()); err != nil {
				return nil, err
			}
		}
		body, err := s.Store.Content(ctx, visit.Message())
		if err != nil {
			return nil, err
		}
		if reading.Message = model.RecordOf(visit.Message(), body); options.Purpose == model.ToPlay {
			return reading, nil
		}
		if reading.Recorded {
			reading.Named, reading.ProgressTicket = user != "", progressTicket(share, admitted)
		}
		later, err := s.laterViews(ctx, reading.Share)
		if err != nil {
			return nil, err
		}
		reading.Share = later.addedTo(reading.Share)
		return reading, nil
	})
}

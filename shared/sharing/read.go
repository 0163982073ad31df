package sharing

import "context"

// Reading is a share with its message, for a visitor who may open it.
type Reading struct {
	Share ShareView
	// Message still holds object keys, which must not go out.
	Message MessageRecord
	// MediaTicket, when set, must go on every media URL.
	MediaTicket Ticket
	// Ticketed says that a ticket let the visitor in, so their view was counted when it was issued.
	Ticketed bool
	// ProgressTicket, when set, names that view to ReportProgress.
	ProgressTicket Ticket
	// Owner says that the visitor is the sharer or the author, whose views are not counted.
	Owner bool
	// Recorded says that the visitor's view has a record once it is counted, and Named that it has their id.
	Recorded, Named bool
	// CanReadOriginal is worked out only by ReadWithChannelAccess.
	CanReadOriginal bool
}

// Read opens a share. It writes nothing and counts no view.
func (s *Service) Read(ctx context.Context, id ShareID, visitor Visitor) (*Reading, error) {
	return s.readFor(ctx, id, visitor, reading, false)
}

// Preview opens a share for cards and embeds, which anyone may come to see. So it goes by no ticket
// or credentials, and succeeds only for a link that is open to all.
func (s *Service) Preview(ctx context.Context, id ShareID) (*Reading, error) {
	return s.Read(ctx, id, Visitor{})
}

// ReadWithChannelAccess also tells whether the visitor can read the message without the share.
func (s *Service) ReadWithChannelAccess(ctx context.Context, id ShareID, visitor Visitor) (*Reading, error) {
	return s.readFor(ctx, id, visitor, reading, true)
}

// readFor is the one way to a shared message's content.
func (s *Service) readFor(ctx context.Context, id ShareID, visitor Visitor, use purpose, channelAccess bool) (*Reading, error) {
	return retry(ctx, func() (*Reading, error) {
		sub, err := s.visit(ctx, id, visitor, channelAccess)
		if err != nil {
			return nil, err
		}
		var readers grant
		if channelAccess && !sub.message().gone() {
			readers = sub.message().readers()
		}
		in, err := s.admit(ctx, sub, visitor, use, readers)
		if err != nil {
			return nil, err
		}
		content, err := s.Store.Content(ctx, sub.message())
		if err != nil {
			return nil, err
		}
		opened := &Reading{
			Share:           sub.viewFor(Caller{User: in.signedIn}),
			Message:         sub.message().record(content),
			MediaTicket:     in.mediaTicket(sub.share, s.now()),
			Ticketed:        in.ticket != nil,
			Owner:           sub.share.ownedBy(in.user),
			Recorded:        s.keepsRecordOf(sub.share, in),
			CanReadOriginal: in.in(readers),
		}
		if use == playing {
			return opened, nil
		}
		if opened.Recorded {
			opened.Named, opened.ProgressTicket = in.user != "", in.progressTicket(sub.share)
		}
		return opened, s.addLaterViews(ctx, opened.Share)
	})
}

package shares

import (
	"context"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
)

// MaxPreviews is the most shares that one request previews.
const MaxPreviews = 100

// SharePreview is what a chat client draws for one share: why a read would be refused, or else the start of its message.
type SharePreview struct {
	Refusal base.Code

	Message *model.Message
	Excerpt content.Excerpt
	// These are as in a Reading.
	MediaTicket     model.Ticket
	CanReadOriginal bool
}

// Previews decides on each id as a read by that user would, and answers in the order asked. If any cannot be
// decided, the whole request fails.
func (s *Service) Previews(ctx context.Context, user base.UserID, ids []base.ShareID) ([]SharePreview, error) {
	if len(ids) == 0 || len(ids) > MaxPreviews {
		return nil, base.Invalid("share_link_ids", "must hold 1 to %d ids", MaxPreviews)
	}
	return base.Retry(ctx, func() ([]SharePreview, error) { return s.previews(ctx, user, ids) })
}

func (s *Service) previews(ctx context.Context, user base.UserID, ids []base.ShareID) ([]SharePreview, error) {
	visits, err := s.Loader.Visits(ctx, ids, user)
	if err != nil {
		return nil, err
	}
	previews := make([]SharePreview, len(ids))
	var shown []*model.Message
	for i, id := range ids {
		visit := visits.ByShare[id]
		switch admitted, err := visit.Admit(); {
		case err == nil:
			isReader := admitted.SignedIn != "" && visits.Memberships.In(access.ReadersOf(visit.Message())) == access.Yes
			previews[i] = SharePreview{Message: visit.Message(), MediaTicket: mediaTicket(visit.Share, admitted, s.Clock.Now()), CanReadOriginal: isReader}
			shown = append(shown, visit.Message())
		case base.ErrorOf(err).IsFault():
			return nil, err
		default:
			previews[i].Refusal = base.ErrorOf(err).Code
		}
	}
	excerpts, err := s.Loader.Excerpts(ctx, base.Distinct(shown)...)
	if err != nil {
		return nil, err
	}
	for i, preview := range previews {
		if preview.Message != nil {
			previews[i].Excerpt = excerpts[preview.Message.ID]
		}
	}
	return previews, nil
}

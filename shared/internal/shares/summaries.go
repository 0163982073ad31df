package shares

import (
	"context"
	"time"

	"sharelinks/shared/internal/access"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/loader"
	"sharelinks/shared/internal/model"
)

// SummaryQuery asks for the shares of many messages, made between two inclusive dates.
type SummaryQuery struct {
	MessageIDs []base.MessageID `json:"message_ids"`
	From       model.Period     `json:"start_date"`
	To         model.Period     `json:"end_date"`
}

func (q *SummaryQuery) check() error {
	switch bounded := q.From.Set && q.To.Set; {
	case len(q.MessageIDs) == 0:
		return base.Invalid("message_ids", "must hold 1 to %d ids", maxSummaries)
	case bounded && q.To.Last <= q.From.First:
		return base.Invalid("end_date", "must be after start_date")
	case bounded && q.To.First.Sub(q.From.First) > maxSummaryDays*24*time.Hour:
		return base.Invalid("end_date", "must be at most %d days after start_date", maxSummaryDays)
	}
	return base.CheckIDs("message_ids", &q.MessageIDs, maxSummaries)
}

func (q *SummaryQuery) covers(at base.Time) bool {
	return at >= q.From.First && (!q.To.Set || at <= q.To.Last)
}

// Summary is a message's live shares, newest first, as its author sees them.
type Summary struct {
	MessageID base.MessageID       `json:"message_id"`
	IsPublic  bool                 `json:"is_public_shared"`
	Shares    []model.VisibleShare `json:"sharelinks"`
	HasMore   bool                 `json:"has_more,omitzero"`
}

const (
	maxSummaries        = 500
	maxSharesPerSummary = 100
	maxSummaryDays      = 366
)

// Summaries answers for each distinct message, in the order asked. One that is unknown, deleted or,
// unless the host asks, somebody else's looks like one that was never shared.
func (s *Service) Summaries(ctx context.Context, caller model.Caller, query SummaryQuery) ([]Summary, error) {
	if err := query.check(); err != nil {
		return nil, err
	}
	return base.Retry(ctx, func() ([]Summary, error) { return s.summaries(ctx, caller, query) })
}

func (s *Service) summaries(ctx context.Context, caller model.Caller, query SummaryQuery) ([]Summary, error) {
	// The user and the policies come now, or each message's batch would ask for them.
	keys := model.Keys{Messages: query.MessageIDs, Users: []base.UserID{caller.User}, Policies: s.Loader.LikelyPolicySets()}
	records, err := s.Loader.Read(ctx, keys)
	if err != nil {
		return nil, err
	}
	summaries := make([]Summary, len(query.MessageIDs))
	var shared []*Summary
	for i, id := range query.MessageIDs {
		summaries[i].MessageID = id
		if message := records.Messages[id]; access.Summarise(caller, message) && message.EverShared {
			shared = append(shared, &summaries[i])
		}
	}
	err = base.Each(ctx, shared, func(ctx context.Context, summary *Summary) (err error) {
		*summary, err = s.summarise(ctx, records, records.Messages[summary.MessageID], query, maxSharesPerSummary)
		return err
	})
	if err != nil {
		return nil, err
	}
	var shown []model.VisibleShare
	for _, summary := range shared {
		shown = append(shown, summary.Shares...)
	}
	later, err := s.laterViews(ctx, shown...)
	if err != nil {
		return nil, err
	}
	for _, summary := range shared {
		summary.Shares = later.addedToEach(summary.Shares)
	}
	return summaries, nil
}

// HasPublicLink reports whether a message has a live public link, locked or not.
// It is for the host's own code, and asks nobody's permission.
func (s *Service) HasPublicLink(ctx context.Context, id base.MessageID) (bool, error) {
	if err := base.CheckID("message_id", id); err != nil {
		return false, err
	}
	return base.Retry(ctx, func() (bool, error) {
		message, err := s.Loader.Message(ctx, id)
		if err != nil || model.IsDeleted(message) {
			return false, err
		}
		summary, err := s.summarise(ctx, model.Records{}, message, SummaryQuery{}, 0)
		return summary.IsPublic, err
	})
}

// summarise reads no further than it takes to fill the list and to find a public link.
func (s *Service) summarise(ctx context.Context, known model.Records, message *model.Message, query SummaryQuery, most int) (Summary, error) {
	summary := Summary{MessageID: message.ID}
	wanted := func(entry model.RosterEntry) bool {
		return entry.Epoch >= message.Epoch && (!summary.IsPublic || query.covers(entry.CreatedAt))
	}
	walk := loader.Walk{Message: message, Known: known, Span: model.Span{Limit: max(most+1, minBatch)}, Wanted: wanted}
	for batch, err := range s.Loader.Batches(ctx, walk) {
		if err != nil {
			return Summary{}, err
		}
		now := s.Clock.Now()
		for _, loaded := range batch.Shares {
			switch live := access.Live(loaded.State(now)); {
			case live.Refused():
				continue
			case !live.Allowed:
				return Summary{}, live.Err()
			}
			summary.IsPublic = summary.IsPublic || loaded.Share.Access == model.Public
			switch {
			case !query.covers(loaded.Share.CreatedAt):
			case len(summary.Shares) < most:
				summary.Shares = append(summary.Shares, loaded.VisibleTo(model.Caller{User: message.Author}))
			default:
				summary.HasMore = true
			}
		}
		if reached, _, _ := batch.Rest.Split(); summary.IsPublic && (summary.HasMore || reached < query.From.First) {
			break
		}
	}
	return summary, nil
}

package sharing

import (
	"context"
	"time"
)

// SummaryQuery asks for the shares of many messages, made between two inclusive dates.
type SummaryQuery struct {
	MessageIDs []MessageID `json:"message_ids"`
	From       Period      `json:"start_date"`
	To         Period      `json:"end_date"`
}

// Period is an instant or a whole day. The zero value is unset.
type Period struct {
	Set         bool
	First, Last Time
}

func (q *SummaryQuery) check() error {
	switch bounded := q.From.Set && q.To.Set; {
	case len(q.MessageIDs) == 0:
		return Invalid("message_ids", "must hold 1 to %d ids", maxSummaries)
	case bounded && q.To.Last <= q.From.First:
		return Invalid("end_date", "must be after start_date")
	case bounded && q.To.First.Sub(q.From.First) > maxSummaryDays*24*time.Hour:
		return Invalid("end_date", "must be at most %d days after start_date", maxSummaryDays)
	}
	return checkIDs("message_ids", &q.MessageIDs, maxSummaries)
}

func (q *SummaryQuery) covers(at Time) bool {
	return at >= q.From.First && (!q.To.Set || at <= q.To.Last)
}

// Summary is a message's live shares, newest first, as its author sees them.
type Summary struct {
	MessageID MessageID   `json:"message_id"`
	IsPublic  bool        `json:"is_public_shared"`
	Shares    []ShareView `json:"sharelinks"`
	HasMore   bool        `json:"has_more,omitzero"`
}

const (
	maxSummaries        = 500
	maxSharesPerSummary = 100
	maxSummaryDays      = 366
)

// Summaries answers for each distinct message, in the order asked. One that is unknown, deleted or
// somebody else's looks like one that was never shared.
func (s *Service) Summaries(ctx context.Context, user UserID, query SummaryQuery) ([]Summary, error) {
	if err := query.check(); err != nil {
		return nil, err
	}
	return retry(ctx, func() ([]Summary, error) { return s.summaries(ctx, user, query) })
}

func (s *Service) summaries(ctx context.Context, user UserID, query SummaryQuery) ([]Summary, error) {
	// The user and the policies come now, or each message's batch would ask for them.
	records := NewRecords()
	if err := s.read(ctx, records, Keys{Messages: query.MessageIDs, Users: []UserID{user}, Policies: s.likelySets()}); err != nil {
		return nil, err
	}
	summaries := make([]Summary, len(query.MessageIDs))
	var shared []*Summary
	for i, id := range query.MessageIDs {
		summaries[i].MessageID = id
		if message := records.Messages[id]; message.writtenBy(user) && message.EverShared {
			shared = append(shared, &summaries[i])
		}
	}
	err := each(ctx, shared, func(ctx context.Context, summary *Summary) (err error) {
		*summary, err = s.summarise(ctx, records, records.Messages[summary.MessageID], query, maxSharesPerSummary)
		return err
	})
	if err != nil {
		return nil, err
	}
	var shown []ShareView
	for _, summary := range shared {
		shown = append(shown, summary.Shares...)
	}
	return summaries, s.addLaterViews(ctx, shown...)
}

// MessageHasPublicAccessShareLink reports whether a message has a live public link, locked or not.
// It is for the host's own code, and asks nobody's permission.
func (s *Service) MessageHasPublicAccessShareLink(ctx context.Context, id MessageID) (bool, error) {
	if err := checkID("message_id", id); err != nil {
		return false, err
	}
	return retry(ctx, func() (bool, error) {
		message, err := s.messageOf(ctx, id)
		if err != nil || message.gone() {
			return false, err
		}
		summary, err := s.summarise(ctx, Records{}, message, SummaryQuery{}, 0)
		return summary.IsPublic, err
	})
}

// summarise reads no further than it takes to fill the list and to find a public link.
func (s *Service) summarise(ctx context.Context, known Records, message *Message, query SummaryQuery, most int) (Summary, error) {
	summary := Summary{MessageID: message.ID}
	wanted := func(entry RosterEntry) bool {
		return entry.Epoch >= message.Epoch && (!summary.IsPublic || query.covers(entry.CreatedAt))
	}
	for batch, err := range s.sharesOf(ctx, roster{message: message, known: known, span: Span{Limit: max(most+1, minBatch)}, wanted: wanted}) {
		if err != nil {
			return Summary{}, err
		}
		now := s.now()
		for _, sub := range batch.subjects {
			if !sub.live(now) {
				continue
			}
			summary.IsPublic = summary.IsPublic || sub.share.Access == Public
			switch {
			case !query.covers(sub.share.CreatedAt):
			case len(summary.Shares) < most:
				summary.Shares = append(summary.Shares, sub.viewFor(Caller{User: message.Author}))
			default:
				summary.HasMore = true
			}
		}
		if reached, _, _ := batch.rest.Split(); summary.IsPublic && (summary.HasMore || reached < query.From.First) {
			break
		}
	}
	return summary, nil
}

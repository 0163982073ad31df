package access_test

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/internal/shares"
)

// Each cell is what the sharer gets for a create, a list, an update that narrows and one that widens, when
// the host answers as in the column. A star marks those for which it was asked.
const whenTheHostIsAsked = `
	state            yes                               no                                            gone                              down
	live             ok*,ok,ok,ok*                     forbidden*,ok,ok,forbidden*                   gone*,ok,ok,gone*                 down*,ok,ok,down*
	sharer-left      ok*,ok*,ok*,ok*                   forbidden*,forbidden*,forbidden*,forbidden*   gone*,gone*,gone*,gone*           down*,down*,ok*,down*
	marked-deleted   gone*,gone,gone,gone              forbidden*,gone,gone,gone                     gone*,gone,gone,gone              down*,gone,gone,gone
	deleted          gone,gone,gone,gone               gone,gone,gone,gone                           gone,gone,gone,gone               gone,gone,gone,gone
	author-erased    gone*,gone,gone,gone              forbidden*,gone,gone,gone                     gone*,gone,gone,gone              down*,gone,gone,gone
	sharer-suspended forbidden,ok,forbidden,forbidden  forbidden,ok,forbidden,forbidden              forbidden,ok,forbidden,forbidden  forbidden,ok,forbidden,forbidden`

type stubSource struct {
	err   error
	asked bool
}

func (s *stubSource) Confirm(context.Context, base.MessageID) error {
	s.asked = true
	return s.err
}

func (s *stubSource) Fetch(ctx context.Context, id base.MessageID) (model.MessageRecord, error) {
	return model.MessageRecord{ID: id, Author: "author", Status: model.Active}, s.Confirm(ctx, id)
}

func (stubStore) SaveMessage(context.Context, *model.Message, model.MessageRecord) error { return nil }

func TestWhatTheHostsAnswerDecides(t *testing.T) {
	answers := map[string]error{"no": base.Forbidden("No."), "gone": base.ErrMessageNotFound, "down": base.Unavailable(errors.New("down"))}
	words := map[base.Code]string{base.CodeForbidden: "forbidden", base.CodeMessageNotFound: "gone", base.CodeUnavailable: "down"}
	eachCell(t, whenTheHostIsAsked, func(t *testing.T, state, answer, cell string) {
		f, source := newFixture(t, "public").in(state), &stubSource{err: answers[answer]}
		caller := model.Caller{User: "sharer", Source: source}
		result := func(_ any, err error) string {
			word := outcome(err)
			if word != "ok" {
				word = words[base.ErrorOf(err).Code]
			}
			if source.asked {
				source.asked, word = false, word+"*"
			}
			return word
		}
		link := model.Terms{SharedMessageID: memo, Type: model.Link, Access: model.Public}
		created := result(f.Create(t.Context(), caller, shares.NewShare{Terms: link}, shares.CreateOptions{}))
		listed := result(f.List(t.Context(), caller, memo, shares.ListFilter{Page: 1, Limit: 10}))
		narrowed := result(f.UpdateAccess(t.Context(), caller, f.share.ID, model.AccessChange{Access: model.Specified, Audience: only(model.Users, "guest")}))
		f.share.Access, f.share.Audience = model.Specified, only(model.Users, "guest")
		widened := result(f.UpdateAccess(t.Context(), caller, f.share.ID, model.AccessChange{Access: model.Public}))
		assert.Equal(t, cell, created+","+listed+","+narrowed+","+widened)
	})
}

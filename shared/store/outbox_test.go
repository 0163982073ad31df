package store_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
)

func (tb table) due(now base.Time) (all []model.OutboxEntry) {
	tb.t.Helper()
	for shard := range tb.OutboxShards() {
		entries := pages(tb.t, true, func(span model.Span) (model.Page[model.OutboxEntry], error) {
			return tb.Outbox(tb.ctx, shard, now, span)
		})
		require.True(tb.t, slices.IsSortedFunc(entries, func(a, b model.OutboxEntry) int { return cmp.Compare(a.Due, b.Due) }))
		all = append(all, entries...)
	}
	return all
}

func pending(n int, at base.Time) *model.Share {
	share := link(n)
	share.Pending = []model.PendingEvent{{Type: model.ShareCreated, At: at, Actor: "teammate"}}
	return share
}

func TestTheOutboxHoldsWhatIsDue(t *testing.T) {
	tb := newTable(t)
	tb.add(link(100))
	tb.add(pending(101, start+3))
	var want []model.OutboxEntry
	for n := range 30 {
		share := tb.add(pending(n, start+base.Time(n%3)))
		want = append(want, model.OutboxEntry{ShareID: share.ID, Due: share.Pending[0].At})
	}
	_, err := tb.EndEpoch(tb.ctx, tb.save(nil, record("Hello")), start)
	require.NoError(t, err)
	assert.ElementsMatch(t, append(want, model.OutboxEntry{MessageID: "message", Due: start}), tb.due(start+2))
}

func TestClearPendingSparesNewerEvents(t *testing.T) {
	tb := newTable(t)
	read := tb.add(pending(1, start))
	revoked, err := tb.Revoke(tb.ctx, read.ID, model.PendingEvent{Type: model.ShareRevoked, At: start + 9, Actor: "author"})
	require.NoError(t, err)

	require.NoError(t, tb.ClearPending(tb.ctx, read))
	assert.Len(t, tb.share(read.ID).Pending, 2)
	assert.Equal(t, []model.OutboxEntry{{ShareID: read.ID, Due: start}}, tb.due(start), "it keeps the age of its oldest event")

	require.NoError(t, tb.ClearPending(tb.ctx, revoked))
	assert.Empty(t, tb.share(read.ID).Pending)
	assert.Empty(t, tb.due(start+9))
}

func TestEpochs(t *testing.T) {
	tb := newTable(t)
	_, err := tb.MarkShared(tb.ctx, "message")
	require.ErrorIs(t, err, base.ErrConflict)

	tb.save(nil, record("Hello"))
	marked, err := tb.MarkShared(tb.ctx, "message")
	require.NoError(t, err)
	assert.True(t, marked.EverShared && marked.SharedInEpoch)

	ended, err := tb.EndEpoch(tb.ctx, marked, start)
	require.NoError(t, err)
	assert.True(t, ended.EverShared && !ended.SharedInEpoch)
	assert.Equal(t, []any{model.Epoch(1), start + 1, []model.Revocation{{At: start}}}, []any{ended.Epoch, ended.UpdatedAt, ended.Revocations})
	_, err = tb.EndEpoch(tb.ctx, marked, start)
	require.ErrorIs(t, err, base.ErrConflict)

	require.NoError(t, tb.NoteRevokeAll(tb.ctx, "message", start+5))
	require.ErrorIs(t, tb.NoteRevokeAll(tb.ctx, "message", start+4), base.ErrConflict)
	marked, err = tb.MarkShared(tb.ctx, "message")
	require.NoError(t, err)
	require.ErrorIs(t, tb.NoteRevokeAll(tb.ctx, "message", start+6), base.ErrConflict, "there is a share to revoke now")
	assert.Equal(t, start+5, marked.RevokedAllAt)
}

func TestSaveSweepLosesToAnotherRelayAndToANewRevokeAll(t *testing.T) {
	tb := newTable(t)
	message, err := tb.EndEpoch(tb.ctx, tb.save(nil, record("Hello")), start)
	require.NoError(t, err)

	message.Sweep = model.Sweep{StartedAt: start, Epoch: 1, After: "somewhere", Missed: true, Revision: 1}
	message.Revocations[0].Announced, message.Due = true, start+7
	require.NoError(t, tb.SaveSweep(tb.ctx, message))
	assert.Equal(t, message, tb.message("message"))
	require.ErrorIs(t, tb.SaveSweep(tb.ctx, message), base.ErrConflict)

	again, err := tb.EndEpoch(tb.ctx, message, start+9)
	require.NoError(t, err)
	message.Sweep.Revision++
	require.ErrorIs(t, tb.SaveSweep(tb.ctx, message), base.ErrConflict)

	again.Sweep, again.Revocations, again.Due = model.Sweep{Revision: 2}, nil, 0
	require.NoError(t, tb.SaveSweep(tb.ctx, again))
	assert.Equal(t, again, tb.message("message"))
	assert.Empty(t, tb.due(start+9))
}

func TestTouchAlwaysMovesForward(t *testing.T) {
	tb := newTable(t)
	tb.save(nil, record("Hello"))
	for _, step := range []struct {
		cause     model.EventID
		now, want base.Time
	}{{"first", start + 10, start + 10}, {"first", start + 20, start + 10}, {"our clock is behind", start, start + 11}} {
		require.NoError(t, tb.Touch(tb.ctx, "message", step.cause, step.now))
		assert.Equal(t, step.want, tb.message("message").UpdatedAt, step.cause)
	}
	require.NoError(t, tb.Touch(tb.ctx, "unknown", "cause", start))
	assert.Nil(t, tb.message("unknown"))
}

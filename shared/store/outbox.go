package store

import (
	"context"
	"hash/crc32"
	"strconv"
	"strings"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/store/schema"
)

// outboxShards may grow in a later release, but never shrink: the relay reads only these.
const outboxShards = 8

// outboxMark puts an item in the sparse outbox index.
type outboxMark struct {
	Shard string    `dynamodbav:"outbox_shard,omitempty"`
	Due   base.Time `dynamodbav:"outbox_due,omitempty"`
}

func shardOf(k key) string {
	return strconv.Itoa(int(crc32.ChecksumIEEE([]byte(k.Partition)) % outboxShards))
}

// enterOutbox puts the item in the outbox. One that is already there keeps its due time, so that the age metric stays true.
func (w *write) enterOutbox(k key, due base.Time) *write {
	return w.set("#outbox_shard = ?, #outbox_due = if_not_exists(#outbox_due, ?)", shardOf(k), due)
}

// addEvent appends a pending event. It increments the revision, so that a request which read the share earlier cannot clear it.
func (w *write) addEvent(k key, event model.PendingEvent) *write {
	return w.set("#revision = #revision + ?", 1).
		set("#pending = list_append(if_not_exists(#pending, ?), ?)", []pendingEvent{}, []pendingEvent{pendingEvent(event)}).
		enterOutbox(k, event.At)
}

// OutboxShards implements model.Store.
func (*Table) OutboxShards() int { return outboxShards }

// Outbox implements model.Store. Its positions are a due time and a partition key.
func (t *Table) Outbox(ctx context.Context, shard int, now base.Time, span model.Span) (model.Page[model.OutboxEntry], error) {
	index, shardName := schema.Outbox, text(strconv.Itoa(shard))
	due, after, _ := strings.Cut(string(span.After), "/")
	start := keyOf(key{Partition: after}.split()).attributes()
	start[index.Partition.Name], start[index.Sort.Name] = shardName, &types.AttributeValueMemberN{Value: due}
	items, last, err := t.query(ctx, search{
		index: &index, condition: "#outbox_shard = :shard AND #outbox_due <= :now",
		values: attributes{":shard": shardName, ":now": number(now)}, span: span, start: start,
	})
	if err != nil {
		return model.Page[model.OutboxEntry]{}, err
	}
	var next model.Position
	if len(last) > 0 {
		next = model.Position(textIn(last, index.Sort.Name) + "/" + keyIn(last).Partition)
	}
	return pageOf(items, next, decodeOutboxEntry)
}

func decodeOutboxEntry(item attributes) (model.OutboxEntry, error) {
	due, err := strconv.ParseInt(textIn(item, schema.Outbox.Sort.Name), 10, 64)
	if err != nil {
		return model.OutboxEntry{}, unreadable(err)
	}
	entry := model.OutboxEntry{Due: base.Time(due)}
	switch kind, id := keyIn(item).split(); kind {
	case messageKind:
		entry.MessageID = base.MessageID(id)
	case userKind:
		entry.UserID = base.UserID(id)
	default:
		entry.ShareID = base.ShareID(id)
	}
	return entry, nil
}

// ClearPending implements model.Store.
func (t *Table) ClearPending(ctx context.Context, share *model.Share) error {
	if err := t.adoptFirstView(ctx, share); err != nil {
		return err
	}
	w := newWrite().when("#revision = ?", share.Revision).remove("#pending", "#touched", "#outbox_shard", "#outbox_due")
	return ignoringConflict(t.apply(ctx, shareKey(share.ID), w))
}

// NoteTouched implements model.Store.
func (t *Table) NoteTouched(ctx context.Context, id base.ShareID) error {
	return ignoringConflict(t.apply(ctx, shareKey(id), newWrite().when("attribute_exists(#pending)").set("#touched = ?", true)))
}

// savingSweep is a write of a sweep's progress. It fails if there has been a new revoke-all, or another relay has saved first.
func savingSweep(epoch model.Epoch, next model.Sweep) *write {
	return newWrite().when("#epoch = ?", epoch).whenBefore("#sweep.#revision", next.Revision).set("#sweep = ?", sweep(next))
}

// SaveSweep implements model.Store.
func (t *Table) SaveSweep(ctx context.Context, next *model.Message) error {
	k := messageKey(next.ID)
	revocations := converted(next.Revocations, encodeRevocation)
	return t.apply(ctx, k, savingSweep(next.Epoch, next.Sweep).
		setOrRemove(revocations != nil, "#revocations", revocations).
		setOrRemove(next.Due != 0, "#outbox_shard", shardOf(k)).
		setOrRemove(next.Due != 0, "#outbox_due", next.Due))
}

package store

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/model"
	"sharelinks/shared/store/schema"
)

// A roster entry is an item in its message's partition, whose sort key holds the share's position and epoch.
// epochMark sorts below any character of an id, so entries sort as positions do.
const rosterPrefix, epochMark = "share/", "#"

// afterAllDigits sorts above an epoch and above a view record's key, and below that of a view counter.
const afterAllDigits = ":"

type rosterItem struct {
	header
	Sharer base.UserID `dynamodbav:"sharer_id"` // not created_by, which is an index's key
}

func rosterKey(share *model.Share) key {
	return key{partition(messageKind, share.SharedMessageID), fmt.Sprint(rosterPrefix, share.Position(), epochMark, share.Epoch)}
}

func decodeRosterEntry(item attributes) (model.RosterEntry, error) {
	position, digits, _ := strings.Cut(strings.TrimPrefix(keyIn(item).Sort, rosterPrefix), epochMark)
	at, id, ok := model.Position(position).Split()
	epoch, err := strconv.ParseInt(digits, 10, 64)
	if !ok || err != nil {
		return model.RosterEntry{}, unreadable(errors.New("a roster entry's key is malformed"))
	}
	return model.RosterEntry{ShareID: id, CreatedAt: at, Epoch: model.Epoch(epoch), Sharer: base.UserID(textIn(item, "sharer_id"))}, nil
}

// rosterStart is the sort key to go on from, after an earlier page or after a share's position.
func rosterStart(span model.Span) string {
	switch after := string(span.After); {
	case strings.HasPrefix(after, rosterPrefix):
		return after
	case span.OldestFirst:
		return rosterPrefix + after + epochMark + afterAllDigits
	default:
		return rosterPrefix + after
	}
}

// Roster implements model.Store.
func (t *Table) Roster(ctx context.Context, id base.MessageID, span model.Span) (model.Page[model.RosterEntry], error) {
	message := messageKey(id).Partition
	items, last, err := t.query(ctx, search{
		condition: "#pk = :pk AND begins_with(#sk, :prefix)",
		values:    attributes{":pk": text(message), ":prefix": text(rosterPrefix)},
		span:      span,
		start:     key{message, rosterStart(span)}.attributes(),
	})
	if err != nil {
		return model.Page[model.RosterEntry]{}, err
	}
	return pageOf(items, model.Position(keyIn(last).Sort), decodeRosterEntry)
}

// IndexedShares implements model.Store.
func (t *Table) IndexedShares(ctx context.Context, id base.MessageID, span model.Span) (model.Page[*model.Share], error) {
	return byPosition(ctx, t, schema.ByMessage, string(id), span, func(item attributes) (*model.Share, error) {
		share, err := decodeShare(item)
		if share != nil { // the index has the time only in its key
			share.CreatedAt, _, _ = model.Position(textIn(item, schema.ByMessage.Sort.Name)).Split()
			share.FromIndex = true
		}
		return share, err
	})
}

// CreatedBy implements model.Store.
func (t *Table) CreatedBy(ctx context.Context, user base.UserID, span model.Span) (model.Page[base.ShareID], error) {
	return byPosition(ctx, t, schema.ByCreator, string(user), span, func(item attributes) (base.ShareID, error) {
		return base.ShareID(keyIn(item).id()), nil
	})
}

// byPosition reads a page of an index that is sorted by the shares' positions.
func byPosition[T any](
	ctx context.Context, t *Table, index schema.Index, owner string, span model.Span, decode func(attributes) (T, error),
) (model.Page[T], error) {
	_, after, _ := span.After.Split()
	start := shareKey(after).attributes()
	start[index.Partition.Name], start[index.Sort.Name] = text(owner), text(span.After)
	items, last, err := t.query(ctx, search{
		index: &index, condition: "#" + index.Partition.Name + " = :owner", values: attributes{":owner": text(owner)}, span: span, start: start,
	})
	if err != nil {
		return model.Page[T]{}, err
	}
	return pageOf(items, model.Position(textIn(last, index.Sort.Name)), decode)
}

func pageOf[T any](items []attributes, next model.Position, decode func(attributes) (T, error)) (page model.Page[T], err error) {
	page = model.Page[T]{Items: make([]T, len(items)), Next: next}
	for i, item := range items {
		if page.Items[i], err = decode(item); err != nil {
			return model.Page[T]{}, err
		}
	}
	return page, nil
}

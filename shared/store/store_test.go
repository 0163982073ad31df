package store_test

import (
	"context"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/faults"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/content"
	"sharelinks/shared/internal/model"
)

// These tests run on dynalite, and `make test-moto` runs them on moto for a second opinion.

func TestMain(m *testing.M) { testbed.Main(m) }

var start = base.TimeOf(testbed.Epoch)

// table is a store on a table of its own.
type table struct {
	model.Store
	t      *testing.T
	ctx    context.Context
	bed    *testbed.Bed
	faults *faults.Layer
}

func newTable(t *testing.T) table {
	t.Parallel()
	layer := &faults.Layer{}
	bed := testbed.New(t, testbed.WrapTransport(layer.Wrap))
	return table{bed.Service.Store, t, t.Context(), bed, layer}
}

func (tb table) read(keys model.Keys) model.Records {
	tb.t.Helper()
	records, err := tb.Read(tb.ctx, keys)
	require.NoError(tb.t, err)
	return records
}

func (tb table) share(id base.ShareID) *model.Share {
	tb.t.Helper()
	return tb.read(model.Keys{Shares: []base.ShareID{id}}).Shares[id]
}

func (tb table) message(id base.MessageID) *model.Message {
	tb.t.Helper()
	return tb.read(model.Keys{Messages: []base.MessageID{id}}).Messages[id]
}

// add returns the share as stored.
func (tb table) add(share *model.Share) *model.Share {
	tb.t.Helper()
	require.NoError(tb.t, tb.AddShare(tb.ctx, share))
	return tb.share(share.ID)
}

// save returns the message as stored.
func (tb table) save(previous *model.Message, next model.MessageRecord) *model.Message {
	tb.t.Helper()
	require.NoError(tb.t, tb.SaveMessage(tb.ctx, previous, next))
	return tb.message(next.ID)
}

type item = map[string]types.AttributeValue

func (tb table) items() (items []item) {
	tb.t.Helper()
	pages := dynamodb.NewScanPaginator(tb.bed.Stack.DynamoDB, &dynamodb.ScanInput{TableName: &tb.bed.Settings.TableName})
	for pages.HasMorePages() {
		page, err := pages.NextPage(tb.ctx)
		require.NoError(tb.t, err)
		items = append(items, page.Items...)
	}
	return items
}

func (tb table) put(raw item) {
	tb.t.Helper()
	_, err := tb.bed.Stack.DynamoDB.PutItem(tb.ctx, &dynamodb.PutItemInput{TableName: &tb.bed.Settings.TableName, Item: raw})
	require.NoError(tb.t, err)
}

// link returns the nth public link of one message.
func link(n int) *model.Share {
	return &model.Share{
		ID: base.ShareID(fmt.Sprintf("link-number-%04d", n)), SharedMessageID: "message", Author: "author",
		Type: model.Link, Access: model.Public, CreatedBy: "teammate", CreatedAt: start, UpdatedAt: start,
	}
}

func record(text string) model.MessageRecord {
	return model.MessageRecord{
		ID: "message", Author: "author", Status: model.Active, CreatedAt: start, UpdatedAt: start, Content: content.Content{Text: text},
	}
}

// noise is a text that compresses to little less than the size.
func noise(seed byte, size int) string {
	raw := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(raw) // it cannot fail
	return hex.EncodeToString(raw)
}

// pages gathers a whole list, two items at a time.
func pages[T any](t *testing.T, oldestFirst bool, read func(model.Span) (model.Page[T], error)) (all []T) {
	t.Helper()
	for span := (model.Span{OldestFirst: oldestFirst, Limit: 2}); ; {
		page, err := read(span)
		require.NoError(t, err)
		require.LessOrEqual(t, len(page.Items), span.Limit)
		all = append(all, page.Items...)
		if span.After = page.Next; span.After == "" {
			return all
		}
	}
}

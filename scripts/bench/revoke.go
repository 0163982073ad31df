package main

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
	"sharelinks/shared/store/schema"
)

const revokeRounds, manyShares = 200, 10_000

func revokeAll(ctx context.Context, b *bench) error {
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	links, err := w.addSharedMessages(ctx, 1, manyShares)
	if err != nil {
		return err
	}
	scene := w.client()
	scene.putMessage(messageID(1), author)
	onlyLink := scene.create(publicLink(messageID(1)))
	if scene.err != nil {
		return scene.err
	}
	f, err := b.startFleet(w.stack.Env(), routes.RevokeAccess)
	if err != nil {
		return err
	}
	defer f.close()

	revoke := func(id sharing.MessageID, link sharing.ShareID) func() (time.Duration, error) {
		return func() (time.Duration, error) {
			c := f.client(w.tokens)
			err := w.undoing(ctx, id, func() {
				scene.get(anonymous, sharePath(link), http.StatusOK)
				c.revoke(sharing.RevokeRequest{SharedMessageID: &id})
				scene.get(anonymous, sharePath(link), http.StatusForbidden)
			})
			if err := cmp.Or(err, c.err, scene.err); err != nil {
				return 0, err
			}
			return f.takeTimings()[routes.RevokeAccess][0], nil
		}
	}
	var many, one samples
	err = interleave(ctx, revokeRounds, trial{&many, revoke(messageID(0), links[manyShares/2])}, trial{&one, revoke(messageID(1), onlyLink)})
	if err != nil {
		return err
	}
	b.ratio("10,000 shares / 1", many, one, atMost(1.5))
	return nil
}

// undoing puts a message's item back as it was before change. With no relay running, that brings its
// shares back to life for the next sample.
func (w *world) undoing(ctx context.Context, id sharing.MessageID, change func()) error {
	table := w.stack.Env()[settings.TableName]
	before, err := w.stack.DynamoDB.GetItem(ctx, &dynamodb.GetItemInput{TableName: &table, Key: map[string]types.AttributeValue{
		schema.Partition.Name: &types.AttributeValueMemberS{Value: "message/" + string(id)},
		schema.Sort.Name:      &types.AttributeValueMemberS{Value: "message"},
	}})
	if err != nil {
		return err
	}
	change()
	_, err = w.stack.DynamoDB.PutItem(ctx, &dynamodb.PutItemInput{TableName: &table, Item: before.Item})
	return err
}

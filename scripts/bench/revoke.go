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

const (
	revokeRounds, manyShares = 200, 10_000
	// userRounds are fewer, since each sample waits out a lease and so does its undoing.
	userRounds = 10
)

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
	scene.putMessage(messageID(1), teammate)
	onlyLink := scene.createAs(w.tokens[teammate], publicLink(messageID(1)))
	if scene.err != nil {
		return scene.err
	}
	f, err := b.startFleet(w.stack.Env(), routes.RevokeAccess)
	if err != nil {
		return err
	}
	defer f.close()

	revoke := func(request sharing.RevokeRequest, link sharing.ShareID) func() (time.Duration, error) {
		return func() (time.Duration, error) {
			c := f.client(w.tokens)
			err := w.undoing(ctx, request, func() {
				scene.get(anonymous, sharePath(link), http.StatusOK)
				c.send(w.tokens[host], http.MethodPut, sharePath("revoke-access"), request, http.StatusNoContent)
				scene.get(anonymous, sharePath(link), http.StatusForbidden)
			})
			if err := cmp.Or(err, c.err, scene.err); err != nil {
				return 0, err
			}
			return f.takeTimings()[routes.RevokeAccess][0], nil
		}
	}
	compare := func(name string, rounds int, ofMany, ofOne sharing.RevokeRequest) error {
		var many, one samples
		err := interleave(ctx, rounds, trial{&many, revoke(ofMany, links[manyShares/2])}, trial{&one, revoke(ofOne, onlyLink)})
		if err == nil {
			b.ratio(name, many, one, atMost(1.5))
		}
		return err
	}
	err = compare("10,000 shares of a message / 1", revokeRounds,
		sharing.RevokeRequest{SharedMessageID: new(messageID(0))}, sharing.RevokeRequest{SharedMessageID: new(messageID(1))})
	if err != nil {
		return err
	}
	return compare("10,000 links of a user / 1", userRounds,
		sharing.RevokeRequest{CreatedBy: new(sharing.UserID(author))}, sharing.RevokeRequest{CreatedBy: new(sharing.UserID(teammate))})
}

// undoing puts the item that a revoke-all writes back as it was before change. With no relay running,
// that brings its shares back to life for the next sample.
func (w *world) undoing(ctx context.Context, request sharing.RevokeRequest, change func()) error {
	table, kind, id := w.stack.Env()[settings.TableName], "user", (*string)(request.CreatedBy)
	if id == nil {
		kind, id = "message", (*string)(request.SharedMessageID)
	}
	key := map[string]types.AttributeValue{
		schema.Partition.Name: &types.AttributeValueMemberS{Value: kind + "/" + *id},
		schema.Sort.Name:      &types.AttributeValueMemberS{Value: kind},
	}
	before, err := w.stack.DynamoDB.GetItem(ctx, &dynamodb.GetItemInput{TableName: &table, Key: key})
	if err != nil {
		return err
	}
	if change(); before.Item != nil {
		_, err = w.stack.DynamoDB.PutItem(ctx, &dynamodb.PutItemInput{TableName: &table, Item: before.Item})
		return err
	}
	_, err = w.stack.DynamoDB.DeleteItem(ctx, &dynamodb.DeleteItemInput{TableName: &table, Key: key})
	time.Sleep(w.inProcess.Service.Lease)
	return err
}

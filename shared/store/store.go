// Package store keeps everything in one DynamoDB table, with single-item conditional writes and
// consistent reads. It decides nothing about access. README.md shows the items.
package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
	"github.com/go-json-experiment/json"

	"sharelinks/shared/awsclient"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// Table is a sharing.Store, and each of the smaller stores beside it.
type Table struct {
	client      *dynamodb.Client
	name        string
	callTimeout time.Duration
	contents    *contentCache
}

// Plug gives the service its table.
func Plug(service *sharing.Service, s settings.Settings, config aws.Config) {
	config.BaseEndpoint = awsclient.Endpoint(s.AWS.DynamoDBEndpoint)
	table := &Table{dynamodb.NewFromConfig(config), s.TableName, s.CallTimeout, newContentCache()}
	service.Store, service.Controls, service.Views, service.Idempotency = table, table, table, table
}

// URL is where the SDK sends the table's calls, or "" if it can send none.
func (t *Table) URL() string {
	o := t.client.Options()
	endpoint, _ := o.EndpointResolverV2.ResolveEndpoint(context.Background(), dynamodb.EndpointParameters{Region: &o.Region, Endpoint: o.BaseEndpoint})
	return endpoint.URI.String()
}

// WarmUp has the decoders learn the types of a share, a message and its content. It calls nothing.
func (*Table) WarmUp() {
	item := attributes{"format": number(format), "content": &types.AttributeValueMemberM{Value: attributes{"nonce": text("")}}}
	_, _ = decode[shareItem](item)
	_, _ = decode[messageItem](item)
	_ = json.Unmarshal([]byte(`{"text_models":[{"timecodes":[{}]}],"audio_models":[{}],"attachments":[{}]}`), new(sharing.Content))
}

// outcome turns an SDK error into one that the rules understand.
func outcome(err error) error {
	if err == nil {
		return nil
	}
	if _, refused := errors.AsType[*types.ConditionalCheckFailedException](err); refused {
		return sharing.ErrConflict
	}
	return sharing.Unavailable(err)
}

// ignoringConflict is for writes whose failed condition means that there is nothing to do.
func ignoringConflict(err error) error {
	if errors.Is(err, sharing.ErrConflict) {
		return nil
	}
	return err
}

// unreadable reports an item that this release cannot vouch for, so that nothing is decided on it.
func unreadable(cause error) error {
	return sharing.Unavailable(fmt.Errorf("unreadable item: %w", cause))
}

package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	mathrand "math/rand/v2"
	"net/http"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
	"sharelinks/shared/store/schema"
)

// longMessage is a kind of message that takes much memory to unpack.
type longMessage struct {
	name    string
	content func() sharing.Content
	// inline says that it compresses well enough to be stored in its own item, with no parts.
	inline bool
}

// All but the first and the last are nearly as large as is accepted, or as fits inline.
var longMessages = []longMessage{
	{"45 minutes of speech", func() sharing.Content { return speech(45 * 150) }, false},
	{"80,000 timed words", func() sharing.Content { return speech(80_000) }, false},
	{"2.9 MB of random text", func() sharing.Content { return sharing.Content{Text: randomText(2_900_000)} }, false},
	{"1.5 MB of one letter", func() sharing.Content { return sharing.Content{Text: strings.Repeat("a", 1_500_000)} }, true},
	{"a waveform of 1.5 M zeros", func() sharing.Content {
		return sharing.Content{AudioModels: []sharing.AudioModel{{ID: audioID, Key: "uploads/audio.mp3", Waveform: make([]float64, 1_500_000)}}}
	}, true},
	{"50,000 workspace_ids", func() (content sharing.Content) {
		for n := range 50_000 {
			content.Workspaces = append(content.Workspaces, sharing.WorkspaceID(fmt.Sprint("workspace-", n)))
		}
		return content
	}, false},
}

// speech has a timecode for each word, at 150 words a minute.
func speech(words int) sharing.Content {
	content, random := voiceMessage().Content, mathrand.New(mathrand.NewPCG(1, 2))
	transcript, vocabulary := &content.TextModels[0], strings.Fields(content.TextModels[0].Value)
	said := make([]string, words)
	transcript.Timecodes = nil
	for i := range said {
		said[i] = vocabulary[random.IntN(len(vocabulary))]
		start := sharing.Millis(400*i + random.IntN(100))
		transcript.Timecodes = append(transcript.Timecodes, sharing.Timecode{Text: said[i], Start: start, End: start + sharing.Millis(200+random.IntN(100))})
	}
	transcript.Value, content.Duration = strings.Join(said, " "), sharing.Millis(400*words)
	return content
}

func randomText(bytes int) string {
	var text strings.Builder
	for text.Len() < bytes {
		text.WriteString(rand.Text())
	}
	return text.String()
}

// previewLongMessages previews links to 100 such messages, and again once they are as a release without excerpts stored them.
func (b *bench) previewLongMessages(ctx context.Context, long longMessage) error {
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	c := w.client()
	c.send(c.tokens[host], http.MethodPut, messagePath("original"), message{author, []sharing.ChannelID{channel}, long.content()}, http.StatusOK)
	// With any policy in the table, each message's workspaces must be looked at too.
	c.send(c.tokens[host], http.MethodPut, "/directory/workspaces/other/policy", map[string]string{"forwards": "off"}, http.StatusNoContent)
	if c.err != nil {
		return c.err
	}
	parts, err := w.copyMessage(ctx, "original", mostPreviews)
	if err != nil {
		return err
	}
	if long.inline != (parts == 0) {
		return fmt.Errorf("it is stored in %d parts", parts)
	}
	links, err := w.addLinks(ctx, mostPreviews, 1)
	if err != nil {
		return err
	}
	measure := func(stored string) error {
		status := http.StatusOK
		peak, took, err := b.peakOf(w, routes.PreviewShares, func(f *fleet) error {
			c := f.client(w.tokens)
			c.preview(links)
			if refused, is := errors.AsType[statusError](c.err); is && refused.status == http.StatusServiceUnavailable {
				status = refused.status // it ran out of time, which the row shows
				return nil
			}
			return c.err
		})
		if err == nil {
			t := atMost(mostMegabytes)
			if status != http.StatusOK {
				t = target{"an answer in time", func(float64) bool { return false }}
			}
			b.figure("100 previews of "+long.name, fmt.Sprintf("%s, %d: %s", stored, status, took.Round(time.Millisecond)), peak, "MB", t)
		}
		return err
	}
	if long.inline {
		return measure("inline")
	}
	if err := measure("with excerpts"); err != nil {
		return err
	}
	if err := w.dropExcerpts(ctx, mostPreviews); err != nil {
		return err
	}
	return measure(fmt.Sprintf("no excerpt, parts: %d", parts))
}

type item = map[string]types.AttributeValue

func stringValue(value string) types.AttributeValue {
	return &types.AttributeValueMemberS{Value: value}
}

func messageKey(id sharing.MessageID) item {
	return item{schema.Partition.Name: stringValue("message/" + string(id)), schema.Sort.Name: stringValue("message")}
}

// copyMessage stores a message's items again under the first ids, which is far quicker than pushing it so often.
// Each copy has a nonce of its own, so that no cache takes one for another.
func (w *world) copyMessage(ctx context.Context, id sharing.MessageID, copies int) (partsEach int, err error) {
	table := w.stack.Env()[settings.TableName]
	original, err := w.stack.DynamoDB.GetItem(ctx, &dynamodb.GetItemInput{TableName: &table, Key: messageKey(id)})
	if err != nil {
		return 0, err
	}
	var parts []item
	for pages := dynamodb.NewQueryPaginator(w.stack.DynamoDB, &dynamodb.QueryInput{
		TableName: &table, KeyConditionExpression: new(schema.Partition.Name + " = :pk"),
		ExpressionAttributeValues: item{":pk": stringValue("content/" + string(id))},
	}); pages.HasMorePages(); {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return 0, err
		}
		parts = append(parts, page.Items...)
	}
	content := original.Item["content"].(*types.AttributeValueMemberM).Value
	oldNonce := content["nonce"].(*types.AttributeValueMemberS).Value

	return len(parts), inParallel(ctx, copies, func(n int) error {
		nonce, copied, itsContent := rand.Text(), maps.Clone(original.Item), maps.Clone(content)
		maps.Copy(copied, messageKey(messageID(n)))
		itsContent["nonce"], copied["content"] = stringValue(nonce), &types.AttributeValueMemberM{Value: itsContent}
		items := []item{copied}
		for _, part := range parts {
			part = maps.Clone(part)
			part[schema.Partition.Name] = stringValue("content/" + string(messageID(n)))
			part[schema.Sort.Name] = stringValue(strings.Replace(part[schema.Sort.Name].(*types.AttributeValueMemberS).Value, oldNonce, nonce, 1))
			items = append(items, part)
		}
		for _, one := range items {
			if _, err := w.stack.DynamoDB.PutItem(ctx, &dynamodb.PutItemInput{TableName: &table, Item: one}); err != nil {
				return err
			}
		}
		return nil
	})
}

// dropExcerpts fails for a message that has none.
func (w *world) dropExcerpts(ctx context.Context, messages int) error {
	return inParallel(ctx, messages, func(n int) error {
		_, err := w.stack.DynamoDB.UpdateItem(ctx, &dynamodb.UpdateItemInput{
			TableName: new(w.stack.Env()[settings.TableName]), Key: messageKey(messageID(n)),
			ConditionExpression: new("attribute_exists(content.excerpt)"), UpdateExpression: new("REMOVE content.excerpt"),
		})
		return err
	})
}

package guarantees

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/aws/aws-sdk-go-v2/feature/dynamodb/attributevalue"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/internal/examples"
	"sharelinks/scripts/internal/localtest"
	"sharelinks/scripts/local/demo"
	"sharelinks/shared/routes"
)

// exampleWrites has the example of each endpoint that may change the table.
func exampleWrites(t *testing.T) (made []write) {
	requests, err := examples.Requests()
	require.NoError(t, err)
	for _, request := range requests {
		if request.Function.Has(routes.PutItems, routes.UpdateItems, routes.DeleteItems) {
			made = append(made, write{
				function: request.Function.Name, name: "its example", isExample: true,
				prepare: func(s *stage) { s.aim(request) },
				run:     func(s *stage) int { return unwrapped(localtest.Send(s.instance.Instance, s.example)).Status },
			})
		}
	}
	return made
}

func (s *stage) aim(example examples.Request) {
	var limit JSON
	if example.Function.Name == routes.MCP { // its example is a read, which writes only to pass a lock
		limit = JSON{"max_views": 2}
	}
	s.made(s.bed.As(author).Link(s.message, limit))
	example = example.Renamed(map[string]string{demo.Message: s.message, demo.Carrier: s.carrier, demo.Link: s.shares[0]}, s.suffix)
	s.example = localtest.WithTickets(s.bed.Instance, example)
}

var idOrNumber = regexp.MustCompile(`[A-Z2-7]{26}|\d+`)

// storedAttributes names each attribute of each of the stage's items. It shows a write that the
// snapshot, which knows only of messages and shares, would miss.
func (s *stage) storedAttributes() (names []string) {
	for pages := dynamodb.NewScanPaginator(s.bed.Stack.DynamoDB, &dynamodb.ScanInput{TableName: &s.bed.Settings.TableName}); pages.HasMorePages(); {
		page, err := pages.NextPage(s.t.Context())
		require.NoError(s.t, err)
		var items []JSON
		require.NoError(s.t, attributevalue.UnmarshalListOfMaps(page.Items, &items))
		for _, item := range items {
			whole, err := json.Marshal(item)
			require.NoError(s.t, err)
			if !strings.Contains(string(whole), s.suffix) {
				continue
			}
			key := idOrNumber.ReplaceAllString(item["pk"].(string)+" "+item["sk"].(string), "…")
			for attribute := range item {
				names = append(names, key+" "+attribute)
			}
		}
	}
	return names
}

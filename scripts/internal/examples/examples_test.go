package examples_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/internal/examples"
	"sharelinks/shared/routes"
)

func TestEachFunctionWithRoutesHasOneExample(t *testing.T) {
	requests, err := examples.Requests()
	require.NoError(t, err)
	var rows, exemplified []routes.Name
	for _, function := range routes.Table {
		if len(function.Routes) > 0 {
			rows = append(rows, function.Name)
		}
	}
	for _, request := range requests {
		exemplified = append(exemplified, request.Function.Name)
	}
	assert.ElementsMatch(t, rows, exemplified)
}

func TestRenamingReachesThePathTheQueryAndTheBody(t *testing.T) {
	original := examples.Request{
		Path: "/things/demo-message", Parameters: map[string]string{"id": "demo-message"},
		Query: "after=demo-note", Body: `{"ids": ["demo-message", "demo-message-2", "author"]}`,
	}
	renamed := original.Renamed(map[string]string{"demo-message": "m1"}, "-7")
	assert.Equal(t, "/things/m1?after=demo-note-7", renamed.Target())
	assert.Equal(t, map[string]string{"id": "m1"}, renamed.Parameters)
	assert.JSONEq(t, `{"ids": ["m1", "demo-message-2-7", "author"]}`, renamed.Body)
	assert.Equal(t, "demo-message", original.Parameters["id"])
}

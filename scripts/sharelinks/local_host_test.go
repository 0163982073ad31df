package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/local"
	"sharelinks/scripts/local/demo"
)

func TestTheTourWorksOnAnEmptyTableWithTheSampleHost(t *testing.T) {
	t.Parallel()
	stack := startLocal(t, nil, "--sample-host")
	author, host := stack.token(`{"user_id":"author"}`), stack.token(`{"user_id":"host","scope":"`+local.DirectoryScope+`"}`)
	stack.call(404, "GET", "/directory/messages/"+demo.Message, host, "")
	assert.NotContains(t, stack.call(200, "GET", "/", "", ""), demo.Link)
	assert.Contains(t, stack.welcome, "shared-links/"+demo.Message)
	stack.paste()

	stack.call(204, "PATCH", local.SampleHostPath+"/v6/messages/"+demo.Message, author, `{"transcript":"Edited"}`)
	assert.Contains(t, stack.call(200, "GET", "/directory/messages/"+demo.Message, host, ""), `"text":"Edited"`)
}

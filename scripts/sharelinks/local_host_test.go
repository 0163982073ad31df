package main

import (
	"strings"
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

func TestAForwardAndAChannelsLinkOpenWithNothingPushed(t *testing.T) {
	t.Parallel()
	stack := startLocal(t, nil, "--sample-host")
	teammate, outsider := stack.token(`{"user_id":"teammate"}`), stack.token(`{"user_id":"outsider","opaque":true}`)
	stranger := stack.token(`{"user_id":"stranger"}`)
	for terms, outsidersStatus := range map[string]int{
		`"share_type":"forward","access_type":"forward","message_id":"demo-carrier"`:                                       200,
		`"share_type":"link","access_type":"specified","specified_access":[{"type":"channel","ids":["demo-guests"]}]`:      200,
		`"share_type":"link","access_type":"specified","specified_access":[{"type":"workspace","ids":["demo-workspace"]}]`: 403,
	} {
		made := stack.call(201, "POST", "/message-sharelinks", teammate, `{"shared_message_id":"demo-message",`+terms+`}`)
		share := "/message-sharelinks/" + strings.Split(made, `"`)[3]
		stack.call(outsidersStatus, "GET", share, outsider, "")
		stack.call(403, "GET", share, stranger, "")
	}
	assert.JSONEq(t, `{"channel_ids":["demo-guests","demo-team"],"workspace_ids":["demo-workspace"]}`,
		stack.call(200, "GET", local.SampleHostPath+"/me/memberships", teammate, ""))
	stack.call(401, "GET", local.SampleHostPath+"/me/memberships", "", "")
}

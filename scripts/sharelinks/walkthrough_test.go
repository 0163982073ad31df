package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// pasteBlocksOf runs a page's sh blocks against a new stack, and returns what they print.
func pasteBlocksOf(t *testing.T, page string) string {
	t.Helper()
	manual, err := os.ReadFile("../../docs/" + page)
	require.NoError(t, err)
	var script strings.Builder
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(manual), -1) {
		if !strings.Contains(block[1], "make run") {
			script.WriteString(block[1])
		}
	}
	const usualAddress = "http://127.0.0.1:8080"
	require.Contains(t, script.String(), usualAddress)

	output, _ := runPasted(t, strings.ReplaceAll(script.String(), usualAddress, startLocal(t, nil).url))
	return output
}

func TestTheWalkThroughWorksAsPasted(t *testing.T) {
	t.Parallel()
	assert.Regexp(t, "(?s)"+strings.Join([]string{
		"upload: 200", "message: 200", "membership: 204", "<title>Stand-up</title>", "audio: 200", "share.created",
		"revoke: 204", "SHARED_MESSAGE_ACCESS_REVOKED", "page: 403", "audio: 403",
	}, ".*"), pasteBlocksOf(t, "walkthrough.md"))
}

func TestThePageOnForwardsWorksAsPasted(t *testing.T) {
	t.Parallel()
	assert.Regexp(t, "(?s)"+strings.Join([]string{
		`"preview":\{"message_id":"demo-message"`, `"_id":"no-such-share","code":"SHARE_LINK_NOT_FOUND"`, "share.created", "share.revoked",
		"FORWARDED_MESSAGE_ACCESS_REVOKED", `"message_id":"comment-\d+"`,
	}, ".*"), pasteBlocksOf(t, "forwards.md"))
}

func TestThePageForAgentsWorksAsPasted(t *testing.T) {
	t.Parallel()
	assert.Regexp(t, "(?s)"+strings.Join([]string{
		`"url": "http://127.0.0.1:\d+/mcp", "headers": \{"Authorization": "Bearer ey`, `"structuredContent":\{"_id"`, "## Transcript", `\[0:0\d\] `,
	}, ".*"), pasteBlocksOf(t, "agents.md"))
}

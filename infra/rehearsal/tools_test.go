//go:build template

package rehearsal

import (
	"net/http"
	"strings"

	"sharelinks/scripts/smoke/scenario"
)

type arguments = map[string]any

// toolResult has the fields that are looked at of every tool's result.
type toolResult struct {
	Link, Markdown string
	Results        []struct{ Link string }
	Next           string `json:"next_cursor"`
}

// callTool requires the tool to succeed, or to refuse with the code if there is one.
func callTool(s *scenario.Session, name string, with arguments, code string) toolResult {
	var answer struct {
		Result struct{ StructuredContent *toolResult }
	}
	reply := s.Expect(http.StatusOK, scenario.Request{Method: http.MethodPost, URL: "/mcp", Token: s.UserToken, Into: &answer, Body: arguments{
		"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": arguments{"name": name, "arguments": with},
	}})
	result := answer.Result.StructuredContent
	s.Require((result != nil) == (code == "") && strings.Contains(string(reply.Body), code), "%s answered %.400s", name, reply.Body)
	if result == nil {
		return toolResult{}
	}
	return *result
}

// useEveryTool follows checkManyPlaces and listManyShares, whose messages need the rarer reads.
func useEveryTool(sharer, member *scenario.Session) {
	const password = "the right one"
	sharer.PutMessage("for-agents", scenario.Message{Author: sharer.UserID, Text: longText()})
	audience := []scenario.Audience{{Type: "user", IDs: []string{member.UserID}}}
	link := callTool(sharer, "share_message", arguments{
		"shared_message_id": "for-agents", "access_type": "specified", "specified_access": audience, "idempotency_key": "a key that is sent once",
	}, "").Link
	callTool(sharer, "change_link", arguments{"link": link, "password": password}, "")
	callTool(member, "read_share", arguments{"link": link, "password": "a wrong one"}, "PASSWORD")
	callTool(member, "read_share", arguments{"link": link, "password": password}, "")
	callTool(sharer, "change_link", arguments{"link": link, "remove": audience}, "")
	callTool(member, "read_share", arguments{"link": link, "password": password}, "SHARE_LINK_ACCESS_DENIED")
	callTool(sharer, "revoke_shares", arguments{"link": link}, "")

	sharer.PutMessage("agents-carrier", scenario.Message{Author: sharer.UserID})
	forward := callTool(sharer, "share_message", arguments{"shared_message_id": "for-agents", "access_type": "forward", "message_id": "agents-carrier"}, "")
	callTool(sharer, "revoke_shares", arguments{"link": forward.Link}, "")
	callTool(sharer, "revoke_shares", arguments{"shared_message_id": "for-agents"}, "")

	wide := callTool(member, "list_shares", arguments{"message_id": "wide"}, "").Results
	member.Require(len(wide) == 1, "the member is shown %d links", len(wide))
	for _, share := range wide {
		callTool(member, "read_share", arguments{"link": share.Link}, "")
	}
	for _, with := range []arguments{{}, {"message_id": "popular"}} {
		with["cursor"] = callTool(sharer, "list_shares", with, "").Next
		sharer.Require(with["cursor"] != "", "list_shares with %v has one page", with)
		callTool(sharer, "list_shares", with, "")
	}
}

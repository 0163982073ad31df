package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/routes"
	"sharelinks/shared/sharing"
)

type object = map[string]any

// agents weighs what an agent must hold in its context.
func agents(ctx context.Context, b *bench) error {
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	scene, recording := w.client(), speech(45*150)
	scene.send(w.tokens[host], http.MethodPut, messagePath(messageID(0)), message{author, []sharing.ChannelID{channel}, recording}, http.StatusOK)
	link := scene.create(publicLink(messageID(0)))
	f, err := b.startFleet(w.stack.Env(), routes.CreateShare, routes.GetShare, routes.GetPage, routes.MCP)
	if err != nil {
		return err
	}
	defer f.close()

	c, words := f.client(w.tokens), len(recording.TextModels[0].Value)
	read := func(path string) int { return len(c.send(anonymous, http.MethodGet, path, nil, http.StatusOK)) }
	asJSON, page, markdown := read(sharePath(link)), read(toPage.path(link)), read(toPage.path(link)+"/message.md")
	parts, largest, inParts := c.readInParts(link)
	tools := len(c.rpc("tools/list", object{}))
	shared := len(c.callTool("share_message", object{"shared_message_id": messageID(0), "access_type": sharing.Public}))
	full, minimal := len(c.createPreferring("return=representation")), len(c.createPreferring("return=minimal"))
	if err := cmp.Or(scene.err, c.err); err != nil {
		return err
	}
	if inParts != markdown {
		return fmt.Errorf("the parts hold %d bytes of the Markdown's %d", inParts, markdown)
	}

	size := func(name, detail string, bytes int, t target) { b.figure(name, detail, float64(bytes)/1000, "KB", t) }
	size("the words alone", "", words, noTarget)
	size("as v2 JSON", "", asJSON, noTarget)
	size("as a page", "", page, noTarget)
	size("as Markdown", "", markdown, noTarget)
	b.figure("Markdown / the words", "", float64(markdown)/float64(words), "x", atMost(1.15))
	b.figure("read_share", "parts", float64(parts), "", noTarget)
	size("read_share", "the Markdown of its largest part", largest, noTarget)
	size("tools/list", "its result", tools, under(10))
	size("share_message", "its result, as text and as structure", shared, under(2))
	size("a create's reply", "in full", full, noTarget)
	size("a create's reply", "with Prefer: return=minimal", minimal, noTarget)
	return nil
}

func (c *client) readInParts(link sharing.ShareID) (parts, largest, total int) {
	for cursor := ""; c.err == nil && (parts == 0 || cursor != ""); parts++ {
		var result struct {
			Part struct {
				Markdown string `json:"markdown"`
				Next     string `json:"next_cursor"`
			} `json:"structuredContent"`
		}
		c.decode(c.callTool("read_share", object{"link": link, "cursor": cursor}), &result)
		cursor, largest, total = result.Part.Next, max(largest, len(result.Part.Markdown)), total+len(result.Part.Markdown)
	}
	return parts, largest, total
}

func (c *client) createPreferring(preference string) []byte {
	body, err := json.Marshal(publicLink(messageID(0)))
	c.err = cmp.Or(c.err, err)
	request := newRequest(c.tokens[author], http.MethodPost, base, body)
	request.Header.Set("Prefer", preference)
	return c.do(request, func(status int) bool { return status == http.StatusCreated })
}

func (c *client) callTool(name string, arguments object) []byte {
	return c.rpc("tools/call", object{"name": name, "arguments": arguments})
}

func (c *client) rpc(method string, params object) []byte {
	call := object{"jsonrpc": "2.0", "id": 1, "method": method, "params": params}
	return c.resultIn(c.send(c.tokens[author], http.MethodPost, mcpPath, call, http.StatusOK))
}

// resultIn fails on a refusal, which MCP sends with a 200.
func (c *client) resultIn(reply []byte) []byte {
	var answer struct {
		Result jsontext.Value `json:"result"`
	}
	var result struct {
		IsError bool `json:"isError"`
	}
	c.decode(reply, &answer)
	if c.err == nil && (json.Unmarshal(answer.Result, &result) != nil || result.IsError) {
		c.err = errors.New("MCP answered " + string(reply))
	}
	return answer.Result
}

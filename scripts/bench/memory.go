package main

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"time"

	"sharelinks/shared/routes"
	"sharelinks/shared/sharing"
)

const (
	mostMegabytes                = 100
	hostBodyBytes, userBodyBytes = 4 << 20, 256 << 10
)

// listRoute is a route that takes a list, and the largest body that it reads.
type listRoute struct {
	function     routes.Name
	method, path string
	bodyBytes    int
}

var (
	toMessage     = listRoute{routes.PutMessage, http.MethodPut, messagePath("long"), hostBodyBytes}
	toShares      = listRoute{routes.ImportShares, http.MethodPost, "/directory/shares", hostBodyBytes}
	toMemberships = listRoute{routes.ChangeMemberships, http.MethodPost, "/directory/memberships", hostBodyBytes}
	toGroup       = listRoute{routes.PutWorkspaceGroup, http.MethodPut, "/directory/workspace-groups/long", hostBodyBytes}
	toMerge       = listRoute{routes.MergeRecords, http.MethodPost, "/directory/merge", hostBodyBytes}
	toSync        = listRoute{routes.SyncDirectory, http.MethodPost, "/directory/sync", hostBodyBytes}
	toCreate      = listRoute{routes.CreateShare, http.MethodPost, base, userBodyBytes}
	toPatch       = listRoute{routes.PatchAccess, http.MethodPatch, sharePath("no-such-share-link") + "/access", userBodyBytes}
	toTool        = listRoute{routes.MCP, http.MethodPost, mcpPath, userBodyBytes}
	toSummaries   = listRoute{routes.SharesByMessageIDs, http.MethodPost, base + "/by-message-ids", userBodyBytes}
	toPreviews    = listRoute{routes.PreviewShares, http.MethodPost, base + "/previews", userBodyBytes}
)

// longList is a body that is one entry over and over. A # in the entry becomes its number.
type longList struct {
	name              string
	route             listRoute
	start, entry, end string
	// status is that of the largest body that the route reads.
	status int
}

const authored = `{"creator_id":"author",`

var longLists = []longList{
	{"shares", toShares, `{"shares":[`, `{}`, `]}`, 400},
	{"a share's specified_access", toShares, `{"shares":[{"specified_access":[`, `{"type":"user","ids":["#"]}`, `]}]}`, 400},
	{"its ids", toShares, `{"shares":[{"specified_access":[{"type":"user","ids":[`, `"a"`, `]}]}]}`, 400},
	{"changes", toMemberships, `{"changes":[`, `{}`, `]}`, 400},
	{"a group's workspace_ids, all one", toGroup, `{"workspace_ids":[`, `"a"`, `]}`, 204},
	{"a group's workspace_ids", toGroup, `{"workspace_ids":[`, `"#"`, `]}`, 400},
	{"channel_ids", toMessage, authored + `"channel_ids":[`, `"#"`, `]}`, 400},
	{"a message's workspace_ids, all one", toMessage, authored + `"workspace_ids":[`, `"a"`, `]}`, 200},
	{"a message's workspace_ids", toMessage, authored + `"workspace_ids":[`, `"#"`, `]}`, 200},
	{"attachments, empty", toMessage, authored + `"attachments":[`, `{}`, `]}`, 400},
	{"attachments", toMessage, authored + `"attachments":[`, `{"_id":"#","s3_key":"k"}`, `]}`, 413},
	{"audio_models", toMessage, authored + `"audio_models":[`, `{"_id":"#","s3_key":"k"}`, `]}`, 413},
	{"waveform_percentages", toMessage, authored + `"audio_models":[{"_id":"a","s3_key":"k","waveform_percentages":[`, `0`, `]}]}`, 200},
	{"text_models", toMessage, authored + `"text_models":[`, `{}`, `]}`, 413},
	{"timecodes, empty", toMessage, authored + `"text_models":[{"timecodes":[`, `{}`, `]}]}`, 413},
	{"timecodes", toMessage, authored + `"text_models":[{"timecodes":[`, `{"t":"word#","s":100000,"e":100000}`, `]}]}`, 413},
	{"a list that is ignored", toMessage, authored + `"reactions":[`, `{}`, `]}`, 200},
	{"fields that are ignored", toMessage, authored, `"#":0`, `}`, 200},
	{"a sync's memberships", toSync, `{"memberships":[`, `{}`, `]}`, 400},
	{"a synced message's timecodes, empty", toSync, `{"messages":[` + authored + `"message_id":"long","text_models":[{"timecodes":[`, `{}`, `]}]}]}`, 400},
	{"a merge's shares", toMerge, `{"shares":[`, `{}`, `]}`, 400},
	{"a merged message's attachments, empty", toMerge, `{"messages":[{"attachments":[`, `{}`, `]}]}`, 400},
	{"a create's specified_access", toCreate, `{"specified_access":[`, `{}`, `]}`, 400},
	{"a patch's add", toPatch, `{"add":[`, `{}`, `]}`, 400},
	{"a tool's specified_access", toTool, `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"share_message","arguments":{"specified_access":[`, `{}`, `]}}}`, 200},
	{"message_ids", toSummaries, `{"message_ids":[`, `"#"`, `]}`, 400},
	{"share_link_ids", toPreviews, `{"share_link_ids":[`, `"#"`, `]}`, 400},
}

func (l longList) body(bytes int) []byte {
	body, quotes := []byte(l.start), int64(strings.Count(l.entry, `"`))
	for n := int64(0); ; n++ {
		entry := strings.ReplaceAll(l.entry, "#", strconv.FormatInt(n, 36))
		// Lambda takes 6 MB, counted after each quote has been escaped.
		if size := len(body) + len(entry) + len(l.end); size > bytes || size+int(n*quotes) > bytes*149/100 {
			return append(body[:len(body)-1], l.end...)
		}
		body = append(append(body, entry...), ',')
	}
}

func memory(ctx context.Context, b *bench) error {
	w, err := newWorld(ctx)
	if err != nil {
		return err
	}
	defer w.close()
	for _, list := range longLists {
		if err := cmp.Or(ctx.Err(), b.sendLongList(w, list)); err != nil {
			return fmt.Errorf("%s: %w", list.name, err)
		}
	}
	if err := cmp.Or(b.listGroupLinks(ctx, w, 300), b.listGroupLinks(ctx, w, 3000)); err != nil {
		return err
	}
	for _, long := range longMessages {
		if err := b.previewLongMessages(ctx, long); err != nil {
			return fmt.Errorf("previews of %s: %w", long.name, err)
		}
	}
	return nil
}

// sendLongList tries a tenth of the largest body that the route reads, that body, and ten times it.
func (b *bench) sendLongList(w *world, list longList) error {
	token := w.tokens[author]
	if list.route.bodyBytes == hostBodyBytes {
		token = w.tokens[host]
	}
	var details []string
	var most float64
	for _, bytes := range []int{list.route.bodyBytes / 10, list.route.bodyBytes, list.route.bodyBytes * 10} {
		reply, request := httptest.NewRecorder(), newRequest(token, list.route.method, list.route.path, list.body(bytes))
		peak, took, err := b.peakOf(w, list.route.function, func(f *fleet) error {
			f.gateway.ServeHTTP(reply, request)
			if reply.Code >= http.StatusInternalServerError || bytes == list.route.bodyBytes && reply.Code != list.status {
				return statusError{fmt.Sprint(bytes, " bytes"), reply.Code, reply.Body.Bytes()}
			}
			return nil
		})
		if err != nil {
			return err
		}
		details, most = append(details, fmt.Sprintf("%d: %2.0f MB %4d ms", reply.Code, peak, took.Milliseconds())), max(most, peak)
	}
	b.figure(list.name, strings.Join(details, " | "), most, "MB", atMost(mostMegabytes))
	return nil
}

// peakOf gives the megabytes and the time that a new instance of the function takes for some requests.
func (b *bench) peakOf(w *world, name routes.Name, send func(*fleet) error) (peak float64, took time.Duration, err error) {
	f, err := b.startFleet(w.stack.Env(), name)
	if err != nil {
		return 0, 0, err
	}
	defer f.close()
	if err := send(f); err != nil {
		return 0, 0, err
	}
	for _, one := range f.takeTimings()[name] {
		took += one
	}
	bytes, err := f.sandboxes[name].PeakMemory()
	return megabytes(bytes), took, err
}

// listGroupLinks has a member who is not the author list links that are all for the same large groups.
func (b *bench) listGroupLinks(ctx context.Context, w *world, links int) error {
	const groups, workspacesEach = 20, 1000
	c, id := w.client(), messageID(links)
	c.putMessage(id, author)
	c.joinChannel()
	audience := sharing.AudienceEntry{Type: sharing.WorkspaceGroups}
	var group sharing.Group
	for g := range groups {
		group.Workspaces = nil
		for n := range workspacesEach {
			group.Workspaces = append(group.Workspaces, sharing.WorkspaceID(fmt.Sprintf("workspace-%04d-%09d", g, n)))
		}
		audience.IDs = append(audience.IDs, sharing.AudienceID(fmt.Sprint("group-", g)))
		c.send(c.tokens[host], http.MethodPut, fmt.Sprint("/directory/workspace-groups/group-", g), group, http.StatusNoContent)
	}
	// Only the last workspace of the last group lets the member in.
	c.join(sharing.Place{Type: sharing.WorkspacePlace, ID: sharing.PlaceID(group.Workspaces[workspacesEach-1])})
	for range links / sharing.MaxImportedShares {
		var batch shareBatch
		for range sharing.MaxImportedShares {
			batch.Shares = append(batch.Shares, share{
				ID: newShareID(), CreatedBy: author, Message: id, Type: sharing.Link, Access: sharing.Specified, Audience: sharing.Audience{audience},
			})
		}
		c.send(c.tokens[host], http.MethodPost, "/directory/shares", batch, http.StatusNoContent)
	}
	if err := cmp.Or(ctx.Err(), c.err); err != nil {
		return err
	}

	var list struct {
		Total int `json:"total_results"`
	}
	peak, took, err := b.peakOf(w, routes.ListShares, func(f *fleet) error {
		c := f.client(w.tokens)
		c.decode(c.send(c.tokens[teammate], http.MethodGet, base+"/shared-links/"+string(id), nil, http.StatusOK), &list)
		if c.err == nil && list.Total != links {
			return fmt.Errorf("the member was shown %d links of %d", list.Total, links)
		}
		return c.err
	})
	if err == nil {
		b.figure(fmt.Sprintf("a member lists %d links", links),
			fmt.Sprintf("each for %d groups of %d workspaces: %d ms", groups, workspacesEach, took.Milliseconds()), peak, "MB", atMost(mostMegabytes))
	}
	return err
}

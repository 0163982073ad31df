// Package scenario follows one message through a running service, from its upload to its deletion.
// It dwells on what depends on AWS itself: routing, signatures, roles, indexes and triggers.
package scenario

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"
)

// Target is a running service, and who to be there.
type Target struct {
	URL       string // without a trailing slash
	BasePath  string
	HostToken string // has the directory scope
	UserToken string
	UserID    string        // whose UserToken is
	Patience  time.Duration // for an index, and for the relay
}

// run is what the checks hand on to each other.
type run struct {
	*Session
	messageID string
	stored    []string // messages to delete at the end
	objectKey string
	link      Share
	leftOut   string // why the current check does not apply
}

type check struct {
	name   string
	do     func(*run)
	needed bool // by the checks after it
}

var checks = []check{
	{"a call without a token is refused", (*run).refusesStrangers, true},
	{"the host uploads by a presigned URL", (*run).uploads, true},
	{"a user links to a message", (*run).links, true},
	{"anyone reads the link, in each version", (*run).reads, false},
	{"shared-links wins over the audio route", (*run).listsByMessage, false},
	{"one call previews a link and a forward", (*run).previewsShares, false},
	{"the link shows in the user's own list", (*run).listsOwn, false},
	{"audio plays from a presigned URL, by range", (*run).plays, false},
	{"HEAD goes through to the bucket", (*run).heads, false},
	{"an attachment downloads under its name", (*run).downloads, false},
	{"an id in a path arrives decoded", (*run).decodesPaths, false},
	{"the page shows the message", (*run).showsPage, false},
	{"the page opens with a slash or a full stop after its id", (*run).forgivesStrayCharacters, false},
	{"the link has a card and an embed", (*run).previews, false},
	{"the link reads as Markdown, by its address and by Accept", (*run).readsMarkdown, false},
	{"a password opens a locked link, and a cookie its page", (*run).unlocks, false},
	{"views are recorded, with what was heard", (*run).recordsViews, false},
	{"an opening that is repeated with its key uses one view, and HEAD checks its ticket", (*run).opensOnce, false},
	{"a create that is repeated with its key makes one link", (*run).createsOnce, false},
	{"a create that prefers a minimal reply gets no message", (*run).createsMinimally, false},
	{"a patch changes what it names, and keeps the rest", (*run).patches, false},
	{"MCP's 401 names its metadata in WWW-Authenticate", ifMCP((*run).challenges), false},
	{"MCP's metadata is at the well-known paths", ifMCP((*run).describesMCP), false},
	{"MCP refuses a foreign Origin", ifMCP((*run).refusesForeignOrigins), false},
	{"an MCP tool reads the link", ifMCP((*run).callsATool), false},
	{"a narrowed link, then a revoked one, is refused", (*run).narrowsAndRevokes, false},
	{"the host is told why a link is refused, and who changed it", (*run).explains, false},
	{"revoking all is immediate, and the relay follows", (*run).revokesAll, false},
	{"a suspension, and then revoking a user's links, holds at once", (*run).offboards, false},
	{"erasing a user closes their link at once, and later pushes store nothing", (*run).erases, false},
	{"the export's cursor leads to its next page", (*run).exports, false},
	{"a sync adds a message, and then marks it as deleted", (*run).syncs, false},
	{"a merge adds a link, and then revokes it", (*run).merges, false},
}

// Run makes every check, writes a line for each to the report, and deletes the messages that it made.
func Run(ctx context.Context, target Target, report io.Writer) error {
	r := &run{messageID: "smoke-" + rand.Text()}
	var failures []error
	passes := func(ctx context.Context, c check) bool {
		r.Session, r.leftOut = NewSession(ctx, target), ""
		if c.do(r); r.err != nil {
			fmt.Fprintf(report, "FAIL  %s\n      %v\n", c.name, r.err)
			failures = append(failures, fmt.Errorf("%s: %w", c.name, r.err))
			return false
		}
		if r.leftOut != "" {
			fmt.Fprintf(report, "skip  %s (left out: %s)\n", c.name, r.leftOut)
		} else {
			fmt.Fprintf(report, "ok    %s\n", c.name)
		}
		return true
	}
	for _, c := range checks {
		if !passes(ctx, c) && (c.needed || ctx.Err() != nil) {
			break
		}
	}
	if len(r.stored) > 0 {
		passes(context.WithoutCancel(ctx), check{name: "the host deletes its messages", do: (*run).cleansUp})
	}
	return errors.Join(failures...)
}

// store pushes a message of the user's, which the run deletes at its end.
func (r *run) store(id string, message Message) {
	message.Author = r.UserID
	r.stored = append(r.stored, id)
	r.PutMessage(id, message)
}

func (r *run) cleansUp() {
	for _, id := range r.stored {
		r.Expect(http.StatusNoContent, Request{Method: http.MethodDelete, URL: MessagePath(id), Token: r.HostToken})
	}
	r.refused(http.StatusNotFound, "MESSAGE_NOT_FOUND", get(MessagePath(r.messageID), r.HostToken))
}

func get(url, token string) Request { return Request{Method: http.MethodGet, URL: url, Token: token} }

func (r Request) into(reply any) Request {
	r.Into = reply
	return r
}

func (r Request) with(header, value string) Request {
	r.Header = map[string]string{header: value}
	return r
}

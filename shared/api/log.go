package api

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/shares"
)

// loggedIDLength is enough to follow a share through the logs, and far too little to open it. A short id is not logged.
const loggedIDLength = 6

// loggedID returns "" for a short id. It goes by what precedes any punctuation, which must not make one look long.
func loggedID(id base.ShareID) string {
	if base.IsShort(base.BeforePunctuation(id)) {
		return ""
	}
	return string(id[:loggedIDLength])
}

// logLine is a request's one line. It holds no path, query, token or text of the caller's.
type logLine struct {
	started  time.Time
	refusal  *base.Error
	deferred error
	share    base.ShareID // the one that a route without an id in its path acted on
	tool     string
	shares   []base.ShareID // those that were previewed
}

// droppedPaths collects the fields dropped from the host's replies. It has a lock because two may be read at once.
type droppedPaths struct {
	mutex sync.Mutex
	paths []string
}

func (d *droppedPaths) add(paths []string) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.paths = slices.Compact(slices.Sorted(slices.Values(append(d.paths, paths...))))
}

type logLineKey struct{}

// NoteDeferred adds to the request's log line why it left work to the relay.
func NoteDeferred(ctx context.Context, cause error) {
	if line, ok := ctx.Value(logLineKey{}).(*logLine); ok {
		line.deferred = cause
	}
}

// NoteTool adds an MCP tool's call to the request's log line, since its status is 200 whatever came of it.
func NoteTool(ctx context.Context, tool string, id base.ShareID, refusal *base.Error) {
	if line, ok := ctx.Value(logLineKey{}).(*logLine); ok {
		line.tool, line.share, line.refusal = tool, id, refusal
	}
}

// noteShare names the request's share, where its path does not.
func noteShare(ctx context.Context, id base.ShareID) {
	if line, ok := ctx.Value(logLineKey{}).(*logLine); ok {
		line.share = id
	}
}

func noteShares(ctx context.Context, ids []base.ShareID) {
	if line, ok := ctx.Value(logLineKey{}).(*logLine); ok {
		line.shares = ids[:min(len(ids), shares.MaxPreviews)]
	}
}

func (l *logLine) write(ctx context.Context, r *Request, status int) {
	level, attrs := slog.LevelInfo, append(make([]slog.Attr, 0, 8),
		slog.String("route", r.event.RouteKey),
		slog.Int("status", status),
		slog.Float64("duration_ms", float64(time.Since(l.started).Microseconds())/1000),
		slog.String("request_id", r.RequestID()))
	if r.user != "" {
		attrs = append(attrs, slog.String("user", string(r.user)))
	}
	if l.tool != "" {
		attrs = append(attrs, slog.String("tool", l.tool))
	}
	if id := loggedID(cmp.Or(l.share, r.ShareID())); id != "" {
		attrs = append(attrs, slog.String("share", id))
	}
	if ids := slices.DeleteFunc(base.Map(l.shares, loggedID), func(id string) bool { return id == "" }); len(ids) > 0 {
		attrs = append(attrs, slog.Any("shares", ids))
	}
	if len(r.ignored.paths) > 0 {
		attrs = append(attrs, slog.Any("ignored_fields", r.ignored.paths))
	}
	if l.refusal != nil {
		attrs = append(attrs, slog.String("code", string(l.refusal.Code)))
		// Unlike a 400's, these messages repeat nothing that the caller sent.
		if l.refusal.Code == base.CodeUnauthorized || l.refusal.Code == base.CodeNotShareable {
			attrs = append(attrs, slog.String("reason", l.refusal.Message))
		}
	}
	switch {
	case l.refusal != nil && l.refusal.IsFault():
		level, attrs = slog.LevelError, append(attrs, slog.String("error", l.refusal.Error()))
	case l.deferred != nil:
		level, attrs = slog.LevelWarn, append(attrs, slog.String("left_to_relay", l.deferred.Error()))
	case r.credentialsErr != nil && base.ErrorOf(r.credentialsErr).Code == base.CodeUnavailable:
		level, attrs = slog.LevelWarn, append(attrs, slog.String("unchecked_credentials", r.credentialsErr.Error()))
	case l.refusal == nil && r.memberships.Err() != nil:
		level, attrs = slog.LevelWarn, append(attrs, slog.String("unknown_memberships", r.memberships.Err().Error()))
	}
	r.Log.LogAttrs(ctx, level, "request", attrs...)
}

package api

import (
	"maps"
	"strings"

	"sharelinks/shared/internal/compress"
)

// Compressed gzips a long reply for a client that accepts it. Handler applies it to every reply, so an endpoint
// calls it only if it needs to know the compressed size.
func (r *Request) Compressed(reply Reply) Reply {
	if len(reply.Body) < compress.FromBytes || reply.Base64 || reply.Headers["Content-Encoding"] != "" {
		return reply
	}
	headers := map[string]string{}
	maps.Copy(headers, reply.Headers)
	reply.Headers = headers
	if !strings.Contains(headers["Vary"], "Accept-Encoding") {
		headers["Vary"] = strings.TrimPrefix(headers["Vary"]+", Accept-Encoding", ", ")
	}
	if !compress.Accepted(r.Header("accept-encoding")) {
		return reply
	}
	if packed, ok := compress.Base64(compress.Text([]byte(reply.Body))); ok {
		reply.Body, reply.Base64, headers["Content-Encoding"] = packed, true, "gzip"
	}
	return reply
}

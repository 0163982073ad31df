package api

import (
	"bytes"
	"compress/flate"
	"encoding/base64"
	"encoding/binary"
	"hash/crc32"
	"io"
	"maps"
	"math"
	"strconv"
	"strings"
	"sync"
)

const (
	// compressFromBytes spares short replies the work. API Gateway's HTTP APIs compress nothing themselves.
	compressFromBytes = 4 << 10
	// beforeTicket precedes every ticket in a long reply, since each is in a URL.
	beforeTicket = "ticket="
	// bytesPerTicket is the least text between tickets that is worth compressing by itself.
	bytesPerTicket = 256
)

// Compressed gzips a long reply for a client that accepts it. Handler applies it to every reply, so an endpoint
// calls it only if it needs to know the compressed size.
func (r *Request) Compressed(reply Reply) Reply {
	if len(reply.Body) < compressFromBytes || reply.Base64 || reply.Headers["Content-Encoding"] != "" {
		return reply
	}
	headers := map[string]string{}
	maps.Copy(headers, reply.Headers)
	reply.Headers = headers
	if !strings.Contains(headers["Vary"], "Accept-Encoding") {
		headers["Vary"] = strings.TrimPrefix(headers["Vary"]+", Accept-Encoding", ", ")
	}
	if !acceptsGzip(r.Header("accept-encoding")) || strings.Count(reply.Body, beforeTicket)*bytesPerTicket > len(reply.Body) {
		return reply
	}
	// Lambda's size limit applies to the base64, so use it only if it is shorter than the plain body.
	if packed := gzipAroundTickets([]byte(reply.Body)); base64.StdEncoding.EncodedLen(len(packed)) < len(reply.Body) {
		reply.Body, reply.Base64, headers["Content-Encoding"] = base64.StdEncoding.EncodeToString(packed), true, "gzip"
	}
	return reply
}

func acceptsGzip(header string) (accepted bool) {
	for entry := range strings.SplitSeq(strings.ToLower(header), ",") {
		coding, weight, weighted := strings.Cut(strings.Join(strings.Fields(entry), ""), ";q=")
		quality, err := strconv.ParseFloat(weight, 64)
		switch wanted := !weighted || err == nil && quality > 0; coding {
		case "gzip", "x-gzip":
			return wanted
		case "*":
			accepted = wanted
		}
	}
	return accepted
}

var compressors = sync.Pool{New: func() any {
	compressor, _ := flate.NewWriter(io.Discard, flate.BestSpeed) // fails only for an unknown level
	return compressor
}}

// gzipAroundTickets stores each ticket as it is, and compresses what lies between them with no memory of
// what came before. Otherwise whoever chooses a message's text could guess at a ticket, and learn from
// the reply's length whether they were right (BREACH). Browsers read only one gzip member, so this joins
// deflate blocks within one.
func gzipAroundTickets(body []byte) []byte {
	compressor := compressors.Get().(*flate.Writer)
	defer compressors.Put(compressor)
	packed := bytes.NewBufferString("\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff") // RFC 1952, with no name or time
	for rest := body; len(rest) > 0; {
		var text, ticket []byte
		text, ticket, rest = cutTicket(rest)
		compressor.Reset(packed)
		_, _ = compressor.Write(text) // a buffer never fails
		_ = compressor.Flush()
		packed.Write(storedBlock(ticket, len(rest) == 0))
	}
	trailer := binary.LittleEndian.AppendUint32(packed.Bytes(), crc32.ChecksumIEEE(body))
	return binary.LittleEndian.AppendUint32(trailer, uint32(len(body))) //nolint:gosec // gzip keeps the size modulo 2^32
}

// cutTicket splits the body around its first ticket, which ends where a URL's parameter would.
func cutTicket(body []byte) (text, ticket, rest []byte) {
	start := bytes.Index(body, []byte(beforeTicket))
	if start < 0 {
		return body, nil, nil
	}
	text, rest = body[:start+len(beforeTicket)], body[start+len(beforeTicket):]
	ticket = rest[:min(len(rest), math.MaxUint16)]
	if end := bytes.IndexAny(ticket, "\"&<\\ \n"); end >= 0 {
		ticket = ticket[:end]
	}
	return text, ticket, rest[len(ticket):]
}

// storedBlock is RFC 1951's block of bytes that are not compressed.
func storedBlock(content []byte, last bool) []byte {
	block, size := []byte{0}, uint16(len(content)) //nolint:gosec // cutTicket bounds it
	if last {
		block[0] = 1
	}
	return append(binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint16(block, size), ^size), content...)
}

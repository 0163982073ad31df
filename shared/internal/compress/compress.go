// Package compress gzips replies, which API Gateway's HTTP APIs do not do themselves.
package compress

import (
	"bytes"
	"compress/flate"
	"encoding/base64"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"strconv"
	"strings"
	"sync"
)

const (
	// FromBytes spares short replies the work.
	FromBytes = 4 << 10
	// beforeTicket precedes every ticket in a long reply, since each is in a URL.
	beforeTicket = "ticket="
	// bytesPerTicket is the least text between tickets that is worth compressing by itself.
	bytesPerTicket = 256
)

// Fixed is a text that many replies hold, compressed once.
type Fixed struct{ text, blocks []byte }

// NewFixed takes a text that holds no secret.
func NewFixed(text string) Fixed {
	var blocks bytes.Buffer
	deflate(&blocks, []byte(text))
	return Fixed{[]byte(text), blocks.Bytes()}
}

// Base64 returns the body gzipped and in base64, if the client accepts that and it is shorter. Lambda's size limit
// applies to the base64. The fixed texts are in the order in which the body has them.
func Base64(acceptEncoding, body string, fixed ...Fixed) (packed string, ok bool) {
	if !acceptsGzip(acceptEncoding) || strings.Count(body, beforeTicket)*bytesPerTicket > len(body) {
		return "", false
	}
	member := gzipAroundTickets([]byte(body), fixed...)
	if base64.StdEncoding.EncodedLen(len(member)) >= len(body) {
		return "", false
	}
	return base64.StdEncoding.EncodeToString(member), true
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
func gzipAroundTickets(body []byte, fixed ...Fixed) []byte {
	packed := bytes.NewBufferString("\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff") // RFC 1952, with no name or time
	rest := body
	for _, part := range fixed {
		if before, after, found := bytes.Cut(rest, part.text); found {
			deflateAroundTickets(packed, before)
			packed.Write(part.blocks)
			rest = after
		}
	}
	deflateAroundTickets(packed, rest)
	packed.Write(storedBlock(nil, true))
	trailer := binary.LittleEndian.AppendUint32(packed.Bytes(), crc32.ChecksumIEEE(body))
	return binary.LittleEndian.AppendUint32(trailer, uint32(len(body))) //nolint:gosec // gzip keeps the size modulo 2^32
}

func deflateAroundTickets(packed *bytes.Buffer, rest []byte) {
	for len(rest) > 0 {
		var text, ticket []byte
		text, ticket, rest = cutTicket(rest)
		deflate(packed, text)
		packed.Write(storedBlock(ticket, false))
	}
}

// deflate adds blocks that end on a byte, and refer to nothing before them.
func deflate(packed *bytes.Buffer, text []byte) {
	compressor := compressors.Get().(*flate.Writer)
	defer compressors.Put(compressor)
	compressor.Reset(packed)
	_, _ = compressor.Write(text) // a buffer never fails
	_ = compressor.Flush()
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

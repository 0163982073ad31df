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
	// shortestDeflated is about where a block's own code table starts to pay for itself.
	shortestDeflated = 128
)

// Part is a stretch of a reply.
type Part struct {
	text []byte
	// blocks are set if the text is compressed already.
	blocks []byte
}

// Text is a part that is compressed with each reply.
func Text(text []byte) Part { return Part{text: text} }

// Fixed is a part that many replies hold, compressed once. It must hold no secret.
func Fixed(text string) Part {
	var blocks bytes.Buffer
	deflate(&blocks, []byte(text))
	return Part{[]byte(text), blocks.Bytes()}
}

// Join returns the parts as they are.
func Join(parts ...Part) string {
	var joined strings.Builder
	joined.Grow(sizeOf(parts))
	for _, part := range parts {
		joined.Write(part.text)
	}
	return joined.String()
}

func sizeOf(parts []Part) (size int) {
	for _, part := range parts {
		size += len(part.text)
	}
	return size
}

// Base64 returns the parts gzipped and in base64, if that is shorter. Lambda's size limit applies to the base64.
func Base64(parts ...Part) (packed string, ok bool) {
	size, tickets := sizeOf(parts), 0
	for _, part := range parts {
		if part.blocks == nil {
			tickets += bytes.Count(part.text, []byte(beforeTicket))
		}
	}
	if tickets*bytesPerTicket > size {
		return "", false
	}
	member := gzipAroundTickets(parts...)
	if base64.StdEncoding.EncodedLen(len(member)) >= size {
		return "", false
	}
	return base64.StdEncoding.EncodeToString(member), true
}

// Accepted reads an Accept-Encoding header.
func Accepted(header string) (accepted bool) {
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
func gzipAroundTickets(parts ...Part) []byte {
	size, checksum := sizeOf(parts), uint32(0)
	packed := bytes.NewBuffer(make([]byte, 0, size*2/5))
	packed.WriteString("\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff") // RFC 1952, with no name or time
	for _, part := range parts {
		checksum = crc32.Update(checksum, crc32.IEEETable, part.text)
		packed.Write(part.blocks)
		for rest := part.text; part.blocks == nil && len(rest) > 0; {
			var text, ticket []byte
			text, ticket, rest = cutTicket(rest)
			deflate(packed, text)
			packed.Write(storedBlock(ticket, false))
		}
	}
	packed.Write(storedBlock(nil, true))
	trailer := binary.LittleEndian.AppendUint32(packed.Bytes(), checksum)
	return binary.LittleEndian.AppendUint32(trailer, uint32(size)) //nolint:gosec // gzip keeps the size modulo 2^32
}

// deflate adds blocks that end on a byte, and refer to nothing before them.
func deflate(packed *bytes.Buffer, text []byte) {
	if len(text) < shortestDeflated {
		packed.Write(storedBlock(text, false))
		return
	}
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
	block, size := []byte{0}, uint16(len(content)) //nolint:gosec // its callers bound it
	if last {
		block[0] = 1
	}
	return append(binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint16(block, size), ^size), content...)
}

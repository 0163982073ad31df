package compress

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAcceptEncoding(t *testing.T) {
	for header, want := range map[string]bool{
		"gzip": true, "gzip, deflate, br, zstd": true, "deflate, gzip": true, "GZip": true, "x-gzip": true, "*": true,
		"gzip, br": true, "br, GZIP; q=0.5": true,
		"br;q=1.0,\tgzip ; q=0.001": true, "gzip;q=1.0,deflate;q=0.6,identity;q=0.3": true, "*;q=0, gzip": true,
		"": false, "identity": false, "br": false, "gzip;q=0": false, "*, gzip;q=0.0": false, "*;q=0": false, "gzip;q=": false, "nogzip": false,
	} {
		assert.Equal(t, want, Accepted(header), header)
	}
}

func TestGzipGivesBackEveryByteInOneMember(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{beforeTicket, "ticket", `"`, "&", "é", "a few words ", strings.Repeat("x", 70_000), "\x00"}
	for range 60 {
		var body []byte
		for range 1 + random.IntN(12) {
			body = append(body, pieces[random.IntN(len(pieces))]...)
		}
		cut := random.IntN(len(body))
		parts := []Part{Text(body[:cut]), Fixed(pieces[random.IntN(len(pieces))]), Text(body[cut:])}
		packed := bytes.NewReader(gzipAroundTickets(parts...))
		reader, err := gzip.NewReader(packed)
		require.NoError(t, err)
		reader.Multistream(false)
		got, err := io.ReadAll(reader)
		require.NoError(t, err)
		require.True(t, bytes.Equal([]byte(Join(parts...)), got))
		require.Zero(t, packed.Len())
	}
}

func TestARightGuessAtATicketIsNoShorterThanAWrongOne(t *testing.T) {
	const guess, other = "Zm9yIHRoZSBwbGF5ZXIgYWxvbmUsIGFuZCBmb3IgdHdlbHZlIGhvdXJz", "aaaaaaaaaaaaaaaaaaaaaaaaaaaaBBBBBBBBBBBBBBBBBBBBBBBBBB-_"
	body := func(ticket string) []byte {
		text := strings.Repeat("a few words ", 400) + "icket=" + guess + " ?ticket=" + guess + " " + guess
		return fmt.Appendf(nil, `{"text":"%[1]s","url":"/a?ticket=%[2]s","link":"/b?ticket=%[2]s","filename":"%[1]s"}`, text, ticket)
	}
	assert.Len(t, gzipAroundTickets(Text(body(guess))), len(gzipAroundTickets(Text(body(other)))))
}

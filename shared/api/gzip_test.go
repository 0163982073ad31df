package api

import (
	"encoding/base64"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/aws/aws-lambda-go/events"
	"github.com/stretchr/testify/assert"

	"sharelinks/shared/internal/compress"
)

func TestAReplyIsLeftAloneIfGzipWouldNotShortenIt(t *testing.T) {
	request := &Request{event: events.APIGatewayV2HTTPRequest{Headers: map[string]string{"Accept-Encoding": "gzip"}}}
	noise := make([]byte, 2*compress.FromBytes)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for _, body := range []string{base64.StdEncoding.EncodeToString(noise), strings.Repeat("ticket=a ", compress.FromBytes)} {
		assert.Equal(t, Reply{Body: body, Headers: map[string]string{"Vary": "Accept-Encoding"}}, request.Compressed(Reply{Body: body}))
	}
	assert.True(t, request.Compressed(Reply{Body: strings.Repeat("a", compress.FromBytes)}).Base64)
}

func TestAnEndpointsOwnVaryIsKept(t *testing.T) {
	for own, want := range map[string]string{"Accept": "Accept, Accept-Encoding", "Accept-Encoding": "Accept-Encoding"} {
		reply := Reply{Body: strings.Repeat("a", compress.FromBytes), Headers: map[string]string{"Vary": own}}
		assert.Equal(t, want, new(Request).Compressed(reply).Headers["Vary"])
	}
}

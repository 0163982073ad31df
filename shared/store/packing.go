package store

import (
	"bytes"
	"compress/gzip"
	"io"
	"sync"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/content"
)

// These are pooled because their internal tables are far larger than most messages.
var (
	zippers   = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}
	unzippers = sync.Pool{New: func() any { return new(gzip.Reader) }}
)

// pack also returns the content's size as JSON.
func pack(message content.Content) ([]byte, int, error) {
	zipper := zippers.Get().(*gzip.Writer)
	defer zippers.Put(zipper)
	var packed bytes.Buffer
	zipper.Reset(&packed)
	encoder := jsontext.NewEncoder(zipper)
	if err := json.MarshalEncode(encoder, message); err != nil {
		return nil, 0, err
	}
	err := zipper.Close()
	return packed.Bytes(), int(encoder.OutputOffset()), err
}

// unpack also returns the content's size as JSON.
func unpack(packed []byte) (message *content.Content, size int, err error) {
	unzipper := unzippers.Get().(*gzip.Reader)
	defer unzippers.Put(unzipper)
	if err := unzipper.Reset(bytes.NewReader(packed)); err != nil {
		return nil, 0, err
	}
	plain, err := io.ReadAll(unzipper)
	if err != nil {
		return nil, 0, err
	}
	message = &content.Content{}
	return message, len(plain), json.Unmarshal(plain, message)
}

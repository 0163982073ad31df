package store

import (
	"bytes"
	"compress/gzip"
	"io"
	"sync"

	"github.com/go-json-experiment/json"

	"sharelinks/shared/internal/content"
)

// These are pooled because their internal tables are far larger than most messages.
var (
	zippers   = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}
	unzippers = sync.Pool{New: func() any { return new(gzip.Reader) }}
)

func pack(message content.Content) ([]byte, error) {
	zipper := zippers.Get().(*gzip.Writer)
	defer zippers.Put(zipper)
	var packed bytes.Buffer
	zipper.Reset(&packed)
	if err := json.MarshalWrite(zipper, message); err != nil {
		return nil, err
	}
	err := zipper.Close()
	return packed.Bytes(), err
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

package lenient

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"sharelinks/shared/internal/base"
)

// NewReader converts UTF-8 or UTF-16 text to UTF-8 without a byte-order mark.
func NewReader(text io.Reader) io.Reader {
	buffered := bufio.NewReader(text)
	start, _ := buffered.Peek(2) // an error shows again at the first Read
	return transform.NewReader(buffered, decoderFor(start))
}

func toUTF8(body []byte) ([]byte, error) {
	if isUTF16(body) && len(body)%2 == 1 {
		// A tool that knows nothing of UTF-16 may have added a line end.
		if body = bytes.TrimSuffix(body, []byte("\n")); len(body)%2 == 1 {
			return nil, base.Invalid("body", "starts as UTF-16 but ends in half a character")
		}
	}
	converted, _, err := transform.Bytes(decoderFor(body), body)
	if err != nil {
		return nil, base.Invalid("body", "must be UTF-8 or UTF-16 text")
	}
	return converted, nil
}

func isUTF16(start []byte) bool {
	return len(start) >= 2 && (start[0] == 0 || start[1] == 0 || start[0] >= 0xfe && start[1] >= 0xfe)
}

// decoderFor detects the encoding from the byte-order mark or, since our texts start in ASCII, from the position of a zero byte.
func decoderFor(start []byte) transform.Transformer {
	if !isUTF16(start) {
		return unicode.BOMOverride(transform.Nop)
	}
	order := unicode.LittleEndian
	if start[0] == 0 {
		order = unicode.BigEndian
	}
	return unicode.UTF16(order, unicode.UseBOM).NewDecoder()
}

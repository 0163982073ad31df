// Package guard inspects the fields that a host sends and the service would drop, so that none that restricts
// access is lost. It checks pushes, replies from MESSAGE_URL and imports.
package guard

import (
	"bytes"
	"fmt"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/rawjson"
	"sharelinks/shared/lenient"
)

// Fault is a field that the service cannot store and cannot safely ignore.
type Fault struct {
	Path string
	// Problem is the rest of a sentence that starts with the path.
	Problem string
}

// maxPathLength keeps a host's own keys, which we repeat back, to a readable length.
const maxPathLength = 200

// Refusal is the fault as a route reports it, or nil.
func (f *Fault) Refusal() error {
	if f == nil {
		return nil
	}
	return base.Invalid(clipped(f.Path), "%s", f.Problem)
}

func clipped(path string) string { return fmt.Sprintf("%.*s", maxPathLength, path) }

// Standard gives a body as UTF-8 without trailing commas, whatever else is wrong with it.
func Standard(body []byte) jsontext.Value {
	if !bytes.HasPrefix(body, []byte(`{"`)) {
		body, _ = io.ReadAll(lenient.NewReader(bytes.NewReader(body))) // what cannot be converted is replaced
	}
	tidied, _ := rawjson.Tidy(body)
	return tidied
}

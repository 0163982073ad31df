// Package docs carries the OpenAPI document into the sharelinks command, which runs without a checkout.
// It is here because a package can embed only the files beneath it.
package docs

import _ "embed"

// OpenAPI is openapi.yaml.
//
//go:embed openapi.yaml
var OpenAPI string

//go:build template

package rehearsal

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/infra/template"
	"sharelinks/scripts/smoke/scenario"
)

// The rehearsal is worth something only if a wrong template fails it.
func TestASpoiltTemplateIsCaught(t *testing.T) {
	role := func(f template.Function) string { return strings.TrimSuffix(f.Role, ".Arn") }
	itself := func(f template.Function) string { return f.LogicalID }
	for _, test := range []struct {
		name, function string
		resource       func(template.Function) string
		from, to       string // in the resource's properties
		finding        string
		usersNotice    bool
	}{
		{"a grant on the table is taken out", "create-share", role, `"dynamodb:PutItem"`, `[]`, "create-share is refused dynamodb:PutItem", true},
		{"the previews' grant is taken out", "preview-shares", role, `"dynamodb:BatchGetItem"`, `[]`, "preview-shares is refused dynamodb:BatchGetItem", true},
		{"a grant misses its index", "list-own-shares", role, `/index/by-creator`, ``, "list-own-shares is refused dynamodb:Query", true},
		{"a presigned URL's grant is taken out", "get-audio", role, `"s3:GetObject"`, `[]`, "get-audio is refused s3:GetObject", true},
		{"the topic's key is withheld", "create-share", role, `,"kms:GenerateDataKey"`, ``, "create-share is refused kms:GenerateDataKey", false},
		{"a needless grant is added", "get-message", role, `"dynamodb:BatchGetItem"`, `["dynamodb:BatchGetItem","dynamodb:Scan"]`, "get-message never used dynamodb:Scan", false},
		{"a variable is taken out", "get-share", itself, `"TABLE_NAME"`, `"UNREAD"`, "TABLE_NAME must be set", true},
	} {
		t.Run(test.name, func(t *testing.T) {
			source := readTemplate(t)
			functions, err := source.Functions()
			require.NoError(t, err)
			id := test.resource(functions[test.function])
			resource := source.Resources[id]
			require.Contains(t, string(resource.Properties), test.from)
			resource.Properties = []byte(strings.Replace(string(resource.Properties), test.from, test.to, 1))
			source.Resources[id] = resource

			d := deploy(t, source)
			err = scenario.Run(t.Context(), d.as("sharer"), io.Discard)
			assert.Equal(t, test.usersNotice, err != nil, "the scenario gave %v", err)
			assert.Contains(t, strings.Join(d.findings(), "\n"), test.finding)
		})
	}
}

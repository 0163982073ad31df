package apispec_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/apispec"
	"sharelinks/shared/api"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// operations returns the document's operations by route key.
func operations(t *testing.T) map[string]*openapi3.Operation {
	document, err := apispec.Document()
	require.NoError(t, err)
	byKey := map[string]*openapi3.Operation{}
	for path, item := range document.Paths.Map() {
		for method, operation := range item.Operations() {
			byKey[method+" "+path] = operation
		}
	}
	return byKey
}

func TestTheDocumentAndItsExamplesAreValid(t *testing.T) {
	document, err := apispec.Document()
	require.NoError(t, err)
	require.NoError(t, document.Validate(t.Context()))
	for key, operation := range operations(t) {
		assert.NotEmpty(t, operation.OperationID, key)
		assert.NotEmpty(t, operation.Summary, key)
		assert.NotEmpty(t, operation.Description, key)
	}
}

func TestTheDocumentAndTheRouteTableAgree(t *testing.T) {
	security := map[routes.Callers]openapi3.SecurityRequirements{
		routes.Anyone: {{}, {"userToken": {}}, {"apiKey": {}}},
		routes.Users:  {{"userToken": {}}, {"apiKey": {}}},
		routes.Host:   {{"hostToken": {}}},
		routes.Public: {},
	}
	described := operations(t)
	var served []string
	for _, function := range routes.Table {
		for _, key := range function.RouteKeys(settings.DefaultBasePath) {
			if plain, greedy := strings.CutSuffix(key, "/{rest+}"); greedy { // which OpenAPI can give only in words
				assert.Contains(t, described[plain].Description, "slash")
				continue
			}
			served = append(served, key)
			if operation := described[key]; operation != nil {
				want := security[function.Callers]
				if function.AdmitsHost {
					want = slices.Concat(want, security[routes.Host])
				}
				if strings.Contains(key, " /.well-known/") {
					want = security[routes.Public]
				} else if strings.HasSuffix(key, " /mcp") { // its handler demands the user, to say where to sign in
					want = security[routes.Users]
				}
				assert.Equal(t, &want, operation.Security, "who may call %s", key)
			}
		}
	}
	assert.ElementsMatch(t, served, slices.Collect(maps.Keys(described)))
}

func TestTheDocumentHasEveryErrorCodeUnderItsStatus(t *testing.T) {
	described := map[sharing.Code]string{}
	for key, operation := range operations(t) {
		for status, response := range operation.Responses.Map() {
			if content := response.Value.Content["application/json"]; content != nil {
				for _, code := range codesIn(content.Schema.Value) {
					assert.Equal(t, strconv.Itoa(api.StatusOf(code)), status, "%s of %s", code, key)
					described[code] = status
				}
			}
		}
	}
	assert.ElementsMatch(t, declaredCodes(t), slices.Collect(maps.Keys(described)))
}

func codesIn(schema *openapi3.Schema) (codes []sharing.Code) {
	if property := schema.Properties["code"]; property != nil {
		for _, code := range property.Value.Enum {
			codes = append(codes, sharing.Code(code.(string)))
		}
	}
	for _, part := range slices.Concat(schema.AllOf, schema.OneOf) {
		codes = append(codes, codesIn(part.Value)...)
	}
	return codes
}

// declaredCodes reads the source, so that a new code cannot be left out of a list here.
func declaredCodes(t *testing.T) (codes []sharing.Code) {
	file, err := parser.ParseFile(token.NewFileSet(), "../../shared/internal/base/errors.go", nil, 0)
	require.NoError(t, err)
	for node := range ast.Preorder(file) {
		if spec, ok := node.(*ast.ValueSpec); ok {
			if kind, ok := spec.Type.(*ast.Ident); ok && kind.Name == "Code" {
				code, err := strconv.Unquote(spec.Values[0].(*ast.BasicLit).Value)
				require.NoError(t, err)
				codes = append(codes, sharing.Code(code))
			}
		}
	}
	return codes
}

func TestEveryObjectInAReplyIsClosed(t *testing.T) {
	var requireClosed func(where string, schema *openapi3.Schema)
	requireClosed = func(where string, schema *openapi3.Schema) {
		if schema.Type.Is("object") {
			assert.Equal(t, new(false), schema.AdditionalProperties.Has, "%s allows any key", where)
			assert.True(t, len(schema.Required) > 0 || strings.Contains(where, ".history.changes"), "%s requires no key", where)
			assert.Subset(t, slices.Collect(maps.Keys(schema.Properties)), schema.Required, where)
		}
		for name, property := range schema.Properties {
			requireClosed(where+"."+name, property.Value)
		}
		for _, part := range slices.Concat(schema.AllOf, schema.OneOf, openapi3.SchemaRefs{schema.Items}) {
			if part != nil {
				requireClosed(where, part.Value)
			}
		}
	}
	for key, operation := range operations(t) {
		for status, response := range operation.Responses.Map() {
			if content := response.Value.Content["application/json"]; content != nil {
				requireClosed(key+" "+status+" body", content.Schema.Value)
			}
		}
	}
}

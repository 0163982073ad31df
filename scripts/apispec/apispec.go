// Package apispec holds the service to docs/openapi.yaml. The testbed passes it every exchange.
package apispec

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/go-json-experiment/json"

	"sharelinks/docs"
	"sharelinks/scripts/internal/gunzip"
)

const jsonType = "application/json"

// HostFormHeader marks a message that a test sends in another form than ours. The document describes
// those in words alone, so that a generated client has one plain type. Only the reply is checked.
const HostFormHeader = "X-Testbed-Host-Form"

// briefErrors keeps an error from printing a whole schema and body.
var briefErrors = []openapi3.SchemaValidationOption{openapi3.DisableSchemaErrorDetails()}

// Document returns docs/openapi.yaml. It is shared, so callers must not change it.
var Document = sync.OnceValues(func() (*openapi3.T, error) {
	loader := openapi3.NewLoader()
	loader.IncludeOrigin = true // for the order of examples
	return loader.LoadFromData([]byte(docs.OpenAPI))
})

// Check reports how an exchange with a service under basePath differs from the document. Every reply
// must fit. So must a request that was accepted, once read as the clean request that it stands for.
// One that was refused may be bad on purpose.
func Check(basePath string, req *http.Request, reqBody []byte, status int, header http.Header, body []byte) error {
	document, err := Document()
	if err != nil {
		return err
	}
	call, found := findOperation(document, basePath, req)
	if !found {
		return checkUnknownRoute(document, status, body)
	}
	if err := checkReply(call, status, header, body); err != nil {
		return fmt.Errorf("the reply of %s: %w", call.Route.Operation.OperationID, err)
	}
	if status >= http.StatusBadRequest || req.Header.Get(HostFormHeader) != "" {
		return nil
	}
	if err := checkRequest(call, reqBody); err != nil {
		return fmt.Errorf("an accepted request to %s: %w", call.Route.Operation.OperationID, err)
	}
	return nil
}

func checkUnknownRoute(document *openapi3.T, status int, body []byte) error {
	var refusal any
	if status != http.StatusNotFound || json.Unmarshal(body, &refusal) != nil ||
		document.Components.Schemas["GatewayError"].Value.VisitJSON(refusal) != nil {
		return errors.New("no such route is described, so only API Gateway's 404 may answer")
	}
	return nil
}

func checkReply(call openapi3filter.RequestValidationInput, status int, header http.Header, body []byte) (err error) {
	if call.Route, err = inAskedShape(call.Route, call.Request, status, header); err != nil {
		return err
	}
	headOnly := call.Request.Method == http.MethodHead
	if call.Route.Operation.OperationID == "getPage" && call.Request.URL.Query().Get("check") != "" && len(body) == 0 {
		headOnly = true // OpenAPI cannot say that a parameter takes the body away
	}
	call.Request = &http.Request{Method: http.MethodGet} // kin-openapi would pass any reply to HEAD
	if header.Get("Content-Encoding") == "gzip" && !headOnly {
		if body, err = gunzip.Bytes(body); err != nil {
			return err
		}
	}
	if strings.HasPrefix(header.Get("Content-Type"), jsonType) && !headOnly {
		if body, err = sampled(body); err != nil {
			return err
		}
	}
	if described := call.Route.Operation.Responses.Status(status); described != nil && len(described.Value.Content) == 0 && len(body) > 0 {
		return errors.New("it has a body, and none is described")
	}
	return openapi3filter.ValidateResponse(context.Background(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &call, Status: status, Header: header, Body: io.NopCloser(bytes.NewReader(body)),
		Options: &openapi3filter.Options{IncludeResponseStatus: true, ExcludeResponseBody: headOnly, SchemaValidationOptions: briefErrors},
	})
}

func checkRequest(call openapi3filter.RequestValidationInput, body []byte) (err error) {
	if call.Request, err = cleanRequest(call.Request, body, call.Route.Operation); err != nil {
		return err
	}
	call.Options = &openapi3filter.Options{SkipSettingDefaults: true, AuthenticationFunc: requireCredentials, SchemaValidationOptions: briefErrors}
	return openapi3filter.ValidateRequest(context.Background(), &call)
}

// requireCredentials sees only that they were sent. Whether they are good is the service's to say.
func requireCredentials(_ context.Context, input *openapi3filter.AuthenticationInput) error {
	header := "Authorization"
	if input.SecurityScheme.Type == "apiKey" {
		header = input.SecurityScheme.Name
	}
	if input.RequestValidationInput.Request.Header.Get(header) == "" {
		return fmt.Errorf("it has no %s header", header)
	}
	return nil
}

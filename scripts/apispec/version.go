package apispec

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"mime"
	"net/http"
	"path"
	"strconv"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/routers"
)

// These extensions give a reply's schema for each version that Accept may name, and for Prefer: return=minimal.
const (
	byVersion = "x-schema-by-accept-version"
	ifMinimal = "x-schema-if-minimal"
)

// inAskedShape returns the route with the schema that the request asked for under status.
func inAskedShape(route *routers.Route, req *http.Request, status int, header http.Header) (*routers.Route, error) {
	described := route.Operation.Responses.Status(status)
	if described == nil || described.Value.Content[jsonType] == nil {
		return route, nil
	}
	extensions := described.Value.Content[jsonType].Extensions
	versions, _ := extensions[byVersion].(map[string]any)
	wanted, named := mostWanted(versions, req.Header.Values("Accept")).(map[string]any)
	if header.Get("Preference-Applied") != "" {
		if req.Header.Get("Prefer") == "" {
			return nil, errors.New("it has Preference-Applied, and the request has no Prefer")
		}
		wanted, named = extensions[ifMinimal].(map[string]any)
	}
	if !named {
		return route, nil
	}
	ref, _ := wanted["$ref"].(string) // kin-openapi resolves none inside an extension
	schema := route.Spec.Components.Schemas[path.Base(ref)]
	if schema == nil {
		return nil, fmt.Errorf("an extension names no schema with %q", ref)
	}
	// Copies, since the document is shared.
	response, operation, versioned := *described.Value, *route.Operation, *route
	response.Content = maps.Clone(response.Content)
	response.Content[jsonType] = &openapi3.MediaType{Schema: schema}
	operation.Responses = openapi3.NewResponses(openapi3.WithStatus(status, &openapi3.ResponseRef{Value: &response}))
	versioned.Operation = &operation
	return &versioned, nil
}

// mostWanted returns the entry of versions that Accept gives the highest q, or nil if it names none.
func mostWanted(versions map[string]any, accept []string) (best any) {
	highest := 0.0
	for entry := range strings.SplitSeq(strings.Join(accept, ","), ",") {
		_, parameters, _ := mime.ParseMediaType(entry)
		quality, _ := strconv.ParseFloat(cmp.Or(parameters["q"], "1"), 64)
		if version := versions[parameters["version"]]; version != nil && quality > highest {
			best, highest = version, quality
		}
	}
	return best
}

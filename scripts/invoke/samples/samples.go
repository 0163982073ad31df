// Package samples makes the files under events/ from the endpoints' examples, and puts fresh tokens
// in them.
package samples

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"net/url"
	"regexp"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/scripts/internal/examples"
	"sharelinks/shared/auth"
	"sharelinks/shared/routes"
)

// Dir holds the files, from the project's root.
const Dir = "events"

const domain = "127.0.0.1:8080"

// sentAt is fixed, so that the files change only when the table does. No function reads it.
var sentAt = time.Date(2030, time.January, 2, 3, 4, 5, 0, time.UTC)

// FileName returns the name of a function's file in Dir.
func FileName(name routes.Name) string { return string(name) + ".json" }

// Render returns the content of a function's file.
func Render(function routes.Function) ([]byte, error) {
	var event any = events.EventBridgeEvent{
		Version: "0", ID: "sample", Source: "aws.events", DetailType: "Scheduled Event",
		Time: sentAt, Resources: []string{}, Detail: []byte("{}"),
	}
	if function.Callers != routes.Nobody {
		var err error
		if event, err = httpEvent(function); err != nil {
			return nil, err
		}
	}
	file, err := json.Marshal(event, json.OmitZeroStructFields(true), json.Deterministic(true), jsontext.WithIndent("  "))
	return append(file, '\n'), err
}

func httpEvent(function routes.Function) (events.APIGatewayV2HTTPRequest, error) {
	request, err := examples.RequestTo(function)
	event := events.APIGatewayV2HTTPRequest{
		Version: "2.0", RouteKey: request.RouteKey, RawPath: request.Path, PathParameters: request.Parameters,
		RawQueryString: request.Query, QueryStringParameters: map[string]string{},
		Headers: map[string]string{"host": domain},
		Body:    request.Body,
		RequestContext: events.APIGatewayV2HTTPRequestContext{
			RouteKey: request.RouteKey, Stage: "$default", RequestID: "sample", APIID: "local", DomainName: domain,
			Time: sentAt.Format("02/Jan/2006:15:04:05 -0700"), TimeEpoch: sentAt.UnixMilli(),
			HTTP: events.APIGatewayV2HTTPRequestContextHTTPDescription{Method: request.Method, Path: request.Path, Protocol: "HTTP/1.1", SourceIP: "127.0.0.1"},
		},
	}
	query, queryErr := url.ParseQuery(request.Query)
	for name := range query {
		event.QueryStringParameters[name] = query.Get(name)
	}
	if request.Caller != "" {
		event.Headers["authorization"] = "Bearer {{token:" + request.Caller + "}}"
	}
	if request.ContentType != "" {
		event.Headers["content-type"] = request.ContentType
	}
	if request.ContentType == examples.Form {
		event.Body, event.IsBase64Encoded = base64.StdEncoding.EncodeToString([]byte(request.Body)), true
	}
	return event, cmp.Or(err, queryErr)
}

var placeholder = regexp.MustCompile(`\{\{token:([^{}"\\]+)\}\}`)

// WithTokens replaces each {{token:USER}} in an event. The user "host" gets the directory scope.
func WithTokens(event []byte, tokenOf func(user, scope string) (string, error)) ([]byte, error) {
	for _, match := range placeholder.FindAllSubmatch(event, -1) {
		user, scope := string(match[1]), ""
		if user == examples.Host {
			scope = auth.DirectoryScope
		}
		token, err := tokenOf(user, scope)
		if err != nil {
			return nil, fmt.Errorf("get a token for %s: %w", user, err)
		}
		event = bytes.ReplaceAll(event, match[0], []byte(token))
	}
	return event, nil
}

// WithTickets replaces each {{ticket:SHARE}} in an event.
func WithTickets(event []byte, open func(share string) (string, error)) (_ []byte, err error) {
	filled := examples.WithTickets(string(event), func(share string) string {
		ticket, openErr := open(share)
		if openErr != nil {
			err = fmt.Errorf("get a ticket for %s: %w", share, openErr)
		}
		return ticket
	})
	return []byte(filled), err
}

package examples

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

// Host is the caller whose token has the directory scope.
const Host = "host"

// The types of a request's body.
const (
	JSON = "application/json"
	Form = "application/x-www-form-urlencoded"
)

// Request is an example, filled in for the default base path.
type Request struct {
	Function          routes.Function
	Caller            string // a demo user, Host, or empty
	RouteKey          string
	Method, Path      string
	Query             string
	ContentType, Body string
	// Parameters are the values of the route's variables.
	Parameters map[string]string
}

// Requests returns every example's request.
func Requests() ([]Request, error) {
	requests := make([]Request, len(All))
	for i, example := range All {
		function, found := routes.Find(example.Endpoint.Name)
		if !found {
			return nil, fmt.Errorf("%s has an example but no row in the route table", example.Endpoint.Name)
		}
		var err error
		if requests[i], err = RequestTo(function); err != nil {
			return nil, err
		}
	}
	return requests, nil
}

// RequestTo returns the request of a function that has routes.
func RequestTo(function routes.Function) (Request, error) {
	var example Example
	if i := slices.IndexFunc(All, func(e Example) bool { return e.Endpoint.Name == function.Name }); i >= 0 {
		example = All[i]
	}
	request := Request{
		Function: function, Caller: example.caller, RouteKey: function.RouteKeys(settings.DefaultBasePath)[0],
		Query: example.query, Body: example.body, Parameters: map[string]string{},
	}
	if function.Callers == routes.Host {
		request.Caller = Host
	}
	switch {
	case example.isForm:
		request.ContentType = Form
	case example.body != "":
		request.ContentType = JSON
	}

	method, route, _ := strings.Cut(request.RouteKey, " ")
	segments := strings.Split(route, "/")
	for i, segment := range segments {
		if name := strings.Trim(segment, "{}"); name != segment {
			if segments[i] = cmp.Or(example.path[name], demoPath[name]); segments[i] == "" {
				return Request{}, fmt.Errorf("the example of %s has no value for %s", function.Name, segment)
			}
			request.Parameters[name] = segments[i]
		}
	}
	request.Method, request.Path = method, strings.Join(segments, "/")
	return request, nil
}

// Target is the path with any query.
func (r Request) Target() string { return strings.TrimSuffix(r.Path+"?"+r.Query, "?") }

var demoID = regexp.MustCompile(`\bdemo-[\w-]+`)

// Renamed aims the request at other data: each id in names is replaced, and each other id that
// starts with "demo-" gets the suffix.
func (r Request) Renamed(names map[string]string, suffix string) Request {
	rename := func(text string) string {
		return demoID.ReplaceAllStringFunc(text, func(id string) string { return cmp.Or(names[id], id+suffix) })
	}
	parameters := map[string]string{}
	for name, value := range r.Parameters {
		parameters[name] = rename(value)
	}
	r.Path, r.Query, r.Body, r.Parameters = rename(r.Path), rename(r.Query), rename(r.Body), parameters
	return r
}

var ticketPlaceholder = regexp.MustCompile(`\{\{ticket:([\w-]+)\}\}`)

// WithTickets replaces each {{ticket:SHARE}} in a text. open is asked once for each share.
func WithTickets(text string, open func(share string) string) string {
	for _, match := range ticketPlaceholder.FindAllStringSubmatch(text, -1) {
		if strings.Contains(text, match[0]) {
			text = strings.ReplaceAll(text, match[0], open(match[1]))
		}
	}
	return text
}

package testbed

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"strings"

	"github.com/stretchr/testify/require"

	"sharelinks/scripts/apispec"
)

// JSON is a JSON object.
type JSON = map[string]any

// Client sends requests to one instance as one caller. It follows no redirect.
type Client struct {
	instance *Instance
	header   http.Header
}

// Anonymous returns a client without credentials.
func (i *Instance) Anonymous() Client { return Client{i, http.Header{}} }

// As returns a client signed in as the user, or an anonymous one for "".
func (i *Instance) As(user string) Client {
	i.t.Helper()
	if user == "" {
		return i.Anonymous()
	}
	return i.Bearer(i.Token(user))
}

// Host returns a client with the directory scope.
func (i *Instance) Host() Client {
	i.t.Helper()
	return i.Bearer(i.HostToken())
}

// Bearer returns a client that sends the token, whatever it is.
func (i *Instance) Bearer(token string) Client {
	return i.Anonymous().Header("Authorization", "Bearer "+token)
}

// Header returns a client that also sends the header. An empty value leaves the header out.
func (c Client) Header(name, value string) Client {
	c.header = c.header.Clone()
	if c.header.Set(name, value); value == "" {
		c.header[http.CanonicalHeaderKey(name)] = nil
	}
	return c
}

// From returns a client that the gateway sees at the IP address.
func (c Client) From(address string) Client { return c.Header(sourceHeader, address) }

// InHostForm returns a client whose bodies are not held to our own form of a message.
func (c Client) InHostForm() Client { return c.Header(apispec.HostFormHeader, "true") }

// Try sends a request and never fails the test, so it is safe in a goroutine. The target is a path
// with any query, or a whole URL such as a presigned one. A string or []byte body goes as it is, with
// no Content-Type; nil is no body; anything else goes as JSON.
func (c Client) Try(method, target string, body any) (*Reply, error) {
	header := c.header.Clone()
	var content []byte
	switch body := body.(type) {
	case nil:
	case []byte:
		content = body
	case string:
		content = []byte(body)
	default:
		var err error
		if content, err = json.Marshal(body); err != nil {
			return nil, err
		}
		if _, set := header["Content-Type"]; !set {
			header.Set("Content-Type", "application/json")
		}
	}
	if strings.HasPrefix(target, "/") {
		target = c.instance.URL + target
	}
	request, err := http.NewRequest(method, target, bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	request.Header = header
	return c.instance.Send(request)
}

// Send sends a request exactly as it was built. Like Try, it never fails the test.
func (i *Instance) Send(request *http.Request) (*Reply, error) {
	response, err := i.http.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return &Reply{Status: response.StatusCode, Header: response.Header, Body: body, request: request, instance: i}, err
}

// Do is Try, and fails the test if no reply comes.
func (c Client) Do(method, target string, body any) *Reply {
	c.instance.t.Helper()
	reply, err := c.Try(method, target, body)
	require.NoError(c.instance.t, err)
	return reply
}

// Get is Do with GET.
func (c Client) Get(target string) *Reply {
	c.instance.t.Helper()
	return c.Do(http.MethodGet, target, nil)
}

// Head is Do with HEAD.
func (c Client) Head(target string) *Reply {
	c.instance.t.Helper()
	return c.Do(http.MethodHead, target, nil)
}

// Post is Do with POST.
func (c Client) Post(target string, body any) *Reply {
	c.instance.t.Helper()
	return c.Do(http.MethodPost, target, body)
}

// Put is Do with PUT.
func (c Client) Put(target string, body any) *Reply {
	c.instance.t.Helper()
	return c.Do(http.MethodPut, target, body)
}

// Delete is Do with DELETE.
func (c Client) Delete(target string) *Reply {
	c.instance.t.Helper()
	return c.Do(http.MethodDelete, target, nil)
}

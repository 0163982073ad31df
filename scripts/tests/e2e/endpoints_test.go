package e2e

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"sharelinks/scripts/internal/examples"
	"sharelinks/scripts/internal/localtest"
	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/routes"
)

// These tests take in a new endpoint through its example. make test-quick picks them by their prefix.

func newDemoOffice(t *testing.T) (office, []examples.Request) {
	o := newOffice(t)
	require.NoError(t, demo.Load(t.Context(), o.Service, o.Stack.Bucket))
	requests, err := examples.Requests()
	require.NoError(t, err)
	return o, requests
}

func (o office) sendExample(example examples.Request, body string) *testbed.Reply {
	o.t.Helper()
	example.Body = body
	return localtest.Send(o.Instance, example)
}

func TestEachEndpointsExampleSucceedsAndSpoilsNoOther(t *testing.T) {
	o, requests := newDemoOffice(t)
	for _, example := range append(requests, requests...) {
		reply := o.sendExample(example, example.Body)
		assert.Less(t, reply.Status, http.StatusBadRequest, reply)
	}
}

func TestEachEndpointUsesTheOneDecoder(t *testing.T) {
	o, requests := newDemoOffice(t)
	for _, example := range requests {
		if example.ContentType != examples.JSON || example.Function.Name == routes.MCP { // whose SDK reads the envelope
			continue
		}
		example = localtest.WithTickets(o.Instance, example)
		withComma := strings.TrimSuffix(example.Body, "}") + ",}"
		reply := o.sendExample(example, savedAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))(withComma))
		assert.Less(t, reply.Status, http.StatusBadRequest, reply)

		first := strings.Split(example.Body, `"`)[1]
		o.invalid("repeated key", func() *testbed.Reply { return o.sendExample(example, `{"`+first+`":null,`+example.Body[1:]) })
	}
}

func TestEachEndpointForUsersNeedsAToken(t *testing.T) {
	o, requests := newDemoOffice(t)
	claims := "?user_id=author&ticket=" + o.ticket(demo.Author, demo.Link)
	named := o.Anonymous().Header("X-User-Id", "author").Header("X-Forwarded-User", "author").Header("Cookie", "user_id=author")
	for _, example := range requests {
		if example.Function.Callers != routes.Users {
			continue
		}
		for _, key := range example.Function.RouteKeys(o.Settings.BasePath) {
			method, path, _ := strings.Cut(key, " ")
			for name, value := range example.Parameters {
				path = strings.Replace(path, "{"+name+"}", value, 1)
			}
			reply := named.Do(method, path+claims, example.Body)
			o.refused(reply, 401, "UNAUTHORIZED")
			assert.Equal(t, "Bearer", reply.Header.Get("WWW-Authenticate"))
		}
	}
}

func TestEachEndpointOfTheDirectoryIsForTheHostAlone(t *testing.T) {
	o, requests := newDemoOffice(t)
	for _, example := range requests {
		if example.Function.Callers != routes.Host {
			continue
		}
		o.writesNothing(func() {
			for _, stranger := range []testbed.Client{o.Anonymous(), o.Bearer("nonsense")} {
				o.refused(stranger.Do(example.Method, example.Target(), example.Body), 401, "UNAUTHORIZED")
			}
			for _, user := range []testbed.Client{o.As("author"), o.As("host"), o.Bearer(o.OpaqueToken("host"))} {
				o.refused(user.Do(example.Method, example.Target(), example.Body), 403, "FORBIDDEN")
			}
		})
	}
}

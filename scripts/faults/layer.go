// Package faults is a layer for tests between the service's HTTP clients and the stand-ins for
// DynamoDB, SNS, the identity provider and the host. The real SDK sits above it, so its retries, time-outs and
// error handling are part of what is tested.
//
//	var layer faults.Layer
//	bed := testbed.New(t, testbed.WrapTransport(layer.Wrap))
//	layer.Set(faults.When(faults.SNS.Takes, faults.Down))
package faults

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
)

// Service is whom a call goes to.
type Service string

// The services. S3 is not one: the functions only sign URLs for it.
const (
	DynamoDB Service = "DynamoDB"
	SNS      Service = "SNS"
	Identity Service = "identity"
	Host     Service = "host" // any path with /messages/ or /memberships in it
)

// Takes reports whether the call goes to the service.
func (s Service) Takes(call Call) bool { return call.Service == s }

// Call is one outgoing HTTP request. Each of the SDK's attempts is a call of its own.
type Call struct {
	Context   context.Context
	Service   Service
	Operation string // such as "UpdateItem"; for the identity provider and the host, the path
	Body      []byte
}

// Writes reports whether the call changes the table.
func (c Call) Writes() bool {
	return slices.Contains([]string{"PutItem", "UpdateItem", "DeleteItem"}, c.Operation)
}

// Mentions reports whether the call's body holds the text.
func (c Call) Mentions(text string) bool { return bytes.Contains(c.Body, []byte(text)) }

// Reply is a whole response.
type Reply struct {
	Status int
	Body   []byte
}

// Send passes a call on.
type Send func(Call) (Reply, error)

// Fault decides what becomes of a call. It may change it, answer it, or pass it on to send.
type Fault func(call Call, send Send) (Reply, error)

// Layer applies its faults to every call of the transports that it wraps. The zero value has none.
type Layer struct{ faults atomic.Pointer[[]Fault] }

// Set replaces the layer's faults. The first sees a call first.
func (l *Layer) Set(faults ...Fault) { l.faults.Store(&faults) }

// Heal removes all faults.
func (l *Layer) Heal() { l.Set() }

// Wrap puts the layer above a transport.
func (l *Layer) Wrap(next http.RoundTripper) http.RoundTripper { return transport{l, next} }

type transport struct {
	layer *Layer
	next  http.RoundTripper
}

func (t transport) RoundTrip(request *http.Request) (*http.Response, error) {
	call, err := callOf(request)
	if err != nil {
		return nil, err
	}
	send := func(call Call) (Reply, error) { return t.send(request, call) }
	if faults := t.layer.faults.Load(); faults != nil {
		for _, fault := range slices.Backward(*faults) {
			inner := send
			send = func(call Call) (Reply, error) { return fault(call, inner) }
		}
	}
	reply, err := send(call)
	if err != nil {
		return nil, err
	}
	return &http.Response{
		StatusCode: reply.Status, Header: http.Header{}, Request: request,
		Body: io.NopCloser(bytes.NewReader(reply.Body)), ContentLength: int64(len(reply.Body)),
	}, nil
}

// send keeps the original signature, which the stand-ins do not hold against a changed body.
func (t transport) send(original *http.Request, call Call) (Reply, error) {
	request, err := http.NewRequestWithContext(call.Context, original.Method, original.URL.String(), bytes.NewReader(call.Body))
	if err != nil {
		return Reply{}, err
	}
	request.Header = original.Header
	response, err := t.next.RoundTrip(request)
	if err != nil {
		return Reply{}, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return Reply{response.StatusCode, body}, err
}

func callOf(request *http.Request) (call Call, err error) {
	call = Call{Context: request.Context(), Service: Identity, Operation: request.URL.Path}
	if request.Body != nil {
		defer request.Body.Close()
		call.Body, err = io.ReadAll(request.Body)
	}
	if _, operation, found := strings.Cut(request.Header.Get("X-Amz-Target"), "."); found {
		call.Service, call.Operation = DynamoDB, operation
	} else if bytes.HasPrefix(call.Body, []byte("Action=PublishBatch")) {
		call.Service, call.Operation = SNS, "PublishBatch"
	} else if strings.Contains(call.Operation, "/messages/") || strings.Contains(call.Operation, "/memberships") {
		call.Service = Host
	}
	return call, err
}

package faults

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"syscall"
)

// Down refuses the connection.
func Down(Call, Send) (Reply, error) {
	return Reply{}, &net.OpError{Op: "dial", Net: "tcp", Err: syscall.ECONNREFUSED}
}

// Hang says nothing until the caller gives up.
func Hang(call Call, _ Send) (Reply, error) {
	<-call.Context.Done()
	return Reply{}, call.Context.Err()
}

// LoseReply lets the call take effect and then breaks the connection. The SDK sends it again.
func LoseReply(call Call, send Send) (Reply, error) {
	if _, err := send(call); err != nil {
		return Reply{}, err
	}
	return Reply{}, &net.OpError{Op: "read", Net: "tcp", Err: syscall.ECONNRESET}
}

// Throttle answers as the service does when it is asked too much.
func Throttle(call Call, _ Send) (Reply, error) {
	if call.Service == DynamoDB {
		return refusal(call, http.StatusBadRequest, "ProvisionedThroughputExceededException"), nil
	}
	return refusal(call, http.StatusTooManyRequests, "Throttling"), nil
}

// Break answers 500.
func Break(call Call, _ Send) (Reply, error) {
	return refusal(call, http.StatusInternalServerError, "InternalServerError"), nil
}

// Reject answers with an error that the SDK does not try again after.
func Reject(call Call, _ Send) (Reply, error) {
	return refusal(call, http.StatusBadRequest, "ValidationException"), nil
}

// Answer gives a reply of the test's own, in place of the service's.
func Answer(status int, body string) Fault {
	return func(Call, Send) (Reply, error) { return Reply{status, []byte(body)}, nil }
}

func refusal(call Call, status int, code string) Reply {
	format := `{"__type": "com.amazonaws.dynamodb.v20120810#%s", "message": "injected"}`
	if call.Service == SNS {
		format = `<ErrorResponse><Error><Code>%s</Code><Message>injected</Message></Error></ErrorResponse>`
	}
	return Reply{status, fmt.Appendf(nil, format, code)}
}

// killed is what a function that has died gets, so that the SDK does not wait to try again.
type killed struct{}

func (killed) Error() string        { return "the function was cut off" }
func (killed) RetryableError() bool { return false }

// CutOffAfter is a function that is killed as its nth call lands: that call takes effect, its reply is
// never heard, and no other call is made.
func CutOffAfter(n int) Fault {
	var calls Counter
	return func(call Call, send Send) (Reply, error) {
		switch number := calls.next(); {
		case number < n:
			return send(call)
		case number == n:
			_, _ = send(call) // nobody is left to hear how it went
		}
		return Reply{}, killed{}
	}
}

// Straggler is a call that its caller has given up on, but that is still on its way.
type Straggler struct{ land func() (Reply, error) }

// Hold is a Fault that keeps the call back and fails it for good.
func (s *Straggler) Hold(call Call, send Send) (Reply, error) {
	call.Context = context.WithoutCancel(call.Context)
	s.land = func() (Reply, error) { return send(call) }
	return Reply{}, killed{}
}

// Land lets the call that was held arrive.
func (s *Straggler) Land() (Reply, error) { return s.land() }

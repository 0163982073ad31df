// Package api is the HTTP side: it reads API Gateway's events, calls the use cases and shapes their
// answers. It decides who the caller is, and nothing about what they may open.
package api

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/aws/aws-lambda-go/events"

	"sharelinks/shared/auth"
	"sharelinks/shared/internal/base"
	"sharelinks/shared/internal/directory"
	"sharelinks/shared/internal/shares"
	"sharelinks/shared/internal/wiring"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// requestTime leaves room to answer 503 ourselves before API Gateway gives up at 30 s.
const requestTime = 25 * time.Second

var errPaused = &base.Error{Code: base.CodeUnavailable, Message: "The service is paused for maintenance. Try again later.", RetryAfter: time.Minute}

// Handler is what Lambda invokes. It answers every failure as a reply, never as an error.
type Handler = func(context.Context, events.APIGatewayV2HTTPRequest) (events.APIGatewayV2HTTPResponse, error)

// Endpoint is the code behind one row of the route table.
type Endpoint struct {
	Name  routes.Name
	Serve func(context.Context, *Request) (Reply, error)
	// Refuse, if set, writes errors in another form than JSON.
	Refuse func(*Request, *base.Error) Reply
	// WarmUp, if set, runs beside the first request.
	//
	// Deprecated: it saves no time that can be measured.
	WarmUp func()
}

// Env is what a function keeps from one request to the next.
type Env struct {
	Service  *sharing.Service
	Settings settings.Settings
	Verifier *auth.Verifier
	Log      *slog.Logger
	// HostClient calls MESSAGE_URL and MEMBERSHIPS_URL.
	HostClient *http.Client
}

func (e Env) shares() *shares.Service       { return (*wiring.Service)(e.Service).Shares() }
func (e Env) directory() *directory.Service { return (*wiring.Service)(e.Service).Directory() }

// Handler admits the callers that the endpoint's row names, serves them, and logs one line.
func (e Endpoint) Handler(env Env) Handler {
	row, _ := routes.Find(e.Name) // a name with no row admits nobody
	refuse := e.Refuse
	if refuse == nil {
		refuse = refuseInJSON
	}
	return func(ctx context.Context, event events.APIGatewayV2HTTPRequest) (events.APIGatewayV2HTTPResponse, error) {
		request := &Request{Env: env, event: event, callers: row.Callers, admitsHost: row.AdmitsHost, ignored: &droppedPaths{}}
		line := &logLine{started: time.Now()}
		ctx, cancel := context.WithTimeout(context.WithValue(ctx, logLineKey{}, line), requestTime)
		defer cancel()

		reply, err := e.serve(ctx, request)
		if err != nil {
			line.refusal = base.ErrorOf(err)
			reply = refuse(request, line.refusal).withHeadersFor(line.refusal, request.challenge(e.Name))
		}
		reply = request.Compressed(reply)
		line.write(ctx, request, reply.Status)
		response := reply.event()
		if request.isForSandbox(e.Name) {
			response.Headers["Access-Control-Allow-Origin"] = "*"
		}
		return response, nil
	}
}

func (e Endpoint) serve(ctx context.Context, request *Request) (reply Reply, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	if request.Settings.Paused && request.callers != routes.Host {
		return Reply{}, errPaused
	}
	if err := request.identify(ctx); err != nil {
		return Reply{}, err
	}
	request.askForMemberships()
	return e.Serve(ctx, request)
}

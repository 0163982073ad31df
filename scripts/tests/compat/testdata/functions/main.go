// This runs a tree's functions once, on the table of a local stack, with their clock set to a given time.
// The arguments are the stack's environment as JSON and the time. With no more, the relay runs.
// With a token, a method, a path and a body, that request is served while the topic is down.
package main

import (
	"context"
	"encoding/json"
	"log"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"time"

	"github.com/aws/aws-lambda-go/events"

	"sharelinks/scripts/local"
	"sharelinks/shared/boot"
	"sharelinks/shared/settings"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	var env local.Env
	check(json.Unmarshal([]byte(os.Args[1]), &env))
	now, err := time.Parse(time.RFC3339, os.Args[2])
	check(err)
	request := os.Args[3:]
	if len(request) > 0 {
		refusing := httptest.NewServer(http.NotFoundHandler())
		defer refusing.Close()
		env[settings.SNSEndpoint] = refusing.URL
	}
	instance, err := local.NewInstance(env, boot.Options{Now: func() time.Time { return now }, Log: slog.New(slog.DiscardHandler)})
	check(err)
	if len(request) == 0 {
		check(instance.Relay(context.Background(), events.SNSEvent{}))
		return
	}

	sent, reply := httptest.NewRequest(request[1], request[2], strings.NewReader(request[3])), httptest.NewRecorder()
	sent.Header.Set("Authorization", "Bearer "+request[0])
	if instance.Gateway.ServeHTTP(reply, sent); reply.Code >= http.StatusBadRequest {
		log.Fatal(reply.Code, reply.Body)
	}
}

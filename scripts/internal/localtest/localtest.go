// Package localtest lets a test run what `make run` does, and send the endpoints' examples.
package localtest

import (
	"log/slog"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local"
	"sharelinks/shared/settings"
)

// Serve returns the address of a new local stack, which lasts until the test ends.
func Serve(t *testing.T, containerHost local.ContainerHost, env local.Env) string {
	ready, ended := make(chan string, 1), make(chan error, 1)
	server := local.Server{
		DataDir: t.TempDir(), ContainerHost: containerHost, Log: slog.New(slog.DiscardHandler),
		Getenv: env.With(local.Env{settings.CallTimeout: "20000"}).Get, Ready: func(serving local.Serving) { ready <- serving.URL },
	}
	go func() { ended <- server.Run(t.Context()) }()
	select {
	case address := <-ready:
		t.Cleanup(func() { assert.NoError(t, <-ended) })
		return address
	case err := <-ended:
		require.FailNow(t, "the local stack did not start", "%v", err)
		return ""
	}
}

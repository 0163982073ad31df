package testbed

import (
	"maps"
	"net/http"
	"net/http/httptest"

	"github.com/stretchr/testify/require"

	"sharelinks/scripts/internal/samplehost"
	"sharelinks/scripts/local"
)

// Asking serves the handler as the host, and returns the option that has an instance ask it for messages.
func (b *Bed) Asking(host http.Handler) Option {
	server := httptest.NewServer(host)
	b.owner.Cleanup(server.Close)
	return func(c *config) { maps.Copy(c.settings, local.SampleHostSettings(server.URL)) }
}

// SampleHost returns a host that has the demo's messages, and pushes to an instance of its own.
func (b *Bed) SampleHost() *samplehost.Host {
	b.t.Helper()
	host, err := b.Stack.SampleHost(b.NewInstance(Unchecked()).URL, b.Clock.Now)
	require.NoError(b.t, err)
	return host
}

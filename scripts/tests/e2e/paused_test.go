package e2e

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/internal/localtest"
	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
)

func TestEachEndpointButTheDirectorysIsPaused(t *testing.T) {
	o, requests := newDemoOffice(t)
	paused := o.NewInstance(testbed.Setting(settings.Paused, "true"), testbed.WrapTransport(o.countWrites))
	for _, example := range requests {
		example = localtest.WithTickets(o.Instance, example)
		if example.Function.Callers == routes.Host {
			reply := localtest.Send(paused, example)
			assert.Less(t, reply.Status, http.StatusBadRequest, reply)
			continue
		}
		o.writesNothing(func() {
			reply := localtest.Send(paused, example)
			assert.Equal(t, http.StatusServiceUnavailable, reply.Status, reply)
			assert.Equal(t, "60", reply.Header.Get("Retry-After"))
		})
	}
	// A revocation that the old table took after its export would be lost.
	assert.Contains(t, o.refused(paused.Host().Put(o.Path("revoke-access"), fields{"share_link_id": demo.Link}), 503, "UNAVAILABLE"), "paused")
	assert.Contains(t, paused.Anonymous().Get("/s/"+demo.Link).Want(503).Header.Get("Content-Type"), "text/html")
}

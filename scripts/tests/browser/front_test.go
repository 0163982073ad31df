//go:build browser

package browser

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

// front is the network between a browser and the service.
type front struct {
	URL     string
	service http.Handler
	fault   atomic.Pointer[fault]
}

// fault deals with a request in the service's place, and may pass it on.
type fault func(w http.ResponseWriter, r *http.Request, service http.Handler)

func newFront(t *testing.T, bed *testbed.Bed) *front {
	server := httptest.NewUnstartedServer(nil)
	t.Cleanup(server.Close)
	f := &front{URL: "http://" + server.Listener.Addr().String()}
	f.service = bed.NewInstance(testbed.Setting(settings.PublicBaseURL, f.URL)).Gateway
	f.heal()
	server.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { (*f.fault.Load())(w, r, f.service) })
	server.Start()
	return f
}

func (f *front) page(link string) string { return f.URL + "/s/" + link }

func (f *front) heal() { f.spoil("", passOn) }

// spoil applies a fault to the requests whose method and path hold the pattern's words.
func (f *front) spoil(pattern string, spoilt fault) {
	f.fault.Store(new(fault(func(w http.ResponseWriter, r *http.Request, service http.Handler) {
		for word := range strings.FieldsSeq(pattern) {
			if !strings.Contains(r.Method+" "+r.URL.Path, word) {
				service.ServeHTTP(w, r)
				return
			}
		}
		spoilt(w, r, service)
	})))
}

func passOn(w http.ResponseWriter, r *http.Request, service http.Handler) { service.ServeHTTP(w, r) }

func dropRequest(http.ResponseWriter, *http.Request, http.Handler) { panic(http.ErrAbortHandler) }

func dropReply(_ http.ResponseWriter, r *http.Request, service http.Handler) {
	service.ServeHTTP(httptest.NewRecorder(), r)
	panic(http.ErrAbortHandler)
}

package cors_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"

	"sharelinks/scripts/local/internal/cors"
)

var refusing = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusForbidden) })

func send(handler http.Handler, method, origin, askedMethod string) *httptest.ResponseRecorder {
	request := httptest.NewRequest(method, "/any", nil)
	request.Header.Set("Origin", origin)
	request.Header.Set("Access-Control-Request-Method", askedMethod)
	reply := httptest.NewRecorder()
	handler.ServeHTTP(reply, request)
	return reply
}

func TestOnlyLoopbackOriginsMayCallTheAPIOrUpload(t *testing.T) {
	for origin, allowed := range map[string]bool{
		"http://localhost:5173": true, "https://localhost": true, "http://app.localhost:3000": true,
		"http://127.0.0.1:3000": true, "http://127.8.9.10": true, "http://[::1]:4200": true,

		"null": false, "https://app.example.com": false, "http://localhost.example.com": false, "http://127.0.0.1.example.com": false,
		"http://notlocalhost": false, "http://localhost@example.com": false, "http://example.com/.localhost": false,
		"http://192.168.1.2:5173": false, "http://0.0.0.0:5173": false, "file://localhost": false, "localhost": false, "http://%zz": false,
	} {
		want := ""
		if allowed {
			want = origin
		}
		for _, handler := range []http.Handler{cors.API(refusing), cors.Bucket(refusing)} {
			preflight, request := send(handler, http.MethodOptions, origin, http.MethodPut), send(handler, http.MethodPut, origin, "")
			assert.Equal(t, http.StatusNoContent, preflight.Code, origin)
			assert.Equal(t, http.StatusForbidden, request.Code, origin)
			assert.Equal(t, want, preflight.Header().Get("Access-Control-Allow-Origin"), origin)
			assert.Equal(t, want, request.Header().Get("Access-Control-Allow-Origin"), origin)
		}
	}
}

func TestTheAPIAllowsWhatTheDeployedOneDoes(t *testing.T) {
	const origin = "http://localhost:5173"
	assert.Equal(t, http.Header{
		"Access-Control-Allow-Origin":  {origin},
		"Access-Control-Allow-Methods": {"GET,HEAD,POST,PUT,PATCH,DELETE"},
		"Access-Control-Allow-Headers": {"accept,authorization,content-type,idempotency-key,prefer,range,x-api-key,mcp-method,mcp-name,mcp-protocol-version"},
		"Access-Control-Max-Age":       {"7200"},
		"Vary":                         {"Origin"},
	}, send(cors.API(refusing), http.MethodOptions, origin, http.MethodPost).Header())
	assert.Equal(t, "preference-applied,retry-after,www-authenticate", send(cors.API(refusing), http.MethodGet, origin, "").Header().Get("Access-Control-Expose-Headers"))
}

func TestWhatIsNoPreflightIsPassedOn(t *testing.T) {
	for _, handler := range []http.Handler{cors.API(refusing), cors.Bucket(refusing)} {
		assert.Equal(t, http.StatusForbidden, send(handler, http.MethodOptions, "http://localhost", "").Code)
		assert.Equal(t, http.StatusForbidden, send(handler, http.MethodOptions, "", http.MethodGet).Code)
		assert.Empty(t, send(handler, http.MethodGet, "", "").Header())
	}
}

func TestADownloadFollowsTheAPIsRedirect(t *testing.T) {
	assert.Equal(t, "null", send(cors.Bucket(refusing), http.MethodOptions, "null", http.MethodGet).Header().Get("Access-Control-Allow-Origin"))
	assert.Contains(t, send(cors.Bucket(refusing), http.MethodGet, "null", "").Header().Get("Access-Control-Expose-Headers"), "Content-Range")
}

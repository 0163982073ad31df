package main

import (
	"context"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local"
	"sharelinks/scripts/local/issuer"
	"sharelinks/scripts/smoke/scenario"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/auth"
	"sharelinks/shared/settings"
)

func TestTheLocalStackPassesGivenOnlyItsAddress(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	env := local.Env{settings.BasePath: "/api/links", settings.CallTimeout: "20000"}
	var report strings.Builder
	server := local.Server{DataDir: t.TempDir(), Getenv: env.Get, Log: slog.New(slog.DiscardHandler), Ready: func(serving local.Serving) {
		go func() {
			defer stop()
			assert.NoError(t, smoke(ctx, env.With(local.Env{"URL": serving.URL + "/"}).Get, &report))
		}()
	}}
	require.NoError(t, server.Run(ctx))
	assert.NotRegexp(t, "FAIL|left out", report.String())
	assert.Contains(t, report.String(), "ok    the host deletes its messages")
}

func dropAccept(kind string) func(*http.Request) {
	return func(r *http.Request) {
		if strings.HasPrefix(r.Header.Get("Accept"), kind) {
			r.Header.Del("Accept")
		}
	}
}

func TestEachFaultOfAGatewayFailsItsOwnCheck(t *testing.T) {
	for check, spoil := range map[string]func(*http.Request){
		"shared-links wins over the audio route": func(r *http.Request) {
			r.URL.Path = strings.Replace(r.URL.Path, "/shared-links/", "/taken-for-a-share-id/", 1)
		},
		"one call previews a link and a forward": func(r *http.Request) {
			r.URL.Path = strings.Replace(r.URL.Path, "/previews", "/taken-for-a-share-id", 1)
		},
		"HEAD goes through to the bucket": func(r *http.Request) {
			if r.Method == http.MethodHead && strings.HasSuffix(r.URL.Path, "/audio") {
				r.Method = http.MethodGet // whose URL is signed for GET alone
			}
		},
		"an id in a path arrives decoded": func(r *http.Request) {
			r.URL.Path, r.URL.RawPath = r.URL.EscapedPath(), ""
		},
		"the page opens with a slash or a full stop after its id": func(r *http.Request) {
			if strings.HasSuffix(r.URL.Path, "/") {
				r.URL.Path = "/no-route"
			}
		},
		"a patch changes what it names, and keeps the rest": func(r *http.Request) {
			r.Method = strings.Replace(r.Method, http.MethodPatch, http.MethodPut, 1)
		},
		"MCP's metadata is at the well-known paths": func(r *http.Request) {
			r.URL.Path = strings.Replace(r.URL.Path, "/.well-known/", "/no-route/", 1)
		},
		"the export's cursor leads to its next page": func(r *http.Request) {
			r.URL.RawQuery = strings.Replace(r.URL.RawQuery, "&cursor=", "&lost=", 1)
		},
		"the host is told why a link is refused, and who changed it": func(r *http.Request) {
			r.URL.RawQuery = strings.Replace(r.URL.RawQuery, "user_id=", "lost=", 1)
		},
		"erasing a user closes their link at once, and later pushes store nothing": func(r *http.Request) {
			if r.Method == http.MethodDelete && strings.HasPrefix(r.URL.Path, "/directory/users/") {
				r.URL.Path += "-another"
			}
		},
		"a password opens a locked link, and a cookie its page":    func(r *http.Request) { r.Header.Del("Cookie") },
		"anyone reads the link, in each version":                   dropAccept("application/json"),
		"the link reads as Markdown, by its address and by Accept": dropAccept("text/markdown"),
		"a create that prefers a minimal reply gets no message":    func(r *http.Request) { r.Header.Del("Prefer") },
		"MCP refuses a foreign Origin":                             func(r *http.Request) { r.Header.Del("Origin") },
		"revoking all is immediate, and the relay follows":         nil, // nothing wakes the relay
	} {
		t.Run(check, func(t *testing.T) {
			report, err := runBehind(t, func(bed *testbed.Bed, w http.ResponseWriter, r *http.Request) {
				if spoil != nil {
					assert.NoError(t, bed.RelayOnTopic())
					spoil(r)
				}
				bed.Gateway.ServeHTTP(w, r)
			})
			require.Error(t, err)
			assert.Equal(t, []string{"FAIL  " + check}, failures.FindAllString(report, -1))
			assert.NotContains(t, report, "X-Amz-Signature=")
		})
	}
}

var failures = regexp.MustCompile(`(?m)^FAIL.*`)

// runBehind runs the checks on a stack that has something in front of it.
func runBehind(t *testing.T, serve func(*testbed.Bed, http.ResponseWriter, *http.Request)) (string, error) {
	front := httptest.NewUnstartedServer(nil)
	defer front.Close()
	address := "http://" + front.Listener.Addr().String()
	bed := testbed.New(t, testbed.RealTime(), testbed.Setting(settings.PublicBaseURL, address))
	front.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { serve(bed, w, r) })
	front.Start()
	token, err := bed.Stack.Issuer.JWT(issuer.Grant{UserID: "host", Scope: auth.DirectoryScope, TTL: time.Hour})
	require.NoError(t, err)
	target, err := targetOf(t.Context(), local.Env{"URL": address, "HOST_TOKEN": token}.Get)
	require.NoError(t, err)
	target.Patience = 0

	var report strings.Builder
	err = scenario.Run(t.Context(), target, &report)
	return report.String(), err
}

// renaming treats WWW-Authenticate as a REST API does.
type renaming struct{ http.ResponseWriter }

func (w renaming) WriteHeader(status int) {
	w.Header().Set("X-Amzn-Remapped-WWW-Authenticate", w.Header().Get("WWW-Authenticate"))
	w.Header().Del("WWW-Authenticate")
	w.ResponseWriter.WriteHeader(status)
}

func TestARenamedChallengeFails(t *testing.T) {
	report, err := runBehind(t, func(bed *testbed.Bed, w http.ResponseWriter, r *http.Request) {
		assert.NoError(t, bed.RelayOnTopic())
		bed.Gateway.ServeHTTP(renaming{w}, r)
	})
	require.Error(t, err)
	assert.Equal(t, []string{"FAIL  MCP's 401 names its metadata in WWW-Authenticate"}, failures.FindAllString(report, -1))
}

func TestAStackWithoutMCPPassesAndIsToldWhatWasLeftOut(t *testing.T) {
	report, err := runBehind(t, func(bed *testbed.Bed, w http.ResponseWriter, r *http.Request) {
		assert.NoError(t, bed.RelayOnTopic())
		if r.URL.Path == "/mcp" || strings.HasPrefix(r.URL.Path, "/.well-known/") {
			r.URL.Path = "/no-route"
		}
		bed.Gateway.ServeHTTP(w, r)
	})
	require.NoError(t, err)
	assert.Equal(t, 4, strings.Count(report, "(left out: /mcp is not routed)"))
	assert.NotRegexp(t, "ok .*MCP", report)
}

func TestWrongSettingsAreNamedBeforeAnythingIsSent(t *testing.T) {
	for want, env := range map[string]local.Env{
		"URL must be the service's": {"URL": "share.example.com"},
		"URL must be https":         {"URL": "http://share.example.com", "HOST_TOKEN": "secret"},
		"HOST_TOKEN must be":        {"URL": "https://share.example.com"},
		"set USER_ID":               {"URL": "https://share.example.com", "HOST_TOKEN": "opaque"},
	} {
		_, err := targetOf(t.Context(), env.Get)
		assert.ErrorContains(t, err, want)
	}
}

func TestAnotherServiceFails(t *testing.T) {
	other := httptest.NewServer(http.NotFoundHandler())
	defer other.Close()
	assert.ErrorContains(t, smoke(t.Context(), local.Env{"URL": other.URL}.Get, io.Discard), "no local stack gave one")
	env := local.Env{"URL": other.URL, "HOST_TOKEN": "opaque", "USER_ID": "someone"}
	assert.ErrorIs(t, smoke(t.Context(), env.Get, io.Discard), errChecksFailed)
}

package local

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"sharelinks/scripts/internal/samplehost"
	"sharelinks/scripts/local/internal/start"
	"sharelinks/scripts/local/issuer"
	"sharelinks/shared/auth"
	"sharelinks/shared/lenient"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

const (
	defaultTokenLife = 30 * 24 * time.Hour
	mostTokenSeconds = 100 * 365 * 24 * 60 * 60
	maxTokenRequest  = 64 << 10
)

// devRoutes are the start page and the routes under /_dev, which exist only in the local stack.
type devRoutes struct {
	stack        *Stack
	settings     settings.Settings
	verifier     *auth.Verifier
	ownTokens    bool
	containerEnv Env
	host         *samplehost.Host // nil unless it was asked for
}

// before leaves every other path, uncleaned, to the gateway.
func (d devRoutes) before(gateway http.Handler) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("POST /_dev/token", d.token)
	mux.HandleFunc("GET /_dev/whoami", d.whoami)
	mux.HandleFunc("GET /_dev/events", d.events)
	mux.HandleFunc("GET /_dev/env", d.env)
	if d.host != nil {
		mux.Handle(SampleHostPath+"/", http.StripPrefix(SampleHostPath, d.host.Handler()))
	}
	d.startPage().Register(mux)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host, underDev := (&url.URL{Host: r.Host}).Hostname(), strings.HasPrefix(r.URL.Path, "/_dev/")
		// Any other name is a tunnel's, or a web page's that has been pointed at loopback.
		onLoopback := host == "localhost" || net.ParseIP(host).IsLoopback()
		switch {
		case onLoopback && (underDev || r.URL.Path == "/" && (r.Method == http.MethodGet || r.Method == http.MethodHead)):
			mux.ServeHTTP(w, r)
		case underDev:
			refuse(w, http.StatusForbidden, "/_dev answers only at 127.0.0.1 and localhost")
		default:
			gateway.ServeHTTP(w, r)
		}
	})
}

func (d devRoutes) startPage() start.Page {
	page := start.Page{
		BasePath: d.settings.BasePath, PublicURL: d.settings.PublicBaseURL, BucketURL: d.settings.AWS.S3Endpoint,
		Events: d.published, SampleHost: d.host != nil,
	}
	if d.ownTokens {
		page.Token = func(user, scope string) (string, error) {
			return d.stack.Issuer.JWT(issuer.Grant{UserID: user, Scope: scope, TTL: defaultTokenLife})
		}
	}
	return page
}

type tokenRequest struct {
	UserID     string `json:"user_id"`
	Scope      string `json:"scope"`
	TTLSeconds *int64 `json:"ttl_seconds"`
	Opaque     bool   `json:"opaque"`
}

func (d devRoutes) token(w http.ResponseWriter, r *http.Request) {
	var request tokenRequest
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxTokenRequest))
	if err == nil {
		err = lenient.Decode(body, &request, lenient.RefuseUnknown)
	}
	seconds := *cmp.Or(request.TTLSeconds, new(int64(defaultTokenLife/time.Second)))
	switch {
	case err != nil:
		refuse(w, http.StatusBadRequest, err.Error())
	case !sharing.ValidID(request.UserID):
		refuse(w, http.StatusBadRequest, "user_id must be an id of 1 to 128 bytes, with no slash or control character")
	case seconds > mostTokenSeconds || seconds < -mostTokenSeconds:
		refuse(w, http.StatusBadRequest, "ttl_seconds must be within a hundred years")
	case !request.Opaque && !d.ownTokens:
		refuse(w, http.StatusConflict, fmt.Sprintf("the service trusts another issuer: get a JWT there, or unset %s and %s", settings.OIDCIssuer, settings.OIDCJWKSURL))
	default:
		d.grant(w, issuer.Grant{UserID: request.UserID, Scope: request.Scope, TTL: time.Duration(seconds) * time.Second}, request.Opaque)
	}
}

func (d devRoutes) grant(w http.ResponseWriter, grant issuer.Grant, opaque bool) {
	var token string
	var err error
	if opaque {
		token = d.stack.Issuer.Opaque(grant)
	} else if token, err = d.stack.Issuer.JWT(grant); err != nil {
		refuse(w, http.StatusInternalServerError, err.Error())
		return
	}
	answer(w, http.StatusOK, struct {
		AccessToken string `json:"access_token"`
	}{token})
}

func (d devRoutes) events(w http.ResponseWriter, _ *http.Request) {
	answer(w, http.StatusOK, d.published())
}

func (d devRoutes) published() []json.RawMessage {
	events := []json.RawMessage{}
	for _, message := range d.stack.Topic.Published() {
		if json.Valid([]byte(message.Body)) { // the topic takes any text from any local program
			events = append(events, json.RawMessage(message.Body))
		}
	}
	return events
}

func (d devRoutes) env(w http.ResponseWriter, r *http.Request) {
	switch audience := r.URL.Query().Get("for"); {
	case audience == "":
		answer(w, http.StatusOK, d.stack.Env())
	case audience != "container":
		refuse(w, http.StatusBadRequest, `for must be "container", or left out`)
	case d.containerEnv == nil:
		refuse(w, http.StatusConflict, "containers cannot reach this stack: start it with --container-host or SAM_HOST")
	default:
		answer(w, http.StatusOK, d.containerEnv)
	}
}

func refuse(w http.ResponseWriter, status int, message string) {
	answer(w, status, struct {
		Message string `json:"message"`
	}{message})
}

func answer(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // the caller may have gone
}

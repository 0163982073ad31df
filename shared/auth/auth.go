// Package auth finds out who is calling: from a JWT of the OIDC issuer, or by asking the host about
// any other token. Bad credentials are UNAUTHORIZED; ones that could not be checked are UNAVAILABLE.
package auth

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/go-json-experiment/json"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/settings"
)

// DirectoryScope is the scope of the host's JWTs.
const DirectoryScope = "sharelinks/directory"

const (
	maxTokenBytes = 16 << 10
	maxReplyBytes = 1 << 20
	bearerPrefix  = "Bearer "
	apiKeyHeader  = "X-Api-Key" //nolint:gosec // a header's name
)

// Credentials are the values of the Authorization and x-api-key headers.
type Credentials struct{ Authorization, APIKey string }

// Sent reports whether either header has a value.
func (c Credentials) Sent() bool { return strings.TrimSpace(c.Authorization+c.APIKey) != "" }

// Header returns the header that identifies the caller, to pass on to the host. It prefers a Bearer token to an
// API key, which may be somebody else's.
func (c Credentials) Header() (name, value string) {
	token, apiKey, bearer := c.split()
	if bearer {
		return "Authorization", bearerPrefix + token
	}
	return apiKeyHeader, apiKey
}

func (c Credentials) split() (token, apiKey string, bearer bool) {
	scheme, token, _ := strings.Cut(strings.TrimSpace(c.Authorization), " ")
	token = strings.TrimSpace(token)
	return token, strings.TrimSpace(c.APIKey), strings.EqualFold(scheme, "Bearer") && token != ""
}

// Caller is the identity behind valid credentials.
type Caller struct {
	User base.UserID // empty for a token that names no user, as a host's may
	Host bool        // it may call the directory routes
	// Client identifies a host whose token names no user: it is the token's sub claim, or else its client id.
	Client base.UserID
}

// Verifier checks credentials. It makes no network call before the first Identify.
type Verifier struct {
	Log *slog.Logger // gets a warning for each of the issuer's keys that cannot be used

	identity settings.Identity
	timeout  time.Duration
	now      func() time.Time
	keys     *keySet
	whoami   *whoami
}

// NewVerifier returns a verifier that spends at most the client's Timeout on one caller.
func NewVerifier(identity settings.Identity, client *http.Client, now func() time.Time) *Verifier {
	return &Verifier{
		Log: slog.Default(), identity: identity, timeout: client.Timeout, now: now,
		keys:   &keySet{identity: identity, client: client, now: now},
		whoami: newWhoami(identity, client, now),
	}
}

// Identify verifies the credentials and returns the caller.
func (v *Verifier) Identify(ctx context.Context, credentials Credentials) (Caller, error) {
	ctx, cancel := context.WithTimeout(ctx, v.timeout)
	defer cancel()
	switch token, apiKey, bearer := credentials.split(); {
	case len(token) > maxTokenBytes || len(apiKey) > maxTokenBytes:
		return Caller{}, errTooLong
	case bearer:
		return v.identifyBearer(ctx, token)
	case apiKey != "":
		return v.whoami.ask(ctx, apiKeyHeader, apiKey)
	}
	return Caller{}, errNoToken
}

func (v *Verifier) identifyBearer(ctx context.Context, compact string) (Caller, error) {
	token, isJWT := parseJWT(compact)
	if !isJWT {
		return v.whoami.ask(ctx, "Authorization", bearerPrefix+compact)
	}
	foreign := v.foreign(token)
	switch {
	case foreign == nil:
		return v.verifyJWT(ctx, token)
	case v.identity.WhoamiURL == "":
		return Caller{}, foreign
	}
	caller, err := v.whoami.ask(ctx, "Authorization", bearerPrefix+compact)
	if errors.Is(err, errWhoami) { // give both reasons, since the cause may be a mistyped issuer
		err = base.Unauthorized(foreign.Error() + " " + err.Error())
	}
	return caller, err
}

// getJSON returns the reply's status, and decodes its body if that is 200.
func getJSON(ctx context.Context, client *http.Client, url string, header http.Header, into any) (int, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return 0, err
	}
	request.Header = header.Clone()
	request.Header.Set("Accept", "application/json")
	reply, err := client.Do(request)
	if err != nil {
		return 0, err
	}
	defer reply.Body.Close()
	body, err := io.ReadAll(io.LimitReader(reply.Body, maxReplyBytes))
	switch {
	case reply.StatusCode != http.StatusOK:
		err = fmt.Errorf("%s answered %d", request.URL.Redacted(), reply.StatusCode)
	case err == nil:
		err = json.Unmarshal(body, into)
	}
	return reply.StatusCode, err
}

package scenario

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// Request is one call.
type Request struct {
	Method string
	URL    string // absolute, or a path of the service with {base} for its base path
	Token  string
	Header map[string]string
	Body   any // sent as it is if it is bytes, else as JSON
	Into   any // takes the reply's JSON
}

// Reply is an answer, read whole.
type Reply struct {
	Header http.Header
	Body   []byte

	status int
}

// Session makes calls until one fails. After that it does nothing, so a sequence of calls needs
// only one look at Err.
type Session struct {
	Target
	ctx context.Context
	err error
}

// NewSession returns a session whose calls end with the context.
func NewSession(ctx context.Context, target Target) *Session {
	return &Session{Target: target, ctx: ctx}
}

// Err returns the first failure.
func (s *Session) Err() error { return s.err }

// Require fails the session unless ok.
func (s *Session) Require(ok bool, format string, args ...any) {
	if !ok && s.err == nil {
		s.err = fmt.Errorf(format, args...)
	}
}

// Expect makes a call that must be answered with the status. It follows no redirect.
func (s *Session) Expect(status int, request Request) (reply Reply) {
	if s.err != nil {
		return reply
	}
	if strings.HasPrefix(request.URL, "/") {
		request.URL = s.URL + strings.Replace(request.URL, "{base}", s.BasePath, 1)
	}
	reply, err := send(s.ctx, status, request)
	withoutSecrets, _, _ := strings.Cut(request.URL, "?")
	s.Require(err == nil, "%s %s: %w", request.Method, withoutSecrets, err)
	return reply
}

var client = &http.Client{
	Timeout:       time.Minute,
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

func send(ctx context.Context, status int, request Request) (Reply, error) {
	outgoing, err := request.build(ctx)
	if err != nil {
		return Reply{}, err
	}
	response, err := client.Do(outgoing)
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err
	}
	if err != nil {
		return Reply{}, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	switch {
	case err != nil:
	case response.StatusCode != status:
		err = fmt.Errorf("got %d, not %d: %.300q", response.StatusCode, status, body)
	case request.Into != nil:
		err = json.Unmarshal(body, request.Into)
	}
	return Reply{response.Header, body, response.StatusCode}, err
}

func (r Request) build(ctx context.Context) (request *http.Request, err error) {
	body, isRaw := r.Body.([]byte)
	isJSON := r.Body != nil && !isRaw
	if isJSON {
		if body, err = json.Marshal(r.Body); err != nil {
			return nil, err
		}
	}
	if request, err = http.NewRequestWithContext(ctx, r.Method, r.URL, bytes.NewReader(body)); err != nil {
		return nil, err
	}
	if isJSON {
		request.Header.Set("Content-Type", "application/json")
	}
	if r.Token != "" {
		request.Header.Set("Authorization", "Bearer "+r.Token)
	}
	for name, value := range r.Header {
		request.Header.Set(name, value)
	}
	return request, nil
}

// await repeats a look at something that AWS does in its own time.
func (s *Session) await(what string, happened func() bool) {
	deadline := time.Now().Add(s.Patience)
	for pause := 50 * time.Millisecond; s.err == nil && !happened(); pause = min(2*pause, 2*time.Second) {
		s.Require(time.Now().Before(deadline), "%s did not happen within %s", what, s.Patience)
		time.Sleep(pause)
	}
}

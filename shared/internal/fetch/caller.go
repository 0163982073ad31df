package fetch

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
)

// Caller asks the host with one user's credentials.
type Caller struct {
	// Client must follow no redirect, which could carry the credentials to another host.
	Client *http.Client
	// Header and Value are the credentials.
	Header, Value string
}

// send GETs the address once, and reads at most limit bytes. Its errors leave out the address, which holds users' input.
func (c Caller) send(ctx context.Context, address string, limit int) (status int, body []byte, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return 0, nil, withoutURL(err)
	}
	request.Header = http.Header{c.Header: {c.Value}, "Accept": {"application/json"}}
	reply, err := c.Client.Do(request)
	if err != nil {
		return 0, nil, withoutURL(err)
	}
	defer reply.Body.Close()
	body, err = io.ReadAll(io.LimitReader(reply.Body, int64(limit)))
	if reply.StatusCode != http.StatusOK { // the status is the whole answer
		return reply.StatusCode, nil, nil
	}
	return reply.StatusCode, body, err
}

func withoutURL(err error) error {
	if failure, is := errors.AsType[*url.Error](err); is {
		return failure.Err
	}
	return err
}

// escape is right for both a path and a query.
func escape[ID ~string](id ID) string {
	return strings.ReplaceAll(url.QueryEscape(string(id)), "+", "%20")
}

package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"time"

	"sharelinks/shared/settings"
)

// localStack is the address of a running `make run`.
type localStack string

// environment returns the variables that point a function at the stack. The audience is "" for a
// function on this machine, or "container".
func (s localStack) environment(ctx context.Context, audience string) (variables map[string]string, err error) {
	err = s.call(ctx, http.MethodGet, "/_dev/env?for="+audience, nil, &variables)
	return variables, err
}

func (s localStack) token(ctx context.Context, user, scope string) (string, error) {
	request, err := json.Marshal(struct {
		User  string `json:"user_id"`
		Scope string `json:"scope"`
	}{user, scope})
	if err != nil {
		return "", err
	}
	var reply struct {
		Token string `json:"access_token"`
	}
	err = s.call(ctx, http.MethodPost, "/_dev/token", request, &reply)
	return reply.Token, err
}

// ticket opens a share as an anonymous visitor.
func (s localStack) ticket(ctx context.Context, share string) (string, error) {
	variables, err := s.environment(ctx, "")
	if err != nil {
		return "", err
	}
	var pass struct{ Ticket string }
	base := cmp.Or(strings.Trim(variables[settings.BasePath], "/ "), settings.DefaultBasePath)
	err = s.call(ctx, http.MethodPost, "/"+base+"/"+share+"/open", nil, &pass)
	return pass.Ticket, err
}

func (s localStack) call(ctx context.Context, method, path string, body []byte, into any) error {
	request, err := http.NewRequestWithContext(ctx, method, string(s)+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	response, err := (&http.Client{Timeout: 30 * time.Second}).Do(request)
	if err != nil {
		return fmt.Errorf("no local stack answers at %s: start one with make run, or set PORT to where it is", s)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		var refusal struct{ Message string }
		_ = json.NewDecoder(response.Body).Decode(&refusal) // the status will do without it
		return fmt.Errorf("%s answered %d: %s", s, response.StatusCode, refusal.Message)
	}
	if err := json.NewDecoder(response.Body).Decode(into); err != nil {
		return fmt.Errorf("what answers at %s is not the local stack: %w", s, err)
	}
	return nil
}

package auth

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/sync/singleflight"

	"sharelinks/shared/internal/base"
	"sharelinks/shared/settings"
)

const (
	// keyLifetime is how long a key that the issuer has withdrawn can still be trusted.
	keyLifetime = 15 * time.Minute
	// A token signed by an unknown key prompts a fetch, since the issuer may have rotated its keys. Fetches are
	// limited to maxFetches in each fetchWindow, or forged tokens could make us flood the issuer.
	maxFetches, fetchWindow = 5, 10 * time.Second
)

// keySet is the issuer's JWKS.
type keySet struct {
	identity settings.Identity
	client   *http.Client
	now      func() time.Time
	fetching singleflight.Group

	mutex   sync.Mutex
	keys    []jose.JSONWebKey
	fetches []time.Time // the start times of the latest successful fetches, oldest first
}

func (s *keySet) verify(ctx context.Context, token *jose.JSONWebSignature, log *slog.Logger) error {
	keys, mayFetch := s.cached()
	if signedByAny(token, keys) {
		return nil
	}
	if !mayFetch {
		return errKey
	}
	select {
	case result := <-s.fetching.DoChan("", func() (any, error) { return nil, s.refresh(context.WithoutCancel(ctx), log) }):
		if result.Err != nil {
			return base.Unavailable(fmt.Errorf("fetching the issuer's keys: %w", result.Err))
		}
	case <-ctx.Done():
		return base.Unavailable(fmt.Errorf("fetching the issuer's keys: %w", ctx.Err()))
	}
	switch keys, _ = s.cached(); {
	case keys == nil:
		return base.Unavailable(errors.New("the issuer's keys lapsed while they were being fetched"))
	case !signedByAny(token, keys):
		return errKey
	}
	return nil
}

func signedByAny(token *jose.JSONWebSignature, keys []jose.JSONWebKey) bool {
	header := token.Signatures[0].Header
	return slices.ContainsFunc(keys, func(key jose.JSONWebKey) bool {
		if header.KeyID != "" && header.KeyID != key.KeyID || key.Algorithm != "" && key.Algorithm != header.Algorithm {
			return false
		}
		_, err := token.Verify(key.Key)
		return err == nil
	})
}

func (s *keySet) cached() (keys []jose.JSONWebKey, mayFetch bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	now := s.now()
	if len(s.fetches) == 0 || !within(keyLifetime, s.fetches[len(s.fetches)-1], now) {
		return nil, true
	}
	return s.keys, len(s.fetches) < maxFetches || !within(fetchWindow, s.fetches[0], now)
}

func (s *keySet) refresh(ctx context.Context, log *slog.Logger) error {
	asked := s.now() // the keys' age counts from here, since the instance may be frozen during the fetch
	keys, err := s.fetch(ctx, log)
	if err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.keys, s.fetches = keys, append(s.fetches[max(0, len(s.fetches)-maxFetches+1):], asked)
	return nil
}

func (s *keySet) fetch(ctx context.Context, log *slog.Logger) (keys []jose.JSONWebKey, err error) {
	location := struct {
		URL string `json:"jwks_uri"`
	}{s.identity.JWKSURL}
	if location.URL == "" {
		discovery := strings.TrimSuffix(s.identity.Issuer, "/") + "/.well-known/openid-configuration"
		if _, err := getJSON(ctx, s.client, discovery, http.Header{}, &location); err != nil {
			return nil, err
		}
	}
	var set struct {
		Keys []jsontext.Value `json:"keys"`
	}
	if _, err := getJSON(ctx, s.client, location.URL, http.Header{}, &set); err != nil {
		return nil, err
	}
	if keys = signingKeys(set.Keys, log); len(keys) == 0 {
		return nil, errors.New("the JWKS holds no signing key")
	}
	return keys, nil
}

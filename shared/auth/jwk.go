package auth

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// certificateMembers play no part in checking a token, but go-jose refuses a key over a fault in one,
// such as a negative serial number.
var certificateMembers = []string{"x5c", "x5t", "x5t#S256", "x5u"}

// signingKeys returns the keys that can verify a token. It logs and skips the others, so that one bad key does not
// disable the set.
func signingKeys(published []jsontext.Value, log *slog.Logger) (keys []jose.JSONWebKey) {
	for position, raw := range published {
		var members claims
		_ = json.Unmarshal(raw, &members) // anything but an object is refused below, for having no key type
		if key, err := signingKey(members); err != nil {
			log.Warn("dropped a key of the JWKS", "position", position, "kid", members.text("kid"), "reason", err)
		} else {
			keys = append(keys, key)
		}
	}
	return keys
}

func signingKey(members claims) (key jose.JSONWebKey, err error) {
	members = maps.Clone(members)
	for _, name := range certificateMembers {
		delete(members, name)
	}
	bare, err := json.Marshal(members)
	if err == nil {
		err = key.UnmarshalJSON(bare)
	}
	switch {
	case err != nil:
		return key, fmt.Errorf("it cannot be read: %w", err)
	case !key.IsPublic():
		return key, errors.New("it is not a public key")
	case key.Use == "enc":
		return key, errors.New("it is for encryption")
	case key.Algorithm != "" && !slices.Contains(algorithms, jose.SignatureAlgorithm(key.Algorithm)):
		return key, fmt.Errorf("its algorithm %q is not one that tokens may use", key.Algorithm)
	}
	if public, is := key.Key.(ed25519.PublicKey); is && (key.Algorithm == "" || isEd25519(key.Algorithm)) {
		key.Key, key.Algorithm = ed25519Key(public), ""
	}
	return key, nil
}

package auth

import (
	"context"
	"encoding/base64"
	"slices"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"sharelinks/shared/internal/base"
)

// algorithms are all asymmetric, so that a public key can never serve as a shared secret.
var algorithms = []jose.SignatureAlgorithm{
	jose.RS256, jose.RS384, jose.RS512, jose.PS256, jose.PS384, jose.PS512, jose.ES256, jose.ES384, jose.ES512, jose.EdDSA, algEd25519,
}

// symmetricAlgorithms need a secret that only the host has.
var symmetricAlgorithms = []jose.SignatureAlgorithm{jose.HS256, jose.HS384, jose.HS512}

// earlyTokens allows for an issuer whose clock is ahead. Expiry gets no such allowance.
const earlyTokens = time.Minute

// claims is a token's payload. Issuers differ in a claim's type, and a setting names the user's claim.
type claims map[string]jsontext.Value

// text gives a claim that is not a string as its JSON, so that only an absent one is empty.
func (c claims) text(name string) (text string) {
	if value := c[name]; value != nil && json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return text
}

// words reads a list, or a string of words with spaces between.
func (c claims) words(name string) (words []string) {
	if c[name].Kind() == '"' {
		return strings.Fields(c.text(name))
	}
	_ = json.Unmarshal(c[name], &words) // anything else holds no words
	return words
}

// unverifiedJWT is a parsed token whose signature has not been checked.
type unverifiedJWT struct {
	compact   string
	algorithm jose.SignatureAlgorithm
	payload   []byte
	claims    claims // empty if the payload cannot be read
}

// parseJWT recognises a JWT by its header, since an opaque token can have two dots too.
func parseJWT(compact string) (token unverifiedJWT, isJWT bool) {
	parts := strings.SplitN(compact, ".", 4)
	var header struct {
		Algorithm jose.SignatureAlgorithm `json:"alg"`
	}
	raw, err := base64.RawURLEncoding.DecodeString(parts[0])
	if len(parts) != 3 || err != nil || json.Unmarshal(raw, &header) != nil || header.Algorithm == "" {
		return token, false
	}
	token = unverifiedJWT{compact: compact, algorithm: header.Algorithm}
	if token.payload, err = base64.RawURLEncoding.DecodeString(parts[1]); err != nil || json.Unmarshal(token.payload, &token.claims) != nil {
		token.claims = nil
	}
	return token, true
}

// foreign returns why the issuer's keys cannot verify a token, or nil if they may. Such a token can still be one
// of the host's own sessions, which whoami checks.
func (v *Verifier) foreign(token unverifiedJWT) error {
	switch {
	case slices.Contains(symmetricAlgorithms, token.algorithm):
		return errAlgorithm
	case token.claims == nil:
		return errMalformed
	case token.claims.text("iss") != v.identity.Issuer:
		return errIssuer
	}
	return nil
}

// verifyJWT checks the claims and the signature of a token for which foreign returned nil.
func (v *Verifier) verifyJWT(ctx context.Context, token unverifiedJWT) (Caller, error) {
	if !slices.Contains(algorithms, token.algorithm) {
		return Caller{}, errAlgorithm
	}
	signed, err := jose.ParseSignedCompact(token.compact, algorithms)
	if err != nil {
		return Caller{}, errMalformed
	}
	// The claims come first, so that a token that would be refused anyway costs no fetch of keys.
	if err := v.checkClaims(token); err != nil {
		return Caller{}, err
	}
	if err := v.keys.verify(ctx, signed, v.Log); err != nil {
		return Caller{}, err
	}
	caller := Caller{Host: token.claims.belongToHost(v.identity.HostClients)}
	if json.Unmarshal(token.claims[v.identity.UserClaim], &caller.User) != nil || !base.ValidID(caller.User) {
		caller.User = ""
	}
	if caller.Host && caller.User == "" {
		caller.Client = token.claims.hostName()
	}
	return caller, nil
}

func (v *Verifier) checkClaims(token unverifiedJWT) error {
	var registered struct {
		Audience  jwt.Audience     `json:"aud"`
		Expiry    *jwt.NumericDate `json:"exp"`
		NotBefore *jwt.NumericDate `json:"nbf"`
	}
	if json.Unmarshal(token.payload, &registered) != nil {
		return errClaimTypes
	}
	audience := registered.Audience
	if len(audience) == 0 {
		audience = jwt.Audience{token.claims.text("client_id"), token.claims.text("azp")} // where Cognito and Clerk put it
	}
	switch now := v.now(); {
	case !slices.ContainsFunc(v.identity.Audiences, audience.Contains):
		return errAudience
	case registered.Expiry == nil:
		return errNoExpiry
	case !now.Before(registered.Expiry.Time()):
		return errExpired
	case registered.NotBefore != nil && now.Add(earlyTokens).Before(registered.NotBefore.Time()):
		return errEarly
	}
	return nil
}

package auth

import (
	"sharelinks/shared/internal/base"
	"sharelinks/shared/settings"
)

// Each names the check that failed. They go to the caller and the log, so none holds a part of the
// token or a setting's value.
var (
	errNoToken    = base.Unauthorized(`Send a token in the Authorization header, as "Bearer <token>".`)
	errMalformed  = base.Unauthorized("The token is malformed.")
	errTooLong    = base.Unauthorized("The token is over 16 KB.")
	errAlgorithm  = base.Unauthorized("The token's algorithm (alg) is not RSA, ECDSA or Ed25519.")
	errIssuer     = base.Unauthorized("The token's issuer (iss) does not match " + settings.OIDCIssuer + ".")
	errAudience   = base.Unauthorized("The token's audience (aud, or else client_id or azp) is not in " + settings.OIDCAudience + ".")
	errClaimTypes = base.Unauthorized("The token's audience (aud) or one of its times (exp, nbf) is of the wrong type.")
	errNoExpiry   = base.Unauthorized("The token has no expiry (exp).")
	errExpired    = base.Unauthorized("The token has expired.")
	errEarly      = base.Unauthorized("The token is not valid yet (nbf).")
	errKey        = base.Unauthorized("The token's signature matches no key in the JWKS.")
	errNoWhoami   = base.Unauthorized("The token is not a JWT, and " + settings.WhoamiURL + " is not set.")
	errWhoami     = base.Unauthorized("The host's whoami refused the token.")
)

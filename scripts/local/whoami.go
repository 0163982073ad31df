package local

import (
	"net/http"
	"time"

	"sharelinks/shared/auth"
	"sharelinks/shared/outbound"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
)

// newVerifier judges credentials as the functions do.
func newVerifier(loaded settings.Settings, now func() time.Time) *auth.Verifier {
	return auth.NewVerifier(loaded.Identity, outbound.NewClient(loaded.CallTimeout, nil), now)
}

func credentialsOf(r *http.Request) auth.Credentials {
	return auth.Credentials{Authorization: r.Header.Get("Authorization"), APIKey: r.Header.Get("X-Api-Key")}
}

func (d devRoutes) whoami(w http.ResponseWriter, r *http.Request) {
	caller, err := d.verifier.Identify(r.Context(), credentialsOf(r))
	if err != nil {
		refuse(w, http.StatusUnauthorized, err.Error())
		return
	}
	answer(w, http.StatusOK, struct {
		User sharing.UserID `json:"user_id"`
		Host bool           `json:"host"`
	}{caller.User, caller.Host})
}

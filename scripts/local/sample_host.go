package local

import (
	"net/http"
	"time"

	"sharelinks/scripts/internal/samplehost"
	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/local/issuer"
	"sharelinks/shared/settings"
)

// SampleHostPath is where a server mounts the sample host.
const SampleHostPath = "/_dev/host"

// SampleHostSettings point the service at a sample host for messages. Its whoami is the issuer's.
func SampleHostSettings(hostURL string) Env {
	return Env{settings.MessageURL: hostURL + samplehost.MessagePath + "?fresh=true", settings.MediaURLPrefix: demo.MediaURLPrefix}
}

// allSampleHostSettings have it asked for memberships too.
func allSampleHostSettings(hostURL string) Env {
	return SampleHostSettings(hostURL).With(Env{settings.MembershipsURL: hostURL + samplehost.MembershipsPath})
}

// SampleHost returns a host that has the demo's messages, trusts the stack's tokens, and pushes to the service.
func (s *Stack) SampleHost(serviceURL string, now func() time.Time) (*samplehost.Host, error) {
	loaded, err := settings.Load(s.env.Get)
	if err != nil {
		return nil, err
	}
	host, err := demo.Hosted(s.Bucket)
	if err != nil {
		return nil, err
	}
	verifier := newVerifier(loaded, now)
	host.ServiceURL, host.Now = serviceURL, now
	host.UserOf = func(r *http.Request) string {
		caller, _ := verifier.Identify(r.Context(), credentialsOf(r))
		return string(caller.User) // which is empty after any error
	}
	host.Token = func() (string, error) {
		return s.Issuer.JWT(issuer.Grant{UserID: "host", Scope: DirectoryScope, TTL: time.Hour})
	}
	return host, nil
}

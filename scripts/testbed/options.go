package testbed

import (
	"net/http"
	"time"

	"sharelinks/scripts/local"
	"sharelinks/shared/sharing"
)

// Option changes a bed or an instance. Later instances inherit a bed's settings, but not its
// WrapTransport or Tune.
type Option func(*config)

type config struct {
	settings  local.Env
	wrap      func(http.RoundTripper) http.RoundTripper
	tunings   []func(*sharing.Service)
	realTime  bool
	unchecked bool
}

func configure(options []Option) config {
	config := config{settings: local.Env{}, wrap: func(next http.RoundTripper) http.RoundTripper { return next }}
	for _, option := range options {
		option(&config)
	}
	return config
}

// Setting sets one of the functions' environment variables. An empty value unsets it.
func Setting(name, value string) Option {
	return func(c *config) { c.settings[name] = value }
}

// WrapTransport puts a layer under the instance's calls to AWS and to the identity provider, to
// count them or make them fail.
func WrapTransport(wrap func(http.RoundTripper) http.RoundTripper) Option {
	return func(c *config) { c.wrap = wrap }
}

// Tune changes the instance's service before it serves. Without it, passwords are hashed cheaply,
// leases are short, and a request has as long to publish its events as it has for any call.
func Tune(change func(*sharing.Service)) Option {
	return func(c *config) { c.tunings = append(c.tunings, change) }
}

// Lease sets how long the instance keeps a user or a policy, and so how long its writes to them wait.
func Lease(length time.Duration) Option {
	return Tune(func(s *sharing.Service) { s.Lease = length })
}

// RealTime makes the bed's clock run with the machine's, for programs that have no other.
func RealTime() Option {
	return func(c *config) { c.realTime = true }
}

// Unchecked leaves out the check against docs/openapi.yaml, for benchmarks and long runs.
func Unchecked() Option {
	return func(c *config) { c.unchecked = true }
}

// RoundTripFunc is a function as an http.RoundTripper.
type RoundTripFunc func(*http.Request) (*http.Response, error)

// RoundTrip calls f.
func (f RoundTripFunc) RoundTrip(request *http.Request) (*http.Response, error) { return f(request) }

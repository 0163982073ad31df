package testbed

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/local"
	"sharelinks/shared/boot"
	"sharelinks/shared/settings"
)

// Instance is one separately built copy of the service, with caches and a gateway of its own.
type Instance struct {
	*local.Instance
	// URL is the gateway on loopback, for browsers and programs too.
	URL string
	// Env points a function's binary at the bed. Such a binary needs the bed to have RealTime.
	Env local.Env

	t    T
	bed  *Bed
	http *http.Client
}

// NewInstance builds another instance over the bed's table, bucket, topic, issuer and clock.
func (b *Bed) NewInstance(options ...Option) *Instance {
	b.t.Helper()
	return b.newInstance(b.t, configure(options))
}

func (b *Bed) newInstance(t T, config config) *Instance {
	t.Helper()
	server := httptest.NewUnstartedServer(nil)
	b.owner.Cleanup(server.Close)
	address := "http://" + server.Listener.Addr().String()
	env := local.Env{settings.PublicBaseURL: address}.With(b.Stack.Env()).With(config.settings)

	built, err := local.NewInstance(env, boot.Options{
		Now: b.Clock.Now,
		Log: slog.New(slog.NewJSONHandler(b.logs, nil)),
		WrapTransport: func(base http.RoundTripper) http.RoundTripper {
			b.owner.Cleanup((&http.Client{Transport: base}).CloseIdleConnections)
			return config.wrap(base)
		},
	})
	require.NoError(t, err)
	built.Service.PasswordRounds, built.Service.Lease = 10, 20*time.Millisecond
	built.Service.DeliveryTimeout = built.Settings.CallTimeout
	for _, tune := range config.tunings {
		tune(built.Service)
	}
	server.Config.Handler = b.watch(built, config.unchecked || b.unchecked)
	server.Start()

	client := &http.Client{
		Transport:     &http.Transport{MaxIdleConnsPerHost: 64, DisableCompression: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Timeout:       time.Minute,
	}
	b.owner.Cleanup(client.CloseIdleConnections)
	return &Instance{Instance: built, URL: address, Env: env, t: t, bed: b, http: client}
}

// For returns the same instance, with helpers that fail t instead.
func (i *Instance) For(t T) *Instance {
	instance := *i
	instance.t = t
	return &instance
}

// Path returns the base path followed by the segments, each escaped.
func (i *Instance) Path(segments ...string) string {
	parts := []string{"", i.Settings.BasePath}
	for _, segment := range segments {
		parts = append(parts, url.PathEscape(segment))
	}
	return strings.Join(parts, "/")
}

// RelayOnTopic invokes the relay with each delivery that the topic has queued for it.
func (i *Instance) RelayOnTopic() error {
	var failures []error
	for _, delivery := range i.bed.Stack.Topic.TakeDeliveries() {
		failures = append(failures, i.Relay(context.Background(), delivery))
	}
	return errors.Join(failures...)
}

// RelayOnSchedule invokes the relay once, as its schedule does.
func (i *Instance) RelayOnSchedule() error {
	return i.Relay(context.Background(), events.SNSEvent{})
}

// Settle lets the relay finish a small backlog: it runs on the topic and then on the schedule, twice,
// and the clock moves two minutes in between.
func (i *Instance) Settle() {
	i.t.Helper()
	require.NoError(i.t, errors.Join(i.RelayOnTopic(), i.RelayOnSchedule()))
	i.bed.Clock.Advance(2 * time.Minute)
	require.NoError(i.t, errors.Join(i.RelayOnTopic(), i.RelayOnSchedule()))
}

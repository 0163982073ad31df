package local

import (
	"context"
	"fmt"

	"github.com/aws/aws-lambda-go/events"

	"sharelinks/scripts/internal/examples"
	"sharelinks/scripts/local/gateway"
	"sharelinks/shared/boot"
	"sharelinks/shared/media"
	"sharelinks/shared/notify"
	"sharelinks/shared/relay"
	"sharelinks/shared/routes"
	"sharelinks/shared/settings"
	"sharelinks/shared/sharing"
	"sharelinks/shared/store"
)

// Instance is one warm copy of every function. Instances share nothing but the stack.
type Instance struct {
	Settings settings.Settings
	Service  *sharing.Service
	Gateway  *gateway.Gateway

	relay relay.Handler
}

// NewInstance builds the functions from an environment, as their mains do.
func NewInstance(env Env, options boot.Options) (*Instance, error) {
	loaded, err := settings.Load(env.Get, routes.Table...)
	if err != nil {
		return nil, err
	}
	booted := boot.New(loaded, options, store.Plug, media.Plug, notify.Plug)
	byName := map[routes.Name]gateway.Handler{}
	for _, example := range examples.All {
		byName[example.Endpoint.Name] = booted.Handler(example.Endpoint)
	}
	byRoute := map[string]gateway.Handler{}
	for _, function := range routes.Table {
		for _, key := range function.RouteKeys(loaded.BasePath) {
			if byRoute[key] != nil { // a base path of "mcp" keeps its routes
				continue
			}
			if byRoute[key] = byName[function.Name]; byRoute[key] == nil {
				return nil, fmt.Errorf("%s is in the route table but not in scripts/internal/examples", function.Name)
			}
		}
	}
	instance := &Instance{Settings: loaded, Service: booted.Service, Gateway: gateway.New(byRoute), relay: booted.Relay()}
	if options.Log != nil {
		instance.Gateway.Log = options.Log
	}
	return instance, nil
}

// Relay invokes the relay function once. An event without records is the schedule's.
func (i *Instance) Relay(ctx context.Context, event events.SNSEvent) error {
	return gateway.Guard(func() error { return i.relay(ctx, event) })
}

package local

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"path/filepath"
	"sync"
	"time"

	"sharelinks/scripts/local/demo"
	"sharelinks/scripts/local/dynalite"
	"sharelinks/scripts/local/internal/cors"
	"sharelinks/shared/boot"
	"sharelinks/shared/settings"
)

// Server is the service as `sharelinks local` runs it.
type Server struct {
	Port          int // 0 picks a free one
	DataDir       string
	ContainerHost ContainerHost
	// SampleHost leaves the demo's messages and memberships on a sample host, for the service to ask for.
	SampleHost bool
	Getenv     func(string) string
	Log        *slog.Logger
	Ready      func(Serving) // called once requests are answered
}

// Serving describes a server that has started.
type Serving struct {
	URL      string
	Settings settings.Settings
	// OwnTokens is false when the settings trust another issuer than the local one.
	OwnTokens bool
}

// Run serves until ctx ends, and leaves nothing running.
func (s Server) Run(ctx context.Context) error {
	chosen, err := s.chosenSettings()
	if err != nil {
		return err
	}
	listener, err := claimPort(s.Port)
	if err != nil {
		return err
	}
	defer listener.Close()
	lock, err := claimFolder(s.DataDir)
	if err != nil {
		return err
	}
	defer lock.Close()

	tableDir := filepath.Join(s.DataDir, "table")
	first, err := beginFirstStart(tableDir)
	if err != nil {
		return err
	}
	kept := lastPorts(s.DataDir)
	table, err := dynalite.StartOn(ctx, tableDir, kept[tableListener])
	if err != nil {
		return err
	}
	defer table.Close()
	address := "http://" + listener.Addr().String()
	if s.SampleHost {
		chosen = allSampleHostSettings(address + SampleHostPath).With(chosen)
	}
	stack, err := Open(ctx, Config{
		DynamoDBURL: table.URL, Table: "sharelinks", Dir: s.DataDir, Now: time.Now, ports: kept,
		Settings: Env{settings.PublicBaseURL: address}.With(chosen),
	})
	if err != nil {
		return err
	}
	defer stack.Close()
	instance, err := NewInstance(stack.Env(), boot.Options{Log: s.Log})
	if err != nil {
		return err
	}
	_, otherKeys := chosen[settings.OIDCJWKSURL]
	dev := devRoutes{stack: stack, settings: instance.Settings, verifier: newVerifier(instance.Settings, time.Now), ownTokens: !otherKeys}
	if s.SampleHost {
		dev.host, err = stack.SampleHost(address, time.Now)
	} else if first {
		err = demo.LoadForExplorer(ctx, instance.Service, stack.Bucket)
	}
	if err != nil {
		return fmt.Errorf("loading the demo: %w", err)
	}
	if first {
		if err := finishFirstStart(tableDir); err != nil {
			return err
		}
	}
	if dev.containerEnv, err = stack.openTo(s.ContainerHost); err != nil {
		return err
	}
	stack.ports[tableListener] = table.Port
	if err := stack.ports.save(s.DataDir); err != nil {
		s.Log.Warn("the stand-ins may have other ports after a restart", "error", err)
	}

	defer shutDown(serveOn(listener, cors.API(dev.before(instance.Gateway))))
	s.Ready(Serving{URL: address, Settings: instance.Settings, OwnTokens: dev.ownTokens})
	return s.relayUntilStopped(ctx, instance, stack, table)
}

func (s Server) relayUntilStopped(ctx context.Context, instance *Instance, stack *Stack, table *dynalite.Server) error {
	var relay sync.WaitGroup
	defer relay.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	relay.Go(func() { triggerRelay(ctx, instance.Relay, stack.Topic, s.Log) })
	select {
	case <-ctx.Done():
		return nil
	case <-table.Done():
		return table.Err()
	}
}

func (s Server) chosenSettings() (Env, error) {
	chosen := Env{}
	// The rest name AWS resources, and a shell that is set up for a real account must not send the local stack there.
	for _, name := range settings.SetBy(settings.Operator) {
		if value := s.Getenv(name); value != "" {
			chosen[name] = value
		}
	}
	if chosen[settings.OIDCIssuer] != "" && chosen[settings.OIDCJWKSURL] == "" {
		chosen[settings.OIDCJWKSURL] = "" // another issuer's keys are found by discovery
	}
	_, err := settings.Load(chosen.Get)
	return chosen, err
}

// shutDown gives requests under way a moment to finish.
func shutDown(server *http.Server) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	if server.Shutdown(ctx) != nil {
		_ = server.Close()
	}
}

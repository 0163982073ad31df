// Command invoke sends a function an event, against the local stack: on Lambda's runtime interface
// emulator, or by way of SAM. Its settings are the make variables that docs/local.md lists.
package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"sharelinks/scripts/bundle"
	"sharelinks/scripts/invoke/samples"
	"sharelinks/scripts/rie"
	"sharelinks/shared/lenient"
	"sharelinks/shared/routes"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Getenv, os.Stdout, os.Stderr)
	interrupted := ctx.Err() != nil
	stop()
	if err != nil && !interrupted {
		fmt.Fprintln(os.Stderr, "invoke:", err)
		os.Exit(1)
	}
}

// invoker is what every subcommand works with.
type invoker struct {
	root           string
	stack          localStack
	getenv         func(string) string
	stdout, stderr io.Writer
}

var subcommands = map[string]func(invoker, context.Context) error{
	"emulator":   invoker.onEmulator,
	"sam-check":  invoker.checkSAM,
	"sam-invoke": invoker.samInvoke,
	"sam-api":    invoker.samAPI,
	"events":     invoker.writeEvents,
}

func run(ctx context.Context, args []string, getenv func(string) string, stdout, stderr io.Writer) error {
	if len(args) != 1 || subcommands[args[0]] == nil {
		return errors.New("name one of emulator, sam-check, sam-invoke, sam-api and events; see docs/local.md")
	}
	i := invoker{getenv: getenv, stdout: stdout, stderr: stderr}
	port, err := i.port("PORT", "8080")
	if err != nil {
		return err
	}
	i.stack = localStack("http://127.0.0.1:" + port)
	if i.root, err = bundle.ModuleRoot(ctx); err != nil {
		return err
	}
	return subcommands[args[0]](i, ctx)
}

func (i invoker) port(setting, fallback string) (string, error) {
	port := cmp.Or(i.getenv(setting), fallback)
	if number, err := strconv.ParseUint(port, 10, 16); err != nil || number == 0 {
		return "", fmt.Errorf("%s must be a number from 1 to 65535, not %q", setting, port)
	}
	return port, nil
}

// event returns the chosen function and its event, with fresh tokens in it.
func (i invoker) event(ctx context.Context) (routes.Name, []byte, error) {
	name := routes.Name(i.getenv("FUNCTION"))
	if _, found := routes.Find(name); !found {
		var names []string
		for _, function := range routes.Table {
			names = append(names, string(function.Name))
		}
		return "", nil, fmt.Errorf("FUNCTION must be one of %s", strings.Join(names, ", "))
	}
	path := cmp.Or(i.getenv("EVENT"), filepath.Join(i.root, samples.Dir, samples.FileName(name)))
	event, err := os.ReadFile(path)
	if err != nil {
		return "", nil, err
	}
	if event, err = io.ReadAll(lenient.NewReader(bytes.NewReader(event))); err == nil {
		err = json.Unmarshal(event, new(json.RawMessage))
	}
	if err != nil {
		return "", nil, fmt.Errorf("%s is not JSON: %w", path, err)
	}
	event, err = samples.WithTokens(event, func(user, scope string) (string, error) { return i.stack.token(ctx, user, scope) })
	if err == nil {
		event, err = samples.WithTickets(event, func(share string) (string, error) { return i.stack.ticket(ctx, share) })
	}
	return name, event, err
}

func (i invoker) onEmulator(ctx context.Context) error {
	name, event, err := i.event(ctx)
	if err != nil {
		return err
	}
	environment, err := i.stack.environment(ctx, "")
	if err != nil {
		return err
	}
	maps.Copy(environment, bundle.RuntimeEnv())
	dir, err := bundle.HostDir(ctx)
	if err != nil {
		return err
	}
	if err := bundle.Build(ctx, dir, bundle.Host, name); err != nil {
		return err
	}
	function, err := rie.Start(ctx, rie.Options{Bootstrap: bundle.Bootstrap(dir, name), Env: environment, Log: i.stderr})
	if err != nil {
		return err
	}
	reply, err := function.Invoke(ctx, event)
	function.Close() // before the reply, so that the log does not run into it
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(i.stdout, "%s\n", bytes.TrimSpace(reply))
	return err
}

func (i invoker) writeEvents(context.Context) error {
	for _, function := range routes.Table {
		content, err := samples.Render(function)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(i.root, samples.Dir, samples.FileName(function.Name)), content, 0o644); err != nil {
			return err
		}
	}
	return nil
}

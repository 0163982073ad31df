// Command infra is the CDK app. It builds the functions and synthesises the stack of the
// environment named by -c env=NAME, from cdk.json or from the file that the variable CONFIG names.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/aws/aws-cdk-go/awscdk/v2"
	"github.com/aws/jsii-runtime-go"

	"sharelinks/infra/config"
	"sharelinks/infra/internal/configfile"
	"sharelinks/infra/internal/deployed"
	"sharelinks/infra/stack"
	"sharelinks/scripts/bundle"
)

func main() {
	if err := synthesise(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// cliContext is what the CDK CLI passes on from cdk.json and its -c flags.
type cliContext struct {
	Env          string          `json:"env"`
	Environments json.RawMessage `json:"environments"`
	Arch         string          `json:"arch"`  // for SAM, whose containers then need no emulation
	Local        string          `json:"local"` // "true" for a template that runs only on this machine
}

func (c cliContext) environment() (config.Environment, error) {
	switch file, set := os.LookupEnv("CONFIG"); {
	case !set:
		return config.Load(c.Environments, c.Env)
	case file == "": // as from a shell variable that was never set
		return config.Environment{}, errors.New("CONFIG is empty: name a file of environments, or unset it to use cdk.json's")
	default:
		return configfile.Load(file, c.Env)
	}
}

func synthesise() error {
	// Read without the CDK's help, so that a wrong setting is refused before anything slow starts.
	given := cliContext{Arch: bundle.Lambda.Arch}
	if err := json.Unmarshal([]byte(os.Getenv("CDK_CONTEXT_JSON")), &given); err != nil {
		return fmt.Errorf("run this through the CDK CLI, as make synth does: CDK_CONTEXT_JSON: %w", err)
	}
	environment, err := given.environment()
	if err != nil {
		return err
	}
	if given.Local == "true" { // as on the local stack, where a base path of mcp keeps its routes
		environment.MCP = environment.BasePath != deployed.MCPPath
	}
	if given.Arch != "arm64" && given.Arch != "amd64" {
		return fmt.Errorf("arch must be arm64 or amd64, not %q", given.Arch)
	}
	code := stack.Code{Dir: filepath.Join("build", "lambda", given.Arch), Arch: given.Arch}
	if err := bundle.Build(context.Background(), code.Dir, bundle.Platform{OS: bundle.Lambda.OS, Arch: code.Arch}); err != nil {
		return err
	}

	defer jsii.Close()
	app := awscdk.NewApp(nil)
	stack.New(app, environment, code)
	app.Synth(nil)
	return nil
}

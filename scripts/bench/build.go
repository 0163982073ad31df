package main

import (
	"context"
	"os"
	"path/filepath"

	"sharelinks/scripts/bench/sandbox"
	"sharelinks/scripts/bundle"
	"sharelinks/scripts/local"
	"sharelinks/shared/routes"
)

// The baselines, which go by names as the functions do.
const (
	empty routes.Name = "empty"
	plain routes.Name = "plain"
)

// programs are the functions and the baselines, built alike for this machine.
type programs struct {
	dir    string
	suffix string   // ends the file names of a variant's programs
	log    *os.File // takes what they print
}

func build(ctx context.Context) (p programs, err error) {
	if p.dir, err = bundle.Compile(ctx, bundle.Host, "sharelinks/functions/...", "sharelinks/scripts/bench/baselines/..."); err != nil {
		return p, err
	}
	p.log, err = os.Create(filepath.Join(p.dir, "bench.log"))
	return p, err
}

func (p programs) path(name routes.Name) string { return filepath.Join(p.dir, string(name)+p.suffix) }

// start gives the baselines one thread too, as the stack gives the functions.
func (p programs) start(name routes.Name, env local.Env) (*sandbox.Sandbox, error) {
	return sandbox.Start(p.path(name), env.With(bundle.RuntimeEnv()), p.log)
}

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"sharelinks/scripts/bundle"
	"sharelinks/shared/routes"
)

// A function makes its early dials by this statement, in this file.
const dialStatement, bootFile = "instance.preconnect(function)", "shared/boot/lambda.go"

// overlay is the file that go build's -overlay flag reads. It maps a source file's path to its stand-in's.
type overlay struct{ Replace map[string]string }

// withoutEarlyDials builds the functions with that statement left out, beside the real ones and under
// other names. An overlay does so without a switch in the product or a change to the source tree.
func (p programs) withoutEarlyDials(ctx context.Context, names ...routes.Name) (programs, error) {
	p.suffix = "-without-early-dials"
	root, err := bundle.ModuleRoot(ctx)
	if err != nil {
		return p, err
	}
	original, edited := filepath.Join(root, bootFile), p.path("boot")+".txt"
	if err := copyWithout(dialStatement, original, edited); err != nil {
		return p, err
	}
	files := overlay{map[string]string{original: edited}}
	var packages []string
	for _, name := range names {
		folder := filepath.Join(root, "functions", string(name))
		files.Replace[filepath.Join(folder+p.suffix, "main.go")] = filepath.Join(folder, "main.go")
		packages = append(packages, bundle.Package(name)+p.suffix)
	}
	return p, compileWith(ctx, files, p.path("overlay")+".json", packages)
}

func copyWithout(statement, from, to string) error {
	source, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	line := "\t" + statement + "\n"
	if count := strings.Count(string(source), line); count != 1 {
		return fmt.Errorf("%s must have the line %q once, and has it %d times", from, statement, count)
	}
	return os.WriteFile(to, []byte(strings.Replace(string(source), line, "", 1)), 0o600)
}

// compileWith passes the overlay in GOFLAGS, so that every other flag is that of the real functions.
func compileWith(ctx context.Context, files overlay, path string, packages []string) error {
	encoded, err := json.Marshal(files)
	if err != nil {
		return err
	}
	if err := os.WriteFile(path, encoded, 0o600); err != nil {
		return err
	}
	flags := os.Getenv("GOFLAGS")
	defer os.Setenv("GOFLAGS", flags)
	if err := os.Setenv("GOFLAGS", flags+` "-overlay=`+path+`"`); err != nil {
		return err
	}
	_, err = bundle.Compile(ctx, bundle.Host, packages...)
	return err
}

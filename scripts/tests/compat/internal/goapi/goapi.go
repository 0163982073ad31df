// Package goapi describes what a Go module offers to other programs, and checks that a later version
// of the module still offers it.
//
// The description is a program that uses everything exported, so the compiler decides what is
// compatible. A type may therefore move behind an alias.
package goapi

import (
	"context"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"
)

// API is what one version of a module exports.
type API struct {
	// Program uses every name. A comment ends each statement, and says which name it holds.
	Program string
	// Names has each import path, package-level name, field and method, with the struct tag of a field.
	Names map[string]reflect.StructTag
}

// Describe loads the module in a folder.
func Describe(ctx context.Context, dir string) (API, error) {
	config := &packages.Config{
		Context: ctx, Dir: dir, BuildFlags: []string{"-trimpath"},
		Mode: packages.NeedName | packages.NeedFiles | packages.NeedModule,
	}
	all, err := packages.Load(config, "./...")
	if err != nil {
		return API{}, err
	}
	var paths []string
	for _, p := range all {
		if p.Name != "main" && !isInternal(p.PkgPath) && slices.ContainsFunc(p.GoFiles, hasCode) {
			paths = append(paths, p.PkgPath)
		}
	}
	if len(paths) == 0 {
		return API{}, fmt.Errorf("%s has no package to import", dir)
	}
	slices.Sort(paths)
	config.Mode = packages.NeedName | packages.NeedTypes
	loaded, err := packages.Load(config, paths...)
	if err != nil {
		return API{}, err
	}
	var importable []*types.Package
	for _, p := range loaded {
		if len(p.Errors) > 0 {
			return API{}, p.Errors[0]
		}
		importable = append(importable, p.Types)
	}
	return generate(all[0].Module.Path, importable), nil
}

// hasCode is false of a file with only a package clause and comments, such as the doc.go of a folder of tests.
func hasCode(path string) bool {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
	return err != nil || len(file.Decls) > 0
}

func isInternal(path string) bool { return strings.Contains("/"+path+"/", "/internal/") }

var compilerError = regexp.MustCompile(`(?m)^\S*\bprogram\.go:(\d+):\d+: (.*)`)

// Compile builds the program against the module in a folder. It returns the compiler's errors, each
// after the name that it is about.
func (api API) Compile(ctx context.Context, dir string) (breaks []string, err error) {
	scratch, err := os.MkdirTemp("", "goapi")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	file := filepath.Join(scratch, "program.go")
	if err := os.WriteFile(file, []byte(api.Program), 0o600); err != nil {
		return nil, err
	}
	build := exec.CommandContext(ctx, "go", "build", "-trimpath", "-gcflags=-e", file)
	build.Dir = dir
	output, err := build.CombinedOutput()
	lines := strings.Split(api.Program, "\n")
	for _, match := range compilerError.FindAllStringSubmatch(string(output), -1) {
		number, _ := strconv.Atoi(match[1]) // the pattern matched digits
		line := lines[number-1]
		breaks = append(breaks, line[strings.LastIndex(line, " // ")+len(" // "):]+": "+match[2])
	}
	if err != nil && len(breaks) == 0 {
		return nil, errors.Join(err, errors.New(string(output)))
	}
	return breaks, nil
}

var tagKey = regexp.MustCompile(`(\w+):"`)

// ChangedTags returns the struct tags that a later version has changed or dropped, which no compiler sees.
func (api API) ChangedTags(later API) (breaks []string) {
	for _, name := range slices.Sorted(maps.Keys(api.Names)) {
		tag := api.Names[name]
		now, exists := later.Names[name]
		for _, key := range tagKey.FindAllStringSubmatch(string(tag), -1) {
			if exists && tag.Get(key[1]) != now.Get(key[1]) {
				breaks = append(breaks, fmt.Sprintf("%s: the tag `%s` is now `%s`", name, tag, now))
			}
		}
	}
	return breaks
}

// NewSince returns the names that none of the earlier versions has, sorted.
func (api API) NewSince(earlier ...API) []string {
	names := maps.Clone(api.Names)
	for _, version := range earlier {
		for name := range version.Names {
			delete(names, name)
		}
	}
	return slices.Sorted(maps.Keys(names))
}

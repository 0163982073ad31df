package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"net/url"
	"os"
	"strings"
)

const tokenVariable = "SHARELINKS_TOKEN"

// parseCommand lets options follow the other words, which it returns. Once it has answered --help or
// --version, its error is flag.ErrHelp.
func parseCommand(flags *flag.FlagSet, usage string, args []string) (words []string, err error) {
	flags.SetOutput(io.Discard)
	showVersion := flags.Bool("version", false, "")
	for err = flags.Parse(args); err == nil && flags.NArg() > 0; err = flags.Parse(flags.Args()[1:]) {
		words = append(words, flags.Arg(0))
	}
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Print(usage)
	case err != nil:
		err = fmt.Errorf("%w: see sharelinks %s --help", err, flags.Name())
	case *showVersion:
		printVersion()
		err = flag.ErrHelp
	}
	return words, err
}

// connection checks the service's address, and finds the host's token.
func connection(address string) (root, token string, err error) {
	if root, err = serviceRoot(address); err != nil {
		return "", "", err
	}
	token, err = hostToken()
	return root, token, err
}

func serviceRoot(address string) (string, error) {
	root, err := url.Parse(strings.TrimSpace(address))
	if err != nil || root.Scheme != "http" && root.Scheme != "https" || root.Host == "" || root.RawQuery+root.Fragment != "" {
		return "", errors.New("--url must be the service's root, such as https://share.example.com")
	}
	return strings.TrimRight(root.String(), "/"), nil
}

// hostToken forgives a token that was copied with its header's "Bearer".
func hostToken() (string, error) {
	words := strings.Fields(os.Getenv(tokenVariable))
	if len(words) == 1 || len(words) == 2 && strings.EqualFold(words[0], "Bearer") {
		return words[len(words)-1], nil
	}
	return "", fmt.Errorf("%s must hold a JWT with the scope sharelinks/directory", tokenVariable)
}

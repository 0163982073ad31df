// Package e2e holds the tests that use the service as its clients do: over HTTP, through the local
// gateway, on dynalite. They are one package so that they link once, with a file for each subject.
package e2e

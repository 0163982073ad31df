// Package client drives the service with a TypeScript client generated from docs/openapi.yaml. Its
// test has the build tag client: run it with make test-openapi, which also lints the document.
package client

// Package client drives the service with TypeScript clients. Its tests have the build tag client.
// make test-openapi lints docs/openapi.yaml and runs a client generated from it, and make test-mcp
// runs the official MCP client.
package client

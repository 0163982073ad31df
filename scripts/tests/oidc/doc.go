// Package oidc tests the service against a real OpenID provider, npm's oidc-provider. Its tests have
// the build tag oidc: run them with make test-oidc.
package oidc

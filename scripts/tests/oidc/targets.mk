OIDC_DIR := .tools/oidc-provider

.PHONY: test-oidc

test-oidc: $(OIDC_DIR)/node_modules ## Test discovery, tokens and key rotation against a real OpenID provider
	cp scripts/tests/oidc/provider.mjs $(OIDC_DIR)/
	OIDC_PROVIDER='$(abspath $(OIDC_DIR))/provider.mjs' go test -tags oidc -count=1 ./scripts/tests/oidc

$(OIDC_DIR)/node_modules: scripts/tests/oidc/package.json scripts/tests/oidc/package-lock.json
	$(call npm-install,$(OIDC_DIR))

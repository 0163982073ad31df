CLIENT_DIR := .tools/openapi-client
CLIENT_BIN := $(CLIENT_DIR)/node_modules/.bin

.PHONY: test-openapi test-mcp

test-openapi: $(CLIENT_DIR)/node_modules ## Lint docs/openapi.yaml, and drive the service with a client generated from it
	REDOCLY_TELEMETRY=off REDOCLY_SUPPRESS_UPDATE_NOTICE=true $(CLIENT_BIN)/redocly lint --config scripts/tests/client/redocly.yaml docs/openapi.yaml
	$(CLIENT_BIN)/openapi-typescript docs/openapi.yaml --output $(CLIENT_DIR)/sharelinks.d.ts
	cp scripts/tests/client/*.ts $(CLIENT_DIR)/
	cd $(CLIENT_DIR) && node_modules/.bin/tsc --strict --module nodenext --target es2022 scenario.ts types.ts
	OPENAPI_SCRIPT='$(abspath $(CLIENT_DIR))/scenario.js' go test -tags client -count=1 -run GeneratedClient ./scripts/tests/client

test-mcp: $(CLIENT_DIR)/node_modules ## Drive the MCP server with the official TypeScript client
	cp scripts/tests/client/mcp.ts $(CLIENT_DIR)/
	cd $(CLIENT_DIR) && node_modules/.bin/tsc --strict --skipLibCheck --module nodenext --target es2022 mcp.ts
	MCP_SCRIPT='$(abspath $(CLIENT_DIR))/mcp.js' go test -tags client -count=1 -run MCPClient ./scripts/tests/client

$(CLIENT_DIR)/node_modules: scripts/tests/client/package.json scripts/tests/client/package-lock.json
	$(call npm-install,$(CLIENT_DIR))

GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := $(TOOL_CACHE)/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
LINT_DIR := .tools/lint
LINT_BIN := $(LINT_DIR)/node_modules/.bin

# Each call checks the scripts that run together, since a page's scripts are joined and share their names.
TYPE_CHECK := $(LINT_BIN)/tsc --noEmit --allowJs --checkJs --strict --target es2023 --module preserve --moduleDetection legacy
NOTICE_SCRIPTS := $(addprefix shared/page/assets/,history.js sandbox.js form.js)
MESSAGE_SCRIPTS := $(filter-out %/form.js,$(wildcard shared/page/assets/*.js))

.PHONY: lint lint-go lint-js

lint: lint-js lint-go ## Lint all code, tests included: lint-js and lint-go

lint-go: $(GOLANGCI_LINT) ## Run golangci-lint, which includes go vet
	$(GOLANGCI_LINT) run

lint-js: $(LINT_DIR)/node_modules ## Run oxlint on all JavaScript and TypeScript, and tsc on the scripts that ship
	$(LINT_BIN)/oxlint --config scripts/lint/oxlint.jsonc --format unix --deny-warnings --report-unused-disable-directives .
	$(TYPE_CHECK) $(MESSAGE_SCRIPTS)
	$(TYPE_CHECK) $(NOTICE_SCRIPTS)
	$(TYPE_CHECK) scripts/local/internal/start/start.js scripts/lint/swagger-ui.d.ts
	$(TYPE_CHECK) --lib es2023 --typeRoots $(LINT_DIR)/node_modules/@types --types node \
		scripts/local/dynalite/npm/launch.js scripts/lint/dynalite.d.ts

$(GOLANGCI_LINT):
	GOBIN='$(@D)' go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

$(LINT_DIR)/node_modules: scripts/lint/package.json scripts/lint/package-lock.json
	$(call npm-install,$(LINT_DIR))

AXE_VERSION := 4.14.1
AXE_DIR := .tools/axe-core-$(AXE_VERSION)
AXE := $(AXE_DIR)/node_modules/axe-core/axe.min.js

.PHONY: test-browser

test-browser: $(AXE) ## Test the page in Chromium, Firefox and WebKit, with axe-core (CHROMIUM, FIREFOX, SCREENSHOTS)
	AXE='$(abspath $(AXE))' SCREENSHOTS='$(abspath $(SCREENSHOTS))' go test -tags browser -count=1 -timeout 15m ./scripts/tests/browser

$(AXE):
	npm install --prefix $(AXE_DIR) --no-save --ignore-scripts --no-audit --no-fund --no-update-notifier axe-core@$(AXE_VERSION)

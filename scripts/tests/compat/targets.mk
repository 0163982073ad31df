OASDIFF_VERSION := v1.39.0
OASDIFF := $(TOOL_CACHE)/oasdiff-$(OASDIFF_VERSION)/oasdiff

.PHONY: test-compat

# With no package named, go test shows what a passing test prints: the newly exported names.
# The checks often wait for each other, so more run at once than there are cores.
test-compat: $(OASDIFF) ## Check that nothing released breaks: Go names, API, settings, flags, stack and stored data
	go test -trimpath -tags compat -count=1 ./scripts/tests/compat/internal/...
	OASDIFF='$(OASDIFF)' JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION=20 \
		go test -C scripts/tests/compat -trimpath -tags compat -parallel 32 -timeout 30m

$(OASDIFF):
	GOBIN='$(@D)' go install github.com/oasdiff/oasdiff@$(OASDIFF_VERSION)

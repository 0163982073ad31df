RELEASED_COMMIT := $(shell head -1 scripts/tests/compat/releases.txt)
RELEASED_TREE := .tools/compat/$(RELEASED_COMMIT)
OASDIFF_VERSION := v1.39.0
OASDIFF := .tools/oasdiff-$(OASDIFF_VERSION)/oasdiff

.PHONY: test-compat

test-compat: $(RELEASED_TREE) $(OASDIFF) ## Check that nothing released breaks: Go names, API, settings, stack and stored data
	RELEASED_TREE='$(abspath $(RELEASED_TREE))' OASDIFF='$(abspath $(OASDIFF))' JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION=20 \
		go test -tags compat -count=1 -timeout 30m ./scripts/tests/compat

# The tree appears by a rename, so one that exists is complete.
$(RELEASED_TREE):
	@git cat-file -e '$(RELEASED_COMMIT)^{commit}' 2>/dev/null || { \
		echo 'This checkout lacks the released commit, which make test-compat compares it with. In a git clone, run:'; \
		echo '  git fetch origin $(RELEASED_COMMIT)'; \
		echo 'or, if the server refuses that and the clone is shallow: git fetch --unshallow'; \
		exit 1; } >&2
	rm -rf $@.part && mkdir -p $@.part
	git archive $(RELEASED_COMMIT) | tar -x -C $@.part
	mv $@.part $@

$(OASDIFF):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/oasdiff/oasdiff@$(OASDIFF_VERSION)

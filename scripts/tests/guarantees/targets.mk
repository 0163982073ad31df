SEED ?= 1

.PHONY: soak test-moto

soak: ## Run the guarantees' tests at full length: 100,000 raced requests, 10,000 shares (SEED)
	go test -count 1 -timeout 2h -v ./scripts/tests/guarantees -soak -seed $(SEED)

test-moto: $(PYTHON_TOOLS)/installed ## Run the store's tests on moto, a second DynamoDB emulator
	@$(WITH_PYTHON_TOOLS) scripts/tests/guarantees/on-moto.sh go test -count 1 ./shared/store/...

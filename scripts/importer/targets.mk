.PHONY: bench-import

bench-import: ## Measure the peak memory of an import of 100,000 rows, and of a sync of a million
	@go build -o build/sharelinks ./scripts/sharelinks
	@go run ./scripts/importer/memory build/sharelinks

# SAM gets a template of its own, for this machine's processor, so that its containers need no emulation.
SAM_DIR := build/sam
# Not go run, which fails after Ctrl-C however its program ends, and does not pass on a SIGTERM.
INVOKE = $(INTERRUPTIBLE) go build -o build/invoke ./scripts/invoke; \
	TEMPLATE='$(SAM_DIR)/sharelinks-$(ENV).template.json' exec build/invoke

.PHONY: invoke sam-invoke sam-api sam-template events

invoke: ## Send a function its sample event on Lambda's emulator, without Docker (FUNCTION, EVENT, PORT)
	@$(INVOKE) emulator

sam-invoke: sam-template ## The same with sam local invoke (FUNCTION, EVENT, PORT, ENV, CONFIG)
	@$(INVOKE) sam-invoke

sam-api: sam-template ## Serve the template's API with sam local start-api (SAM_PORT, PORT, ENV, CONFIG)
	@$(INVOKE) sam-api

sam-template: $(CDK_CLI) ## Rebuild the functions for a running make sam-api (PORT, ENV, CONFIG)
	@$(INVOKE) sam-check
	@$(INTERRUPTIBLE) $(SYNTH) --context local=true --context arch="$$(go env GOHOSTARCH)" --output $(SAM_DIR) >&2

events: ## Write events/*.json afresh from the endpoints' examples
	@$(INVOKE) events

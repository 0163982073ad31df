ENV ?= dev
# The app reads CONFIG and VERSION from its environment, where make puts them, so no path needs quoting here.

# The CLI is installed outside infra/ because it ships Go files that do not compile.
CDK_CLI := .tools/cdk/node_modules/.bin/cdk
CDK := CDK_DISABLE_CLI_TELEMETRY=true CDK_DISABLE_VERSION_CHECK=true \
	JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION=20 JSII_SILENCE_WARNING_DEPRECATED_NODE_VERSION=1 $(CDK_CLI)

# Given any credentials, the CLI asks AWS whose they are. Synthesis needs none, so it is shown none.
WITHOUT_AWS := env $(addprefix -u ,$(filter-out AWS_ENDPOINT_URL,$(filter AWS_%,$(.VARIABLES)))) \
	AWS_CONFIG_FILE=/dev/null AWS_SHARED_CREDENTIALS_FILE=/dev/null AWS_EC2_METADATA_DISABLED=true
SYNTH := $(WITHOUT_AWS) $(CDK) synth --quiet --context env='$(ENV)'

.PHONY: synth diff deploy cdk-bootstrap test-infra test-template

synth: $(CDK_CLI) ## Write an environment's template to cdk.out (ENV=dev|staging|prod, CONFIG=a file of environments)
	@$(SYNTH)
	@echo cdk.out/sharelinks-$(ENV).template.json

cdk-bootstrap: $(CDK_CLI) ## Prepare an AWS account and region for its first deploy (ENV, CONFIG)
	@$(CDK) bootstrap --context env='$(ENV)'

diff: $(CDK_CLI) ## Show what a deploy would change (ENV, CONFIG)
	@$(CDK) diff --context env='$(ENV)'

deploy: $(CDK_CLI) ## Build and deploy, and keep the outputs in build/outputs-ENV.json (ENV, CONFIG, CDK_FLAGS)
	@$(CDK) deploy --context env='$(ENV)' --outputs-file 'build/outputs-$(ENV).json' $(CDK_FLAGS)

test-infra: $(PYTHON_TOOLS)/installed ## Test the stack: its settings, its resources, cdk-nag and cfn-lint
	$(WITH_PYTHON_TOOLS) JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION=20 go test -timeout 30m ./infra/...

# A local template has every function, so that mcp's role is audited too.
test-template: $(CDK_CLI) ## Run the real bootstraps as the template wires them, and audit their roles
	$(SYNTH) --context local=true --output build/rehearsal
	TEMPLATE='$(CURDIR)/build/rehearsal/sharelinks-$(ENV).template.json' VERSION='$(VERSION)' \
		go test -tags template -count=1 -timeout 30m ./infra/rehearsal
	go test -tags template -count=1 -run '^TestTheEmulator' ./scripts/invoke | awk '{print} /no tests to run/ {exit 1}'

$(CDK_CLI): infra/package.json infra/package-lock.json
	$(call npm-install,.tools/cdk)

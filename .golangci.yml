version: "2"

run:
  tests: true
  timeout: 20m
  build-tags: [browser, client, compat, oidc, template]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - exhaustive
    - gocritic
    - gosec
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    exhaustive:
      default-signifies-exhaustive: true
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      rules:
        service:
          files: ["**/functions/**", "**/shared/**", "!$test"]
          deny:
            - {pkg: sharelinks/infra, desc: the service does not know how it is deployed}
            - {pkg: sharelinks/scripts, desc: the service does not know how it is run locally}
        internal:
          files: ["**/shared/internal/**", "**/shared/lenient/**"]
          deny:
            - {pkg: sharelinks/shared/sharing, desc: the facade is for programs outside}
        core:
          files: ["**/shared/internal/{base,content,model,access,loader,outbox,directory,shares,transfer,wiring}/*", "!$test"]
          deny:
            - {pkg: github.com/aws, desc: the core knows nothing of AWS}
            - {pkg: net/http, desc: the core knows nothing of HTTP}
        pure:
          files: ["**/shared/internal/access/*", "!$test"]
          deny:
            - {pkg: context, desc: a decision makes no call}
        # Of our packages, each one of the core may import only those before it.
        base:
          files: ["**/shared/internal/base/*", "!$test"]
          deny: &ours [{pkg: sharelinks/, desc: imports run one way; see docs/architecture.md}]
        content:
          files: ["**/shared/internal/content/*", "!$test"]
          list-mode: lax
          allow:
            - sharelinks/shared/internal/base
          deny: *ours
        model:
          files: ["**/shared/internal/model/*", "!$test"]
          list-mode: lax
          allow:
            - sharelinks/shared/internal/base
            - sharelinks/shared/internal/content
          deny: *ours
        access:
          files: ["**/shared/internal/access/*", "!$test"]
          list-mode: lax
          allow:
            - sharelinks/shared/internal/base
            - sharelinks/shared/internal/content
            - sharelinks/shared/internal/model
          deny: *ours
        loader:
          files: ["**/shared/internal/loader/*", "!$test"]
          list-mode: lax
          allow:
            - sharelinks/shared/internal/base
            - sharelinks/shared/internal/content
            - sharelinks/shared/internal/model
            - sharelinks/shared/internal/access
          deny: *ours
        outbox:
          files: ["**/shared/internal/outbox/*", "!$test"]
          list-mode: lax
          allow:
            - sharelinks/shared/internal/base
            - sharelinks/shared/internal/content
            - sharelinks/shared/internal/model
            - sharelinks/shared/internal/access
            - sharelinks/shared/internal/loader
          deny: *ours
        directory:
          files: ["**/shared/internal/directory/*", "!$test"]
          list-mode: lax
          allow:
            - sharelinks/shared/internal/base
            - sharelinks/shared/internal/content
            - sharelinks/shared/internal/model
            - sharelinks/shared/internal/access
            - sharelinks/shared/internal/loader
          deny: *ours
        shares:
          files: ["**/shared/internal/shares/*", "!$test"]
          list-mode: lax
          allow:
            - sharelinks/shared/internal/base
            - sharelinks/shared/internal/content
            - sharelinks/shared/internal/model
            - sharelinks/shared/internal/access
            - sharelinks/shared/internal/loader
            - sharelinks/shared/internal/outbox
            - sharelinks/shared/internal/directory
          deny: *ours
        transfer:
          files: ["**/shared/internal/transfer/*", "!$test"]
          list-mode: lax
          allow:
            - sharelinks/shared/internal/base
            - sharelinks/shared/internal/content
            - sharelinks/shared/internal/model
            - sharelinks/shared/internal/access
            - sharelinks/shared/internal/loader
            - sharelinks/shared/internal/directory
          deny: *ours
        wiring:
          files: ["**/shared/internal/wiring/*", "!$test"]
          list-mode: lax
          allow:
            - sharelinks/shared/internal/base
            - sharelinks/shared/internal/content
            - sharelinks/shared/internal/model
            - sharelinks/shared/internal/access
            - sharelinks/shared/internal/loader
            - sharelinks/shared/internal/outbox
            - sharelinks/shared/internal/directory
            - sharelinks/shared/internal/shares
            - sharelinks/shared/internal/transfer
          deny: *ours
  exclusions:
    presets: [std-error-handling]
    rules:
      # Tools and tests run the programs, and read the files and URLs, that their user names.
      - path: ^(scripts|infra)/|_test\.go$
        linters: [gosec]
        text: "G(107|204|301|302|304|306|404|70[0-9]):"
      # An alias is described where its type is.
      - path: ^shared/sharing/types\.go$
        linters: [revive]
        text: "^exported: comment"

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [sharelinks]

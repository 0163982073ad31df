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
        rules:
          files: ["**/shared/sharing/**", "!$test"]
          deny:
            - {pkg: sharelinks/, desc: the rules import nothing of ours}
            - {pkg: github.com/aws, desc: the rules know nothing of AWS}
            - {pkg: net/http, desc: the rules know nothing of HTTP}
  exclusions:
    presets: [std-error-handling]
    rules:
      # Tools and tests run the programs, and read the files and URLs, that their user names.
      - path: ^(scripts|infra)/|_test\.go$
        linters: [gosec]
        text: "G(107|204|301|302|304|306|404|70[0-9]):"

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [sharelinks]

# The recommended rules, with warnings as errors. .redocly.lint-ignore.yaml exempts single places.
extends: [recommended-strict]
rules:
  info-license: off # The project has no licence to name.

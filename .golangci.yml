version: "2"
linters:
  default: standard
  enable: [copyloopvar, gocritic, intrange, misspell, nilerr, revive, unconvert, unparam, usetesting]
  settings:
    misspell: {locale: UK, ignore-rules: [color, serialize, normalize, minimize, optimize, summarize, center]}
  exclusions:
    presets: [std-error-handling]
issues: {max-issues-per-linter: 0, max-same-issues: 0}

version: "2"
linters:
  default: standard
  enable: [copyloopvar, gocritic, intrange, nilerr, revive, unconvert, unparam, usetesting]
  settings:
    gocritic: {disabled-checks: [ifElseChain]} # a switch would change what break and continue mean
    staticcheck: {checks: [all, -QF1005]} # a square is clearer as a power
  exclusions:
    presets: [std-error-handling]
issues: {max-issues-per-linter: 0, max-same-issues: 0}

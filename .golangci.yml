version: "2"
linters:
  default: standard
  enable: [copyloopvar, gocritic, intrange, lll, nilerr, revive, unconvert, unparam, usetesting]
  settings:
    gocritic: {disabled-checks: [ifElseChain]} # a switch would change what break and continue mean
    lll: {line-length: 120, tab-width: 4}
    staticcheck: {checks: [all, -QF1005]} # a square is clearer as a power
  exclusions:
    presets: [std-error-handling]
    rules:
      # Some released names only connect our own packages. They are deprecated for other programs, but not for us.
      # Their "Deprecated:" paragraph calls them "plumbing". Any other use of a deprecated name is still reported.
      - linters: [staticcheck]
        text: "SA1019: .*[Pp]lumbing"
issues: {max-issues-per-linter: 0, max-same-issues: 0}

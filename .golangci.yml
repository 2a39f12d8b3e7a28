version: "2"

run:
  timeout: 20m

linters:
  default: standard
  enable:
    - asciicheck
    - bidichk
    - copyloopvar
    - durationcheck
    - errname
    - errorlint
    - fatcontext
    - gocheckcompilerdirectives
    - gocognit
    - gocritic
    - intrange
    - misspell
    - modernize
    - nilerr
    - nolintlint
    - predeclared
    - reassign
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    errcheck:
      # Text for a person: when the terminal is gone there is nobody left to tell.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gocognit:
      min-complexity: 40
    gocritic:
      # Matrices keep the capitals that they have in the mathematics.
      disabled-checks: [captLocal]
    nolintlint:
      require-explanation: true
      require-specific: true
    staticcheck:
      # QF1001 would rewrite !(x > 0), which is how a check also refuses NaN.
      checks: [all, -QF1001, -QF1008, -ST1003]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

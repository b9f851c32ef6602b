# Gecode, by Christian Schulte, Guido Tack and others. docs/studies.md describes the fields.
name: gecode
format: flatzinc
variable_choice: ""
command: [fzn-gecode, -s, "{options}", "{instance}"]
options: ""
with_limit: [-time, "{milliseconds}"]
with_count: [-a]
grace: 10
patterns:
  seconds: '^%%%mzn-stat: solveTime=(\S+)'
  load_seconds: '^%%%mzn-stat: initTime=(\S+)'
  nodes: '^%%%mzn-stat: nodes=(\d+)'
  backtracks: '^%%%mzn-stat: failures=(\d+)'
  solutions: '^%%%mzn-stat: solutions=(\d+)'

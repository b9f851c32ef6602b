# CP-SAT, of Google's OR-Tools, with one worker. docs/studies.md describes the fields.
name: cp-sat
format: flatzinc
command: ["{cp_sat}", "{instance}"]
options: ""
with_limit: [--seconds, "{seconds}"]
grace: 10
patterns:
  seconds: '^%%%mzn-stat: solveTime=(\S+)'
  nodes: '^%%%mzn-stat: nodes=(\d+)'
  version: '^% OR-Tools (\S+)'

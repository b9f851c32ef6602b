# @package _global_
# csplab run experiment=compare instance=FOLDER algorithm=ac,maxrpc,ace time_limit=60
summary: Any algorithms over a folder of your own instances, given as instance=FOLDER
study: {kind: search}  # with study.kind=filter, they only filter
time_limit: 2
seeds: 5
grid:
  algorithm: [ac, ac3rm, maxrpc, bound-sac]

instances:  # until a folder is given
  random: {stand_in: "model-b:n=30,d=12,density=0.4,tightness=0.33"}
  model-rb: {stand_in: "model-rb:n=25,alpha=0.8,r=2.78,tightness=0.25,forced=true"}
  quasigroup: {stand_in: "bqwh:order=15,holes=106"}
  composed: {stand_in: "composed:n=25,satellites=10,links=20,satellite_tightness=0.5"}
  langford: {stand_in: "langford:n=10"}
  pigeons: {stand_in: "pigeons:n=10"}

scales:
  tiny:
    seeds: 2
    node_limit: 100
    grid: {algorithm: [ac, maxrpc], instance: [quasigroup, pigeons]}
  paper:
    time_limit: 600
    seeds: 100

report:
  table: [seconds, nodes, removed]
  figure:
    - {plot: cactus}
    - {plot: scatter}
    - {plot: dots, y: seconds, log: y}
    - {plot: dots, y: nodes, log: y, optional: true}
    - {plot: dots, y: removed, optional: true}

# @package _global_
summary: The tightness at which a consistency refutes half of the networks, or first prunes them
source: Debruyne 1999, Figure 5
notes:
  - The paper gives its results only as curves. It has neither T_0 nor sCDC, and calls sCPC "CPC".
  - NIC and completability search. Where their budget of dead ends runs out, only bounds are known.

study: {kind: tall}
instance: {name: model-b, n: 40, d: 15, tightness: null}  # the study searches for the tightness
seeds: 7
node_limit: 1000
grid:
  algorithm: [ac, rpc, pic, 2rpc, maxrpc, maxrpcen1, nic, sac, srpc, scpc, scdc, spc, completability]
  instance.density: [0.05, 0.1, 0.15, 0.2, 0.25, 0.35, 0.5, 1.0]

scales:
  tiny:
    instance: {n: 6, d: 4}
    seeds: 2
    node_limit: 1
    grid: {algorithm: [ac, sac, completability], instance.density: [0.5, 1.0]}
  paper:
    seeds: 301
    node_limit: 10000000
    grid:
      instance.density: range(0.05,1.01,0.05)

report:
  accumulate: [algorithm, instance.density]
  table: [t_all, t_0]
  figure:
    - {plot: lines, x: instance.density, y: t_all, label_lines: true, title: "Pruning: lower is stronger"}
    - {plot: lines, x: instance.density, y: seconds, log: y, label_lines: true, title: "Its price: refuting at T_all"}
  claims:
    - says: On sparse networks, sCPC prunes less than SAC.
      where: instance.density <= 0.1
      check: t_all["scpc"] > t_all["sac"]
    - says: On denser ones, it prunes more.
      where: instance.density >= 0.5
      check: t_all["scpc"] < t_all["sac"]
    - says: On complete networks, sCPC is strong path consistency.
      where: instance.density == 1
      check: t_all["scpc"] == t_all["spc"]
    - says: Even on fairly sparse networks the two are very close (within 0.02 from density 0.25).
      where: instance.density >= 0.25
      check: t_all["scpc"] - t_all["spc"] <= 0.02
    - says: SAC too removes almost all that strong path consistency does (within 0.02).
      check: t_all["sac"] - t_all["spc"] <= 0.02
    - says: Max-RPCEn prunes substantially more than Max-RPC (by 0.01 on average).
      check: mean(t_all["maxrpc"] - t_all["maxrpcen1"]) >= 0.01
    - says: Each step up the order of strength refutes no later.
      check: >-
        t_all["ac", "rpc", "rpc", "pic", "2rpc", "maxrpc", "maxrpcen1", "maxrpc", "sac", "scpc", "sac", "scdc"] >=
        t_all["rpc", "pic", "2rpc", "maxrpc", "maxrpc", "maxrpcen1", "scpc", "sac", "srpc", "scdc", "scdc", "spc"]
    - says: No filtering of domains is stronger than completability.
      check: t_all["completability"] <= t_all["nic", "srpc", "spc"]

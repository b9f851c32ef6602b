# @package _global_
summary: csplab beside ACE, Gecode and CP-SAT, with a target for each kind of work
notes:
  - Each run has a process of its own, pinned to one core, and one job runs at a time. The peers report time by the wall clock, so the machine must be idle.
  - The seconds are each solver's own, without reading or starting up. The process seconds and MiB are those of the whole process.
  - The targets are for the paper scale. The others take smaller instances.
  - Settings are the defaults. So is Gecode's search on the random classes. It weighs domains by failures, and on smaller classes was as fast as the annotation dom_w_deg.
  - On Golomb rulers both solvers take the ticks in order and the least value first, with bounds consistent allDifferent and sums.
  - ACE's SAC3 stops at a solution that a branch happens to reach, unless it is asked for all solutions, as it is here.
  - ACE reads a plain copy of each file, whereas csplab also unpacks it.
  - Of the XCSP3 files, those on which ACE fails are left out of the claims. One on which csplab fails counts as a time-out, and so does an optimum that is not proved.

study: {kind: search, alone: true}
seeds: 5

parts:
  random:
    instances:
      rand-40-8-753-0.1: phase-transition:tightness=0.1
      rand-40-11-414-0.2: phase-transition:tightness=0.2
      rand-40-16-250-0.35: phase-transition:tightness=0.35
      rand-40-25-180-0.5: phase-transition:tightness=0.5
      rand-40-40-135-0.65: phase-transition:tightness=0.65
      rand-40-80-103-0.8: phase-transition:tightness=0.8
      rand-40-180-84-0.9: phase-transition:tightness=0.9
    algorithms:
      csplab: &csplab {spec: ac, label: csplab}
      ace: &ace {spec: ace, label: ACE, optional: true}
      gecode: {spec: gecode, label: Gecode, optional: true}
  sac:
    study: {kind: filter}
    instances:
      scen-11: &scen {file: papers/Rlfap-scen-11.xml.xz, stand_in: "rlfap:links=340,constraints=4103"}
      graph-10: {file: papers/graph-10.xml.xz, stand_in: "rlfap:links=340,constraints=3907"}
      driverlogw-09: &driver {file: papers/driverlogw-09.xml.lzma, stand_in: "model-b:n=650,d=5,density=0.08,tightness=0.08"}
    algorithms:
      csplab: {spec: sac, label: csplab}
      ace-sac: {spec: "ace:options=-p=SAC", label: ACE SAC, optional: true}
      ace-sac3: {spec: "ace:options=-p=SAC3", label: ACE SAC3, optional: true}
  refuting:
    instances:
      scen-11-f08: {file: papers/scen-11-f08.xml.xz, stand_in: "rlfap:links=340,constraints=4103,drop=8"}
      scen-11-f06: {file: papers/scen-11-f06.xml.xz, stand_in: "rlfap:links=340,constraints=4103,drop=6"}
      scen-11-f04: {file: papers/scen-11-f04.xml.xz, stand_in: "rlfap:links=340,constraints=4103,drop=4"}
    algorithms: {csplab: *csplab, ace: *ace}
  golomb:
    search: {branch_on: tick, variable_order: lex, value_order: min, restarts: none, last_conflict: false, solution_saving: false}
    instances:
      ruler-9: golomb:marks=9
      ruler-10: golomb:marks=10
    algorithms:
      csplab: *csplab
      gecode: {spec: "gecode:variable_choice=input_order", label: Gecode, optional: true}
  job-shop:
    instances:
      la01: {spec: "job-shop:file=la01", stand_in: "job-shop:jobs=10,machines=5,seed=0"}
      la02: {spec: "job-shop:file=la02", stand_in: "job-shop:jobs=10,machines=5,seed=1"}
      la03: {spec: "job-shop:file=la03", stand_in: "job-shop:jobs=10,machines=5,seed=2"}
      la04: {spec: "job-shop:file=la04", stand_in: "job-shop:jobs=10,machines=5,seed=3"}
      la05: {spec: "job-shop:file=la05", stand_in: "job-shop:jobs=10,machines=5,seed=4"}
      la06: {spec: "job-shop:file=la06", stand_in: "job-shop:jobs=15,machines=5,seed=0"}
      la07: {spec: "job-shop:file=la07", stand_in: "job-shop:jobs=15,machines=5,seed=1"}
      la08: {spec: "job-shop:file=la08", stand_in: "job-shop:jobs=15,machines=5,seed=2"}
      la09: {spec: "job-shop:file=la09", stand_in: "job-shop:jobs=15,machines=5,seed=3"}
      la10: {spec: "job-shop:file=la10", stand_in: "job-shop:jobs=15,machines=5,seed=4"}
      la11: {spec: "job-shop:file=la11", stand_in: "job-shop:jobs=20,machines=5,seed=0"}
      la12: {spec: "job-shop:file=la12", stand_in: "job-shop:jobs=20,machines=5,seed=1"}
      la13: {spec: "job-shop:file=la13", stand_in: "job-shop:jobs=20,machines=5,seed=2"}
      la14: {spec: "job-shop:file=la14", stand_in: "job-shop:jobs=20,machines=5,seed=3"}
      la15: {spec: "job-shop:file=la15", stand_in: "job-shop:jobs=20,machines=5,seed=4"}
    algorithms:
      csplab: *csplab
      cp-sat: {spec: cp-sat, label: CP-SAT, optional: true}
  xcsp3:
    instances:
      files: {file: xcsp3/*/*, split: true, stand_in: "langford:n=10"}
    algorithms: {csplab: *csplab, ace: *ace}
  scdc:
    study: {kind: filter}
    instances: {scen-11: *scen, driverlogw-09: *driver}
    algorithms:
      csplab: {spec: scdc, label: csplab}
      scdc1: {spec: "scdc1:ac=ac3rm", label: sCDC1 with AC3rm}
  reading:
    study: {kind: filter}
    instances: {scen-11: *scen, driverlogw-09: *driver}
    algorithms: {csplab: *csplab, ace: *ace}

scales:
  tiny:
    study: {alone: false}
    seeds: 2
    time_limit: 10
    parts:
      random: {grid: {instance: ["model-d:n=12,d=5,density=0.5,tightness=0.3"], algorithm: [csplab, gecode]}}
      golomb: {grid: {instance: ["golomb:marks=5"]}}
      scdc: {grid: {instance: ["rlfap:links=8,constraints=40"]}, seeds: 1}
      sac: null
      refuting: null
      job-shop: null
      xcsp3: null
      reading: null
  quick:
    seeds: 2
    time_limit: 20
    parts:
      random: {grid: {instance: ["model-d:n=30,d=11,density=0.6,tightness=0.23"]}}
      sac: {grid: {instance: ["composed:n=25,satellites=10,links=20,satellite_tightness=0.5"]}, seeds: 1}
      refuting:
        instances: {scen-11-f12: {file: papers/scen-11-f12.xml.xz, stand_in: "rlfap:links=340,constraints=4103,drop=12"}}
        grid: {instance: [scen-11-f12]}
      golomb: {grid: {instance: ["golomb:marks=8"]}}
      job-shop: {grid: {instance: [la01]}}
      xcsp3: {time_limit: 3, instances: {files: {seeds: 2}}}
      scdc: {grid: {instance: [scen-11]}}
      reading: {grid: {instance: [scen-11]}}
  paper:
    time_limit: 1800
    parts:
      random: {time_limit: 60}
      xcsp3: {time_limit: 60}

report:
  table: [seconds, load_seconds, process_seconds, process_memory]
  figure:
    - {part: random, plot: dots, y: seconds, log: y, title: Solving the random classes}
    - {part: sac, plot: dots, y: seconds, log: y, title: SAC}
    - {part: refuting, plot: dots, y: seconds, log: y, title: Refuting frequency assignments}
    - {part: golomb, plot: dots, y: seconds, log: y, title: Proving Golomb rulers}
    - {part: job-shop, plot: dots, y: seconds, log: y, title: Proving job shops}
    - {part: xcsp3, plot: cactus, title: All the XCSP3 files}
    - {part: xcsp3, plot: scatter, of: [ace, csplab], where: &hard 'seconds["ace"] > 1', title: The files that take ACE over a second}
    - {part: scdc, plot: dots, y: seconds, log: y, title: Strong CDC}
    - {part: reading, plot: dots, y: load_seconds, log: y, title: Reading}
  claims:
    - says: On the random classes, csplab is 12 times as fast as the faster of ACE and Gecode on each instance.
      part: random
      by_seed: true
      check: geomean(min(seconds["ace", "gecode"]) / seconds["csplab"]) >= 12
    - says: On each instance, its SAC is 5 times as fast as the faster of ACE's SAC and SAC3.
      part: sac
      check: min(seconds["ace-sac", "ace-sac3"]) / seconds["csplab"] >= 5
    - says: All three leave as many values.
      part: sac
      check: values["ace-sac", "ace-sac3"] == values["csplab"]
    - says: It refutes each frequency assignment twice as fast as ACE.
      part: refuting
      check: seconds["ace"] / seconds["csplab"] >= 2
    - says: It proves each Golomb ruler no slower than Gecode.
      part: golomb
      check: seconds["gecode"] / seconds["csplab"] >= 1
    - says: Their trees are of one size, within 1%.
      part: golomb
      check: near(backtracks["csplab"], backtracks["gecode"], 0.01)
    - says: It proves the job shops no slower in total than CP-SAT.
      part: job-shop
      check: total(seconds["csplab"]) <= total(seconds["cp-sat"])
    - says: On the files that take ACE over a second it is no slower, with a time-out counted as the limit.
      part: xcsp3
      where: *hard
      check: geomean(par1["ace"] / par1["csplab"]) >= 1
    - says: It solves as many of them.
      part: xcsp3
      where: *hard
      check: total(solved["csplab"]) >= total(solved["ace"])
    - says: On each instance, its strong CDC is 3 times as fast as sCDC1 with AC3rm.
      part: scdc
      check: seconds["scdc1"] / seconds["csplab"] >= 3
    - says: It reads each file no slower than ACE.
      part: reading
      check: load_seconds["ace"] / load_seconds["csplab"] >= 1

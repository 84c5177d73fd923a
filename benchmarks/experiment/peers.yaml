# @package _global_
# Ours beside two other solvers, at equal time: ctt run --config-dir benchmarks +experiment=peers
instances: [comp, erlangen]
budget:
  seconds: 30

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      solver: hybrid,cpsolver,itc2007-cct

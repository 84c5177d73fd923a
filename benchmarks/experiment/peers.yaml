# @package _global_
# Ours beside two other solvers, at equal time: ctt run --config-dir benchmarks +experiment=peers
defaults:
  - override /budget: itc2007

instances: [comp, erlangen]

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      solver: hybrid,cpsolver,itc2007-cct

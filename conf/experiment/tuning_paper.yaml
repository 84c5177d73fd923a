# @package _global_
# Feature-based tuning against the published F-Race winner, at a tenth of the paper's budget.
defaults:
  - override /solver: paper

instances: [comp, erlangen, udine, dds, easyacademy]
repeats: 3
budget:
  iterations: 30000000

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      tuning: frace,fbt

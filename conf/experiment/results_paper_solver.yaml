# @package _global_
# The paper's solver at the paper's budget, with one seed.
defaults:
  - override /solver: paper

instances: [comp, udine, dds, easyacademy]

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      tuning: fbt,frace

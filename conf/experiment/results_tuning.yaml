# @package _global_
# The three tuning modes on Erlangen, for both solvers, at the competition's time limit.
defaults:
  - override /family: erlangen
  - override /budget: itc2007

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      solver: paper,hybrid
      tuning: fbt,frace,adhoc

# @package _global_
# The table of Bellio et al. (2016) on Erlangen. Their 600 s are 600/408 of their usual iterations.
defaults:
  - override /solver: paper
  - override /family: erlangen

repeats: 31
budget:
  iterations: 441000000

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      tuning: fbt,frace,adhoc

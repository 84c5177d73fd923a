# @package _global_
# The tables of Bellio et al. (2016) on UD3, UD4 and UD5.
defaults:
  - override /solver: paper
  - override /family: comp

repeats: 31

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      formulation: UD3,UD4,UD5
      tuning: fbt,frace

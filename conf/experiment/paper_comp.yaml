# @package _global_
# The table of Bellio et al. (2016) on the competition's instances.
defaults:
  - override /solver: paper
  - override /family: comp

repeats: 31

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      tuning: fbt,frace

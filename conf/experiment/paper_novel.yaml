# @package _global_
# The table of Bellio et al. (2016) on their novel instances.
defaults:
  - override /solver: paper

instances: [udine, dds, easyacademy]
repeats: 31

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      tuning: fbt,frace

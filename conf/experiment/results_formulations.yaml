# @package _global_
# Our solver in the other formulations.
defaults:
  - override /family: comp

budget:
  seconds: 15

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      formulation: UD3,UD4,UD5

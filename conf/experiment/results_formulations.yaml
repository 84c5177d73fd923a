# @package _global_
# Our solver in the other formulations, at the competition's time limit.
defaults:
  - override /family: comp
  - override /budget: itc2007

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      formulation: UD3,UD4,UD5

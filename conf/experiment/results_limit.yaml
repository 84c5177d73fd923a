# @package _global_
# Our solver on all five families, at the competition's time limit.
defaults:
  - override /budget: itc2007

instances: [comp, erlangen, udine, dds, easyacademy]

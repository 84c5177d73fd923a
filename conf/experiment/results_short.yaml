# @package _global_
# Our solver on all five families, with and without CP-SAT, in 15 s.
instances: [comp, erlangen, udine, dds, easyacademy]
repeats: 3
budget:
  seconds: 15

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      solver: hybrid,staged

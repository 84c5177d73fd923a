# @package _global_
# Our solver beyond the time limit, on the hardest instances.
instances: [erlangen, comp05, comp12]
budget:
  seconds: 450

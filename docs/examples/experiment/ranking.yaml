# @package _global_
# Both examples beside our solver: ctt run --config-dir docs/examples +experiment=ranking
instances: [demo2, demo4, demo5]
repeats: 2
budget:
  seconds: 1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      solver: staged,greedy,restarts

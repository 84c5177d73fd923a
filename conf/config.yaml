# The defaults of `ctt run` and `ctt tune`. Override them on the command line: ctt run repeats=5
defaults:
  - family: demo
  - solver: hybrid
  - tuning: fbt
  - budget: paper
  - executor: local
  - training: scaled
  - space: hammersley
  - _self_

instances: []  # names, files, folders or globs; if any are given, they replace the family
as_is: false  # true takes the likeliest answers about sheets, and skips what ctt cannot honour in .fet
formulation: ''  # UD1 to UD5; by default a department's own rules, and otherwise UD2
repeats: 1
seed: 0  # the repeats use seed, seed + 1, ...
jobs: null  # runs at a time; null is one for each core

tracking:
  dir: mlruns
  uri: null  # an MLflow server to log to instead
  experiment: ctt
  name: null  # of the batch; null makes one from its settings
  tags: {}

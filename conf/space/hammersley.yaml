# What `ctt tune` tries: the solver's defaults, and Hammersley points within these ranges.
# Change a range with space.ranges.staged.block_rate=[0,0.8].
name: hammersley
ranges:
  paper:  # around the paper's two winners, on its training set and on Erlangen
    start_temperature: [15, 120]
    end_temperature: [0.12, 0.36]
    accepted_ratio: [0.03, 0.23]
    hard_weight: [80, 500]
  staged:
    start_factor: [0.65, 2.2]
    end_factor: [0.65, 1.5]
    room_factor: [0.6, 1.6]
    block_rate: [0.1, 0.5]
points: []  # a list of configurations, such as {block_rate: 0.5}, to try instead

# The ranges in which `ctt tune` looks. Change one with space.ranges.staged.block_rate=[0,0.8],
# or leave it out with null.
name: hammersley
ranges:
  paper:
    hard_weight: [2, 8, times St]
    start_temperature: [0.08, 0.25, times hard_weight]
    end_temperature: [0.04, 2.5]
    accepted_ratio: [0.015, 0.3]
    swap_rate: [0.2, 0.8, linear]
  staged:
    start_factor: [0.5, 2.5]
    end_factor: [0.5, 2]
    room_factor: [0.5, 2]
    block_rate: [0.05, 0.6, linear]
    member_factor: [0.25, 4]
    pilot_factor: [0.2, 3]
    room_share_factor: [0.4, 3]
    chain_length: [3, 48]
    mends: [0, 10]
    day_surcharge: [0, 0.8, linear]
  hybrid:  # besides those of staged
    proof_factor: [0, 1.5]
points: []  # a list of configurations, such as {block_rate: 0.5}, to try instead

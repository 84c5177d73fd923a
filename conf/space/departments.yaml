# The parameters of the engine that solves departments and FET's files.
name: departments
ranges:
  staged:
    start_factor: [0.4, 2.5]
    end_factor: [0.6, 1.8]
    chain_length: [8, 64]
    placing_price: [2.5, 12]
    improving_price: [0.7, 4]
    price_rise: [0.06, 1.5]
    price_fall: [0.0007, 0.02]
    soft_rise: [0.01, 0.4]
    aiming_rate: [0.4, 0.95, linear]
points: []

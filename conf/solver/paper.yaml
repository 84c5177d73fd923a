# The simulated annealing of Bellio et al. (2016).
name: paper
parameters: {}  # replace tuned values: solver.parameters.swap_rate=0.5

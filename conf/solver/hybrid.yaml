# The staged solver, with CP-SAT for bounds and proofs.
name: hybrid
parameters: {}  # replace tuned values: solver.parameters.block_rate=0.5

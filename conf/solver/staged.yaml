# Anneals periods without rooms, then adds rooms.
name: staged
parameters: {}  # replace tuned values: solver.parameters.block_rate=0.5

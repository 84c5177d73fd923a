# A Python function, with a real, a whole and a categorical parameter.
name: restarts
function: restarts:solve
parameters: {spread: 5.0, tries: 4, order: scarce}
ranges: {spread: [0.5, 20.0], tries: [1, 16], order: [scarce, large]}

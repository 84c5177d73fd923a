# The paper's equivalent of the ITC-2007 time limit. Setting seconds replaces the iterations.
name: paper
iterations: 300000000
seconds: null
calibrate: false

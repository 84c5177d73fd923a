# About a second a run.
name: quick
iterations: 5000000
seconds: null
calibrate: false

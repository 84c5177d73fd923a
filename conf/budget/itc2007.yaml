# Measures the rate on each instance, then runs the iterations that fill the limit.
# Set seconds to what the competition's benchmark program grants your machine.
name: itc2007
iterations: null
seconds: 168
calibrate: true

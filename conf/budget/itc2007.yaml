# The competition's time limit, as `ctt calibrate` estimates it on whichever machine runs the job.
# budget.seconds replaces it. Our solvers fill it with counted iterations, so that a job replays.
name: itc2007
iterations: null
seconds: null
calibrate: true
per_machine: true

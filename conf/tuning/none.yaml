# No tuning: the solver runs on its own default parameters.
name: none

"""The simulated annealing of Bellio, Ceschia, Di Gaspero, Schaerf and Urli (2016)."""

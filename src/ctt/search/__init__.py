"""Simulated annealing in numba: the paper's solver and the staged one."""

"""Bounds from pairs of neighbouring lectures, as linear programs.

A lecture has only two neighbouring periods, shared by all its curricula, and each holds at most
one course of a clique. A model by curricula alone lets each imagine its own neighbour.
"""

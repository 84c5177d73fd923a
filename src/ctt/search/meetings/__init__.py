"""The engine for departments and for changes to a timetable.

It is simulated annealing over whole meetings. A *walk* is one timetable that is being annealed. A
walk may break any rule at a *price*, a penalty weight that rises while the rule stays broken.
`problem` and `state` hold the arrays, `walk` holds the kernels, and `engine` is the way in from
Python.
"""

"""Choices, the constraints over them, and the ways to count and solve those.

Nothing here knows of feature structures. Read `network.py` first, which states a problem in the
formulas of `formula.py`. The exact counter is `elimination.py`: it works on `weights.py`, which are
products of the decision diagrams of `diagram.py`. `solvers.py` puts it, CP-SAT and
python-constraint behind one interface.
"""

"""Our solver behind the interfaces of SciPy, PuLP and CVXPY, and `multilevel` with its file.

It may use `solver.py` and every folder before that.
"""

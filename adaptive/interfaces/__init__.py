"""Our solver behind SciPy, PuLP, CVXPY and Pyomo, and the functions that read files.

It may use the solvers and every folder before them.
"""

"""Our solver behind the interfaces of SciPy, PuLP and CVXPY, and the functions that read files.

It may use the solvers and every folder before them.
"""

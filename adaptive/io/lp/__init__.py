"""The LP formats of CPLEX and lp_solve: compiled scanners, their meaning, and the writer.

It may use `core`, `sparse` and `io.text`.
"""

"""The steps of presolve that only integer models have. Each keeps the model's columns.

`tightening.tightened` runs them in turn with the reductions of `adaptive.presolve`.
"""

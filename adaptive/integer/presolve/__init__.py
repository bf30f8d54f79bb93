"""The steps of presolve that only integer models have. None removes a column.

`tightening.tightened` runs them in turn with the reductions of `adaptive.presolve`.
"""

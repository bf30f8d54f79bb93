"""From an LP to a checked result.

`driver.solve_lp` solves one: `float_driver` runs presolve, the engine and the remedies, and
fractions take over where floats cannot decide. `live.LiveLP` solves a series of changed LPs from
the last support. It may use the folders up to `exact`.
"""

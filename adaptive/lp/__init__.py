"""From an LP to a checked result.

`driver.solve_lp` solves one: `float_driver` runs presolve, the engine and the remedies, and
fractions take over where floats cannot decide. `race` sets the `interior_start` against the
engine's cold start, whose work `outlook` foresees. For an early stop, `harvest` takes a plan and a
bound from the interior method, and `partner` from a second support. `live.LiveLP` solves a series
of changed LPs from the last support. It may use the folders up to `exact`.
"""

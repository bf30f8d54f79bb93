"""From an LP to a checked result.

`driver.solve_lp` takes one down the list of remedies in `float_driver`, which ends with fractions.
In each attempt, `race` shares the turns among the engine, the interior method and the `partner`.
`live.LiveLP` solves a series of changed LPs by the same list. It may use the folders up to `exact`.
"""

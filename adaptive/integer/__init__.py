"""Branch and bound, with cuts at the root. Everything below `driver` minimises.

`driver.solve_integer` is the way in. It may use the folders up to `analysis`.
"""

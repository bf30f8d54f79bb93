"""Branch and cut, for integer columns and other conditions. Everything below `driver` minimises.

`driver.solve_integer` is the way in. It may use the folders up to `analysis`.
"""
